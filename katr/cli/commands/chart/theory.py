"""`katr chart theory`: a theory from a chart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument
from katr.cli.output import open_output

if TYPE_CHECKING:
    from katr.charts import Chart


@click.command("theory")
@chart_argument
@click.option(
    "--lexicon",
    metavar="FILE",
    help="Write the lexemes to this .csv or .tsv table, which the theory names.",
)
@click.option(
    "--cell-names",
    is_flag=True,
    help="Make each cell's name its path, as <V;PST;1;SG>, and not its features, as <pst 1 sg>.",
)
def command(chart: Chart, output: str | None, lexicon: str | None, cell_names: bool) -> None:
    """Write a KATR theory that gives the chart's forms."""
    from katr.charts.theories.writing import write_both

    with open_output(output) as stream:
        write_both(chart, stream, None if output == "-" else output, lexicon, not cell_names)
