"""`katr chart`: the commands for paradigm charts."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import wraps
from time import monotonic
from typing import TYPE_CHECKING, Any

import click

from katr.cli.endings import FAILED
from katr.cli.notices import Notices
from katr.cli.options import (
    Callback,
    encoding_option,
    format_option,
    limit_options,
    output_option,
    warnings_option,
)
from katr.cli.output import choose_format, open_output
from katr.cli.progress import Progress
from katr.errors import Diagnostic, UsageError
from katr.files import refuse_input
from katr.limits import Limits
from katr.tables.codec import tsv_line

if TYPE_CHECKING:
    from katr.charts import Chart, Match


@click.group()
def command() -> None:
    """Analyze a paradigm chart, or induce one from word forms.

    A CHART is a chart file, a CSV, TSV or workbook of classes by cells, or the name of a
    bundled chart. Try: katr chart analyze latin
    """


def _chart_argument(callback: Callback) -> Callback:
    """Add CHART and -o, and pass `chart`, loaded, and `output`."""

    @wraps(callback)
    def with_chart(
        chart: str, encoding: str | None, limits: Limits, warnings_as_errors: bool, **arguments: Any
    ) -> Any:
        from katr.charts import load

        notices = Notices(warnings_as_errors=warnings_as_errors)
        click.get_current_context().meta.update(started=monotonic(), notices=notices)
        loaded = load(chart, encoding=encoding, limits=limits)
        if arguments["output"]:
            refuse_input(arguments["output"])  # now, and not after a long analysis
        notices.warn_all(loaded.warnings)
        return callback(chart=loaded, **arguments)

    with_options = output_option(encoding_option(warnings_option(limit_options(with_chart))))
    return click.argument("chart")(with_options)


def _write(output: str | None, texts: Iterable[str]) -> None:
    with open_output(output) as stream:
        for text in texts:
            stream.write(text.encode())


def _json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False) + "\n"


@command.command()
@_chart_argument
@format_option("text", "json", "html", help="By default, text or what the extension of -o says.")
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
def analyze(
    chart: Chart, output: str | None, format_name: str | None, m: int, time_limit: float
) -> None:
    """Report principal parts, grouping and measures."""
    from katr import charts

    meta = click.get_current_context().meta
    time_left = time_limit - (monotonic() - meta["started"])
    with Progress() as progress:
        analysis = charts.analyze(chart, m=m, time_limit=time_left, progress=progress.stage)
    if unproven := analysis.data["unproven"]:
        message = f"not proven: {', '.join(unproven)}; the report has bounds"
        meta["notices"].warn(Diagnostic("warning", "unproven", message))
    chosen = choose_format(format_name, output, {".json": "json", ".html": "html"}, "text")
    reports: dict[str, Callable[[], str]] = {
        "text": analysis.to_text,
        "html": analysis.to_html,
        "json": lambda: _json(analysis.data),
    }
    _write(output, [reports[chosen]()])


@command.command()
@_chart_argument
def forms(chart: Chart, output: str | None) -> None:
    """Print every form, as TSV: lexeme, cell, form."""
    from katr import charts

    _write(output, map(tsv_line, charts.forms(chart)))


@command.command()
@_chart_argument
def theory(chart: Chart, output: str | None) -> None:
    """Write a KATR theory that gives the chart's forms."""
    from katr import charts

    _write(output, [charts.theory_text(chart)])


@command.command()
@_chart_argument
@click.argument("known", metavar="[CELL=FORM]...", nargs=-1)
@format_option("text", "json", default="text")
def identify(chart: Chart, output: str | None, known: tuple[str, ...], format_name: str) -> None:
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
        _write(output, [_json(data)])
    else:
        _write(output, ["\n".join(_answer_text(*answer) for answer in answers)])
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


@command.command()
@click.argument("table")
@output_option
@click.option(
    "--layout",
    type=click.Choice(["wide", "unimorph", "katr"]),
    help="Lexemes by cells; lemma, form, cell; or lexeme, cell, form. By default, detected.",
)
@click.option(
    "--missing",
    metavar="TEXT",
    multiple=True,
    help="What marks a missing form, in place of #DEF#, #MISSING# and a dash.",
)
@click.option("--separator", metavar="TEXT", help="What stands between variants in one cell.")
@click.option("--ignore", metavar="COLUMN", multiple=True, help="A column that has no forms.")
@encoding_option
@warnings_option
@limit_options
def induce(table: str, output: str | None, missing: tuple[str, ...], **settings: Any) -> None:
    """Make a chart from a table of word forms.

    TABLE is CSV, TSV or a workbook with a row for each lexeme, UniMorph triples, a Paralex package,
    or the output of `katr generate`.
    """
    from katr import charts

    notices = Notices(warnings_as_errors=settings.pop("warnings_as_errors"))
    if missing:
        settings["missing"] = missing
    chart = charts.induce(table, **settings)
    notices.warn_all(chart.warnings)
    _write(output, [chart.text])
    stems = max(len(lexeme.stems) for lexeme in chart.lexemes)
    sizes = f"lexemes: {len(chart.lexemes):,}; columns: {len(chart.columns):,}"
    click.echo(f"{sizes}; classes: {len(chart.classes):,}; most stems: {stems}", err=True)
