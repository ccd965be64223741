"""`katr chart theory`: a theory from a chart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument, write

if TYPE_CHECKING:
    from katr.charts import Chart


@click.command("theory")
@chart_argument
def command(chart: Chart, output: str | None) -> None:
    """Write a KATR theory that gives the chart's forms."""
    from katr import charts

    write(output, [charts.theory_text(chart)])
