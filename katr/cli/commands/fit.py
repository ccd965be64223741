"""`katr fit`."""

from __future__ import annotations

import os
from typing import Any

import click

from katr import authoring
from katr.authoring.fitting.results import lexicon_rows
from katr.cli.endings import FAILED
from katr.cli.loader import Loader
from katr.cli.options import gold_options, loader_options, output_option, theory_name
from katr.cli.output import open_output, tell
from katr.cli.progress import Progress, showing_study
from katr.errors import UsageError
from katr.formats.tags import read_tags
from katr.tables.codec import csv_line, guard_cell

_MOST_WORDS = 20
_OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".parquet", ".json", ".jsonl", ".katr", ".katrc", ".dtr")


@click.command()
@theory_name()
@click.argument(
    "tables", metavar="TABLE...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option("--exceptions", is_flag=True, help="List in each row the cells that still differ.")
@gold_options
@click.option("--show", metavar="PATHS", help="Match tags to these paths, in place of #show.")
@click.option("--all", "show_all", is_flag=True, help="List every word in the report.")
@output_option
@loader_options
def command(
    theory: str,
    tables: tuple[str, ...],
    tags: tuple[str, ...],
    show_all: bool,
    output: str | None,
    loader: Loader,
    **options: Any,
) -> None:
    """Make a lexicon from a table of forms.

    Each word gets the simplest class and stems that give the most of its forms. A TABLE is any file
    that `katr test` reads, with whole paradigms or a few forms a word. The report names the words
    that fit no class or several; without -o it goes to stderr. The exit status is 1 if a word fits
    no class.

    \b
      katr fit latin verbs.tsv -o lexicon.csv
      katr fit THEORY forms.xlsx --exceptions -o lexicon.csv
    """
    suffix = os.path.splitext(output or "")[1].lower()
    if suffix in _OTHER_FORMATS:
        raise UsageError(f"the lexicon is written as CSV or TSV, not as {suffix}; name it .csv")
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
    rows = (map(guard_cell, row) for row in lexicon_rows(fitting.entries))
    text = "".join(csv_line(row, separator="\t" if suffix == ".tsv" else ",") for row in rows)
    with open_output(output) as stream:
        # Without a byte order mark, Excel takes UTF-8 for the local code page.
        stream.write(text.encode("utf-8" if to_stdout else "utf-8-sig"))
    report = fitting.to_text(most=None if show_all else _MOST_WORDS)
    if to_stdout:
        tell(report)
    else:
        print(report)
    if fitting.misfits:
        raise click.exceptions.Exit(FAILED)
