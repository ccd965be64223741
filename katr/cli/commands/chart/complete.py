"""`katr chart complete`: fill the empty cells of a table of forms."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from katr.cli.commands.chart.arguments import json_line, write
from katr.cli.commands.chart.tables import table_options
from katr.cli.notices import Notices
from katr.cli.options import format_option, output_option
from katr.cli.output import tell
from katr.cli.progress import Progress
from katr.errors import UsageError
from katr.files import protect_input, refuse_input
from katr.tables.codec import tsv_line

if TYPE_CHECKING:
    from katr.charts import Completion, Guess


@click.command("complete")
@click.argument("examples")
@click.argument("table", required=False)
@output_option
@click.option(
    "--explain", is_flag=True, help="Report each guess's confidence, runners-up and models."
)
@click.option(
    "--check", is_flag=True, help="Report the known forms that would not have been predicted."
)
@format_option("text", "tsv", "json", help="Of a report. By default, text at a terminal, else tsv.")
@table_options
def command(
    examples: str,
    table: str | None,
    output: str | None,
    format_name: str | None,
    notices: Notices,
    **settings: Any,
) -> None:
    """Fill the empty cells of a table of forms.

    EXAMPLES is a table of forms or a chart. TABLE is printed as it is, with a guess in each empty
    cell. With no TABLE, EXAMPLES is filled from its own forms. A report is printed in place of the
    table, which then needs -o.
    """
    from katr import charts
    from katr.learning.completed_tables import check_output, summary

    has_report = settings["explain"] or settings["check"]
    if format_name and not has_report:
        raise UsageError("--format is for --explain and --check; the table keeps its own format")
    if output:
        protect_input(examples)
        protect_input(table or examples)
        refuse_input(output)  # now, and not after a long run
        check_output(output, table or examples)
    with Progress() as progress:
        completion = charts.complete(examples, table, progress=progress, **settings)
    notices.warn_all(completion.warnings)
    if output and output != "-":
        completion.save(output)
    elif output or not has_report:
        write(None, [completion.to_text()])
    chosen = format_name or ("text" if sys.stdout.isatty() else "tsv")
    if has_report:
        write(None, _report(completion, chosen, settings["explain"], settings["check"]))
    tell(summary(completion, was_checked=settings["check"]))


def _report(completion: Completion, format_name: str, explain: bool, check: bool) -> Iterator[str]:
    from katr.learning.completed_tables import REASONS, reasons
    from katr.text.columns import draw_table

    if format_name == "json":
        guesses = [_record(guess) for guess in completion.guesses]
        surprises = [{"form": f, "guess": _record(guess)} for f, guess in completion.surprises]
        yield json_line(
            ({"guesses": guesses} if explain else {}) | ({"surprises": surprises} if check else {})
        )
        return
    tables = []
    if explain:
        rows = [[*_place(guess), *reasons(guess)] for guess in completion.guesses]
        tables.append((["line", "lexeme", "cell", "guess", *REASONS], rows))
    if check:
        rows = [[*_place(guess), form, *reasons(guess)] for form, guess in completion.surprises]
        tables.append((["line", "lexeme", "cell", "found", "expected", *REASONS], rows))
    for number, (header, rows) in enumerate(tables):
        yield "\n" if number else ""
        if format_name == "tsv":
            yield from map(tsv_line, [header, *rows])
        elif rows:
            yield draw_table(rows, header=header) + "\n"


def _record(guess: Guess) -> dict[str, object]:
    return guess._asdict() | {"certainty": guess.certainty}


def _place(guess: Guess) -> list[str]:
    return [str(guess.line), guess.lexeme, guess.cell]
