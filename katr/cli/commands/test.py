"""`katr test`."""

from __future__ import annotations

import json
from typing import Any

import click

from katr import authoring
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import (
    format_option,
    gold_options,
    loader_options,
    output_option,
    theory_name,
)
from katr.cli.output import choose_format, open_output
from katr.formats.tags import read_tags

_MOST_FAILURES = 40
_EXTENSIONS = {".json": "json", ".xml": "junit"}


@click.command()
@theory_name()
@click.argument("gold", metavar="[GOLD]...", nargs=-1, type=click.Path(readable=False))
@gold_options
@click.option(
    "--exact/--no-exact",
    default=True,
    help="By default a cell must have all its listed forms and no others. "
    "With --no-exact, one of them will do, and further forms are allowed.",
)
@click.option("--show", metavar="PATHS", help="Match tags to these paths, in place of #show.")
@click.option("--atoms", is_flag=True, help="The gold files give atoms in place of forms.")
@click.option("--skip-unknown", is_flag=True, help="Do not fail for unknown lemmas and tags.")
@click.option("--all", "show_all", is_flag=True, help="List every failure.")
@format_option("text", "json", "junit", help="By default text, or as the extension of -o says.")
@output_option
@loader_options
def command(
    theory: str,
    gold: tuple[str, ...],
    tags: tuple[str, ...],
    skip_unknown: bool,
    show_all: bool,
    format_name: str | None,
    output: str | None,
    loader: Loader,
    **options: Any,
) -> None:
    """Compare a theory with its goals and with expected forms.

    A GOLD file holds forms in any data format that `katr generate` writes, UniMorph triples, a
    table of lexemes by cells, a Paralex package, or GiellaLT YAML tests. The exit status is 1 if a
    test fails or cannot be tried.

    \b
      katr test THEORY forms.tsv
      katr test THEORY eng.tsv --citation singular --tags 'plural=PL'
      katr test THEORY tests.yaml -o report.xml
    """
    loader.expect(theory, files=gold, tags=tags)
    encoding = loader.settings["encoding"]
    tag_map = read_tags(tags, encoding=encoding, warn=loader.notices.warn)
    loaded = loader.load(theory)
    verdict = authoring.verify(loaded, gold, tags=tag_map, encoding=encoding, **options)
    loader.notices.warn_all(verdict.warnings)
    format_name = choose_format(format_name, output, _EXTENSIONS, "text")
    if format_name == "json":
        report = json.dumps(verdict.to_dict(), ensure_ascii=False)
    elif format_name == "junit":
        report = verdict.to_junit(skip_unknown=skip_unknown)
    else:
        report = verdict.to_text(most=None if show_all else _MOST_FAILURES)
    with open_output(output) as stream:
        stream.write(f"{report}\n".encode(errors="backslashreplace"))
    if verdict.failures or not verdict.tested or (verdict.untested and not skip_unknown):
        raise click.exceptions.Exit(FAILED)
