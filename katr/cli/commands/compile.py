"""`katr compile`."""

from __future__ import annotations

import os
import sys

import click

from katr.cli.loader import Loader
from katr.cli.options import loader_options, theory_name
from katr.cli.output import open_output
from katr.errors import UsageError


@click.command()
@theory_name()
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="The file to write. By default, THEORY with the extension .katrc.",
)
@loader_options
def command(theory: str, loader: Loader, output: str | None) -> None:
    """Compile a theory to a .katrc file, which loads at once.

    Every command takes the .katrc file in place of the source.
    """
    compiled = loader.load(theory)
    target = output or os.path.splitext(theory)[0] + ".katrc"
    if target == "-" and sys.stdout.isatty():
        raise UsageError("a .katrc file is not text; name a file with -o")
    with open_output(target) as stream:
        stream.write(compiled.to_bytes())
    if output is None and not loader.notices.quiet:
        click.echo(f"wrote {target}", err=True)
