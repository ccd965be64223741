"""`katr fit`."""

from __future__ import annotations

from typing import Any

import click

from katr import authoring
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import gold_options, loader_options, output_option, theory_name
from katr.cli.output import open_output, tell
from katr.cli.progress import Progress, showing_study
from katr.fitting.results import check_lexicon_name, lexicon_file
from katr.formats.tags import read_tags

_MOST_WORDS = 20


@click.command()
@theory_name()
@click.argument(
    "tables", metavar="TABLE...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option("--exceptions", is_flag=True, help="List in each row the cells that still differ.")
@gold_options
@click.option("--show", metavar="PATHS", help="Match tags to these paths, in place of #show.")
@click.option("--skip-unknown", is_flag=True, help="Do not fail for rows with unknown tags.")
@click.option("--all", "show_all", is_flag=True, help="List every word in the report.")
@output_option
@loader_options
def command(
    theory: str,
    tables: tuple[str, ...],
    tags: tuple[str, ...],
    skip_unknown: bool,
    show_all: bool,
    output: str | None,
    loader: Loader,
    **options: Any,
) -> None:
    """Make a lexicon from a table of forms.

    Each word gets the simplest class and stems that give the most of its forms. A TABLE is any file
    that `katr test` reads, with whole paradigms or a few forms a word. The report names the words
    that fit no class or several; without -o it goes to stderr. The exit status is 1 if a word fits
    no class, or if a row is left out.

    \b
      katr fit latin verbs.tsv -o lexicon.csv
      katr fit THEORY forms.xlsx --exceptions -o lexicon.csv
    """
    check_lexicon_name(output or "")
    loader.expect(theory, files=tables, tags=tags)
    encoding = loader.settings["encoding"]
    tag_map = read_tags(tags, encoding=encoding, warn=loader.notices.warn)
    loaded = loader.load(theory)
    wanted = not loader.notices.quiet
    with Progress(wanted=wanted) as progress, showing_study(wanted=wanted):
        fitting = authoring.fit(
            loaded, tables, tags=tag_map, encoding=encoding, progress=progress, **options
        )
    loader.notices.warn_all(fitting.warnings)
    to_stdout = output in (None, "-")
    with open_output(output) as stream:
        stream.write(
            lexicon_file(fitting, output) if output and not to_stdout else fitting.to_csv().encode()
        )
    report = fitting.to_text(most=None if show_all else _MOST_WORDS)
    if to_stdout:
        tell(report)
    else:
        print(report)
    if fitting.misfits or (fitting.unknown_tags and not skip_unknown):
        raise click.exceptions.Exit(FAILED)
