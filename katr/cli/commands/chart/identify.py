"""`katr chart identify`: the classes and stems that fit known forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from katr.cli.commands.chart.arguments import chart_argument, json_line, write
from katr.cli.endings import FAILED
from katr.cli.options import format_option
from katr.errors import UsageError

if TYPE_CHECKING:
    from katr.charts import Chart, Match
    from katr.learning.identification import Identification

_SLIM = 0.02
"""A form with less of a chance is not shown."""


@click.command("identify")
@chart_argument
@click.argument("known", metavar="[CELL=FORM]...", nargs=-1)
@format_option("text", "json", default="text")
def command(chart: Chart, output: str | None, known: tuple[str, ...], format_name: str) -> None:
    """Find the classes and stems that fit known forms, and predict the others.

    Write ANY=FORM if the cell is unknown. With no forms, answer the chart's ANALYZE lines.
    """
    from katr.learning.identification import identification

    given = [(cell, form) for cell, _, form in (text.partition("=") for text in known)]
    for cell, form in given:
        if not form:
            raise UsageError(f"expected CELL=FORM or ANY=FORM, not {cell!r}")
    questions = [tuple(given)] if given else chart.questions
    if not questions:
        raise UsageError(f"{chart.name} has no ANALYZE line; give forms as CELL=FORM or ANY=FORM")
    answers = [(question, identification(chart, question)) for question in questions]
    if format_name == "json":
        write(output, [json_line([_answer_data(*answer) for answer in answers])])
    else:
        write(output, ["\n".join(_answer_text(*answer) for answer in answers)])
    if not all(answer.matches for _, answer in answers):
        raise click.exceptions.Exit(FAILED)


def _answer_data(question: Iterable[tuple[str, str]], answer: Identification) -> dict[str, object]:
    return {
        "known": question,
        "matches": [match._asdict() for match in answer.matches],
        "chances": {
            cell: {form: round(chance, 3) for form, chance in chances.items() if chance >= _SLIM}
            for cell, (chances, _) in answer.predictions.items()
        },
    }


def _answer_text(question: Iterable[tuple[str, str]], answer: Identification) -> str:
    from katr.learning.completed_tables import certainty_of
    from katr.text.columns import table_lines

    matches, plausible, predictions = answer
    lines = [" ".join(f"{cell}={form}" for cell, form in question)]
    for match in matches:
        stems = (f"{number}:{stem}" for number, stem in match.stems.items())
        lines.append(" ".join(["  fits", match.inflection_class, *stems]))
    if matches:
        lines += ["predicted forms", *table_lines(list(_options(plausible)))]
    else:
        guesses = [
            [f"  {cell}", guess.form, certainty_of(guess.confidence)]
            for cell, guess in predictions.items()
            if guess.confidence >= _SLIM
        ]
        lines += ["  no class fits", *(["by analogy", *table_lines(guesses)] if guesses else [])]
    return "\n".join(lines) + "\n"


def _options(matches: list[Match]) -> Iterator[list[str]]:
    for cell in dict.fromkeys(cell for match in matches for cell in match.forms):
        options = (" ~ ".join(match.forms.get(cell, "?")) for match in matches)
        yield [f"  {cell}", " or ".join(dict.fromkeys(options))]
