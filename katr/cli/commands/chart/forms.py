"""`katr chart forms`: every form of a chart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument, write
from katr.tables.codec import tsv_line

if TYPE_CHECKING:
    from katr.charts import Chart


@click.command("forms")
@chart_argument
def command(chart: Chart, output: str | None) -> None:
    """Print every form, as TSV: lexeme, cell, form."""
    from katr import charts

    write(output, map(tsv_line, charts.forms(chart)))
