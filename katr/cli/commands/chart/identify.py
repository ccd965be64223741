"""`katr chart identify`: the classes and stems that fit known forms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument, json_line, write
from katr.cli.endings import FAILED
from katr.cli.options import format_option
from katr.errors import UsageError

if TYPE_CHECKING:
    from katr.charts import Chart, Match


@click.command("identify")
@chart_argument
@click.argument("known", metavar="[CELL=FORM]...", nargs=-1)
@format_option("text", "json", default="text")
def command(chart: Chart, output: str | None, known: tuple[str, ...], format_name: str) -> None:
    """Find the classes and stems that fit known forms.

    Write ANY=FORM if the cell is unknown. With no forms, answer the chart's ANALYZE lines.
    """
    from katr import charts

    given = [(cell, form) for cell, _, form in (text.partition("=") for text in known)]
    for cell, form in given:
        if not form:
            raise UsageError(f"expected CELL=FORM or ANY=FORM, not {cell!r}")
    questions = [tuple(given)] if given else chart.questions
    if not questions:
        raise UsageError(f"{chart.name} has no ANALYZE line; give forms as CELL=FORM or ANY=FORM")
    answers = [(question, charts.identify(chart, question)) for question in questions]
    if format_name == "json":
        data = [{"known": q, "matches": [m._asdict() for m in matches]} for q, matches in answers]
        write(output, [json_line(data)])
    else:
        write(output, ["\n".join(_answer_text(*answer) for answer in answers)])
    if not all(matches for _, matches in answers):
        raise click.exceptions.Exit(FAILED)


def _answer_text(question: Iterable[tuple[str, str]], matches: list[Match]) -> str:
    from katr.text.columns import table_lines

    lines = [" ".join(f"{cell}={form}" for cell, form in question)]
    for match in matches:
        stems = (f"{number}:{stem}" for number, stem in match.stems.items())
        lines.append(" ".join(["  fits", match.inflection_class, *stems]))
    if not matches:
        return f"{lines[0]}\n  no class fits\n"
    rows = []
    for cell in dict.fromkeys(cell for match in matches for cell in match.forms):
        options = (" ~ ".join(match.forms.get(cell, "?")) for match in matches)
        rows.append([f"  {cell}", " or ".join(dict.fromkeys(options))])
    return "\n".join([*lines, "predicted forms", *table_lines(rows)]) + "\n"
