"""`katr chart` is the group of commands for paradigm charts and tables of word forms.

`analyze`, `forms`, `identify` and `theory` read a chart. `induce` and `complete` read forms.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from time import monotonic
from typing import TYPE_CHECKING, Any

import click

from katr import charts
from katr.cli.notices import FAILED, Notices
from katr.cli.options import (
    Callback,
    encoding_option,
    format_option,
    limit_options,
    output_option,
    together,
    warnings_option,
)
from katr.cli.streams import choose_format, json_line, open_output, tell, write_output
from katr.errors import Diagnostic, UsageError
from katr.files import protect_input, refuse_input
from katr.stages import watched_by
from katr.tables.codec import tsv_line

if TYPE_CHECKING:
    from katr.charts import Chart, Completion, Guess, Match
    from katr.learning.identification import Identification

# A predicted form with less of a chance is not shown.
_LEAST_CHANCE = 0.02


@click.group()
def chart_command() -> None:
    """Analyze or induce a paradigm chart, or fill a table's gaps.

    A CHART is a chart file, a CSV, TSV or workbook of classes by cells, or the name of a
    bundled chart. Try: katr chart analyze latin
    """


def _input_options(callback: Callback) -> Callback:
    """Add the options for reading any file, and pass `notices`, `encoding` and `limits`."""

    @encoding_option
    @warnings_option
    @limit_options
    @wraps(callback)
    def with_notices(warnings_as_errors: bool, **arguments: Any) -> Any:
        return callback(notices=Notices(warnings_as_errors=warnings_as_errors), **arguments)

    return with_notices


# The commands that read a chart.


def _load(name: str, output: str | None, notices: Notices, **settings: Any) -> Chart:
    chart = charts.load(name, **settings)
    if output:
        refuse_input(output)  # The user should not learn this after a long analysis.
    notices.warn_all(chart.warnings)
    return chart


@chart_command.command()
@click.argument("name", metavar="CHART")
@output_option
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
@_input_options
def analyze_command(
    name: str,
    output: str | None,
    format_name: str | None,
    m: int,
    time_limit: float,
    notices: Notices,
    **settings: Any,
) -> None:
    """Report principal parts, grouping and measures."""
    deadline = monotonic() + time_limit
    chosen = {key: settings.pop(key) for key in ("cells", "classes", "keys")}
    chart = _load(name, output, notices, **settings)
    with notices.progress() as progress:
        analysis = charts.analyze(
            chart, m=m, time_limit=deadline - monotonic(), progress=progress.search, **chosen
        )
    if unproven := analysis.data["unproven"]:
        message = f"not proven: {', '.join(unproven)}; the report has bounds"
        notices.warn(Diagnostic("warning", "unproven", message))
    kind = choose_format(format_name, output, {".json": "json", ".html": "html"}, "text")
    reports: dict[str, Callable[[], str]] = {
        "text": analysis.to_text,
        "html": analysis.to_html,
        "json": lambda: json_line(analysis.data),
    }
    write_output(output, [reports[kind]()])


@chart_command.command()
@click.argument("name", metavar="CHART")
@output_option
@_input_options
def forms_command(name: str, output: str | None, **settings: Any) -> None:
    """Print every form, as TSV: lexeme, cell, form."""
    write_output(output, map(tsv_line, charts.forms(_load(name, output, **settings))))


@chart_command.command()
@click.argument("name", metavar="CHART")
@output_option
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
@_input_options
def theory_command(
    name: str, output: str | None, lexicon: str | None, cell_names: bool, **settings: Any
) -> None:
    """Write a KATR theory that gives the chart's forms."""
    from katr.charts.theories.writing import write_both

    chart = _load(name, output, **settings)
    with open_output(output) as stream:
        write_both(chart, stream, None if output == "-" else output, lexicon, not cell_names)


@chart_command.command()
@click.argument("name", metavar="CHART")
@output_option
@click.argument("known", metavar="[CELL=FORM]...", nargs=-1)
@format_option("text", "json", default="text")
@_input_options
def identify_command(
    name: str, output: str | None, known: tuple[str, ...], format_name: str, **settings: Any
) -> None:
    """Find the classes and stems that fit known forms, and predict the others.

    Write ANY=FORM if the cell is unknown. With no forms, answer the chart's ANALYZE lines.
    """
    from katr.learning.identification import identification

    chart = _load(name, output, **settings)
    given = [(cell, form) for cell, _, form in (text.partition("=") for text in known)]
    for cell, form in given:
        if not form:
            raise UsageError(f"expected CELL=FORM or ANY=FORM, not {cell!r}")
    questions = [tuple(given)] if given else chart.questions
    if not questions:
        raise UsageError(f"{chart.name} has no ANALYZE line", "give forms as CELL=FORM or ANY=FORM")
    answers = [(question, identification(chart, question)) for question in questions]
    if format_name == "json":
        write_output(output, [json_line([_identification_record(*answer) for answer in answers])])
    else:
        write_output(output, ["\n".join(_identification_text(*answer) for answer in answers)])
    if not all(answer.matches for _, answer in answers):
        sys.exit(FAILED)


def _identification_record(
    question: Iterable[tuple[str, str]], answer: Identification
) -> dict[str, object]:
    return {
        "known": question,
        "matches": [match._asdict() for match in answer.matches],
        "chances": {
            cell: {
                form: round(chance, 3)
                for form, chance in chances.items()
                if chance >= _LEAST_CHANCE
            }
            for cell, (chances, _) in answer.predictions.items()
        },
    }


