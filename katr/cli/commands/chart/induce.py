"""`katr chart induce`: a chart from word forms."""

from __future__ import annotations

from typing import Any

import click

from katr import stages
from katr.cli.commands.chart.arguments import write
from katr.cli.commands.chart.tables import table_options
from katr.cli.notices import Notices
from katr.cli.options import output_option
from katr.cli.progress import Progress


@click.command("induce")
@click.argument("table")
@output_option
@click.option(
    "--fill-gaps", is_flag=True, help="Give each empty cell the form of the word's class."
)
@click.option(
    "--no-rules",
    "rules",
    flag_value=False,
    default=True,
    help="State no spelling rule or harmony; each makes classes of its own.",
)
@table_options
def command(table: str, output: str | None, notices: Notices, **settings: Any) -> None:
    """Make a chart from a table of word forms.

    TABLE is CSV, TSV or a workbook with a row for each lexeme, UniMorph triples, a Paralex package,
    or the output of `katr generate`.
    """
    from katr import charts

    with Progress() as progress, stages.watched_by(progress.part):
        chart = charts.induce(table, **settings)
    notices.warn_all(chart.warnings)
    write(output, [chart.text])
    stems = max(len(lexeme.stems) for lexeme in chart.lexemes)
    sizes = f"lexemes: {len(chart.lexemes):,}; columns: {len(chart.columns):,}"
    header = chart.header and f"; header: {chart.header}"
    click.echo(f"{sizes}; classes: {len(chart.classes):,}; most stems: {stems}{header}", err=True)
