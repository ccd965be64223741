"""`katr chart analyze`: principal parts, grouping and measures."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument, json_line, write
from katr.cli.options import format_option
from katr.cli.output import choose_format
from katr.cli.progress import Progress
from katr.errors import Diagnostic

if TYPE_CHECKING:
    from katr.charts import Chart


@click.command("analyze")
@chart_argument
@format_option("text", "json", "html", help="By default, text or what the extension of -o says.")
@click.option(
    "--cells",
    metavar="CELLS",
    multiple=True,
    help="Only these cells, with commas between: names, patterns such as 'pres.*', or features "
    "such as 'present plural'.",
)
@click.option(
    "--classes", metavar="NAMES", multiple=True, help="Only these classes, by name or pattern."
)
@click.option(
    "--keys", metavar="KEYS", multiple=True, help="Only the classes with one of these KEYS."
)
@click.option(
    "-m",
    type=click.IntRange(1),
    default=4,
    show_default=True,
    help="The most known cells that predictability and entropy consider.",
)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    type=click.FloatRange(0),
    default=60,
    show_default=True,
    help="After this, give the best answers found, marked as not proven.",
)
def command(
    chart: Chart,
    output: str | None,
    format_name: str | None,
    m: int,
    time_limit: float,
    **chosen: tuple[str, ...],
) -> None:
    """Report principal parts, grouping and measures."""
    from katr import charts

    meta = click.get_current_context().meta
    time_left = time_limit - (monotonic() - meta["started"])
    with Progress() as progress:
        analysis = charts.analyze(
            chart, m=m, time_limit=time_left, progress=progress.stage, **chosen
        )
    if unproven := analysis.data["unproven"]:
        message = f"not proven: {', '.join(unproven)}; the report has bounds"
        meta["notices"].warn(Diagnostic("warning", "unproven", message))
    kind = choose_format(format_name, output, {".json": "json", ".html": "html"}, "text")
    reports: dict[str, Callable[[], str]] = {
        "text": analysis.to_text,
        "html": analysis.to_html,
        "json": lambda: json_line(analysis.data),
    }
    write(output, [reports[kind]()])
