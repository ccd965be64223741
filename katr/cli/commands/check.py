"""`katr check`."""

from __future__ import annotations

import json

import click

from katr import authoring
from katr.authoring.checking import tally
from katr.cli.endings import BAD_INPUT, FAILED
from katr.cli.loader import Loader
from katr.cli.options import format_option, loader_options, theory_name
from katr.errors import InputError


@click.command()
@theory_name()
@click.option(
    "--show", metavar="PATHS", help="Use these paths, as in '<$a $b>', in place of #show."
)
@click.option("--fallbacks", is_flag=True, help="Also list rules that fail and give way to others.")
@format_option("text", "json", default="text")
@loader_options
def command(
    theory: str, show: str | None, fallbacks: bool, format_name: str, loader: Loader
) -> None:
    """Look for loops, ties, misspellings and unused rules.

    An error or a warning makes the exit status 1. Notes leave it 0, and --quiet hides them.
    """
    try:
        found = authoring.check(loader.load(theory, warn=False), show=show, fallbacks=fallbacks)
        status = FAILED * any(finding.severity != "note" for finding in found)
    except InputError as error:
        if format_name != "json":
            raise
        found, status = list(error.diagnostics), BAD_INPUT
    found = [
        finding for finding in found if not (loader.notices.quiet and finding.severity == "note")
    ]
    if format_name == "json":
        click.echo(json.dumps([finding._asdict() for finding in found], ensure_ascii=False))
    else:
        for finding in found:
            click.echo(str(finding))
        if not loader.notices.quiet:
            click.echo(f"{theory}: {tally(found)}", err=True)
    raise click.exceptions.Exit(status)