def _identification_text(question: Iterable[tuple[str, str]], answer: Identification) -> str:
    from katr.learning.completed_tables import certainty_of
    from katr.text.columns import table_lines

    matches, plausible, predictions = answer
    lines = [" ".join(f"{cell}={form}" for cell, form in question)]
    for match in matches:
        stems = (f"{number}:{stem}" for number, stem in match.stems.items())
        lines.append(" ".join(["  fits", match.inflection_class, *stems]))
    if matches:
        lines += ["predicted forms", *table_lines(list(_predicted_forms(plausible)))]
    else:
        guesses = [
            [f"  {cell}", guess.form, certainty_of(guess.confidence)]
            for cell, guess in predictions.items()
            if guess.confidence >= _LEAST_CHANCE
        ]
        lines += ["  no class fits", *(["by analogy", *table_lines(guesses)] if guesses else [])]
    return "\n".join(lines) + "\n"


def _predicted_forms(matches: list[Match]) -> Iterator[list[str]]:
    for cell in dict.fromkeys(cell for match in matches for cell in match.forms):
        options = (" ~ ".join(match.forms.get(cell, "?")) for match in matches)
        yield [f"  {cell}", " or ".join(dict.fromkeys(options))]


# The commands that read a table of word forms.

_table_options = together(
    click.option(
        "--layout",
        type=click.Choice(["wide", "unimorph", "katr"]),
        help="Lexemes by cells; lemma, form, cell; or lexeme, cell, form. By default, detected.",
    ),
    click.option(
        "--missing",
        metavar="TEXT",
        multiple=True,
        help="What marks a cell that has no form, in place of #DEF# and a dash.",
    ),
    click.option("--separator", metavar="TEXT", help="What stands between variants in one cell."),
    click.option("--ignore", metavar="COLUMN", multiple=True, help="A column that has no forms."),
    _input_options,
)


def _given(settings: dict[str, Any]) -> dict[str, Any]:
    """The keywords for `induce` or `complete`. With no --missing, the usual marks hold."""
    return {key: value for key, value in settings.items() if value or key != "missing"}


@chart_command.command()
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
@_table_options
def induce_command(table: str, output: str | None, notices: Notices, **settings: Any) -> None:
    """Make a chart from a table of word forms.

    TABLE is CSV, TSV or a workbook with a row for each lexeme, UniMorph triples, a Paralex package,
    or the output of `katr generate`.
    """
    with notices.progress() as progress, watched_by(progress.stage):
        chart = charts.induce(table, **_given(settings))
    notices.warn_all(chart.warnings)
    write_output(output, [chart.text])
    stems = max(len(lexeme.stems) for lexeme in chart.lexemes)
    sizes = f"lexemes: {len(chart.lexemes):,}; columns: {len(chart.columns):,}"
    header = chart.header and f"; header: {chart.header}"
    tell(f"{sizes}; classes: {len(chart.classes):,}; most stems: {stems}{header}")


@chart_command.command()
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
@_table_options
def complete_command(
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
    from katr.learning.completed_tables import check_output, summary

    has_report = settings["explain"] or settings["check"]
    if format_name and not has_report:
        raise UsageError("--format is for --explain and --check; the table keeps its own format")
    if output:
        protect_input(examples)
        protect_input(table or examples)
        refuse_input(output)  # The user should not learn this after a long run.
        check_output(output, table or examples)
    with notices.progress() as progress:
        completion = charts.complete(examples, table, progress=progress, **_given(settings))
    notices.warn_all(completion.warnings)
    if output and output != "-":
        completion.save(output)
    elif output or not has_report:
        write_output(None, [completion.to_text()])
    chosen = format_name or ("text" if sys.stdout.isatty() else "tsv")
    if has_report:
        write_output(
            None, _completion_report(completion, chosen, settings["explain"], settings["check"])
        )
    tell(summary(completion, was_checked=settings["check"]))


def _completion_report(
    completion: Completion, format_name: str, explain: bool, check: bool
) -> Iterator[str]:
    from katr.learning.completed_tables import REASONS, reasons
    from katr.text.columns import draw_table

    if format_name == "json":
        guesses = [_guess_record(guess) for guess in completion.guesses]
        surprises = [
            {"form": form, "guess": _guess_record(guess)} for form, guess in completion.surprises
        ]
        yield json_line(
            ({"guesses": guesses} if explain else {}) | ({"surprises": surprises} if check else {})
        )
        return
    tables = []
    if explain:
        rows = [[*_guess_place(guess), *reasons(guess)] for guess in completion.guesses]
        tables.append((["line", "lexeme", "cell", "guess", *REASONS], rows))
    if check:
        rows = [
            [*_guess_place(guess), form, *reasons(guess)] for form, guess in completion.surprises
        ]
        tables.append((["line", "lexeme", "cell", "found", "expected", *REASONS], rows))
    for number, (header, rows) in enumerate(tables):
        yield "\n" if number else ""
        if format_name == "tsv":
            yield from map(tsv_line, [header, *rows])
        elif rows:
            yield draw_table(rows, header=header) + "\n"


def _guess_record(guess: Guess) -> dict[str, object]:
    return guess._asdict() | {"certainty": guess.certainty}


def _guess_place(guess: Guess) -> list[str]:
    return [str(guess.line), guess.lexeme, guess.cell]
