"""From the editor's text to a theory, or to a chart's report. These jobs run in a `Worker`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from katr.errors import InputError
from katr.tables.reader import table_from_text
from katr.theory import Theory
from katr.workbench.documents import Document
from katr.workbench.drafts import DraftReading
from katr.workbench.views import Json, problems

if TYPE_CHECKING:
    from katr.charts import Chart


class Compiled(NamedTuple):
    """`files` are worth watching: those that were read, or those that have errors."""

    answer: Json
    theory: Theory | None = None
    files: tuple[str, ...] = ()
    lexicons: dict[str, str] | None = None


def compile_text(
    document: Document, text: str, settings: Mapping[str, Any], drafts: Mapping[str, str]
) -> Compiled:
    if answer := _chart_report(document, text):
        return Compiled(answer, lexicons={})
    name, reading = document.source_name, DraftReading(document, settings, drafts)
    try:
        theory = reading.compile(text)
    except InputError as error:
        files = tuple(each.file for each in error.diagnostics)
        answer = {"problems": problems(name, error.diagnostics)}
        return Compiled(answer, None, files, reading.lexicons)
    answer = {"problems": problems(name, theory.warnings)}
    return Compiled(answer, theory, theory.files, reading.lexicons)


def _chart_report(document: Document, text: str) -> Json | None:
    """None if the text is a theory."""
    from katr import charts
    from katr.charts.class_tables import WORD_FORMS

    # The report is headed by the chart's name, which should not be a whole path.
    title = document.name if document.path else "Pasted chart"
    try:
        chart = _chart_in(document, title, text)
    except InputError as error:
        answer, findings = {}, error.diagnostics
    else:
        if not chart:
            return None
        report = charts.analyze(chart, time_limit=5).to_html()
        # In a frame's srcdoc, a bare fragment would lead to the workbench's own address.
        report = report.replace('href="#', 'href="about:srcdoc#')
        answer, findings = {"report": report}, chart.warnings
    # The chart would take the text's place, and must not be saved over a table's file.
    may_induce = not document.path and any(each.code == WORD_FORMS for each in findings)
    return answer | {"problems": problems(title, findings), "mayInduce": may_induce}


def _chart_in(document: Document, title: str, text: str) -> "Chart | None":
    """The chart that a text is, in notation or as a table. None if it is a theory."""
    from katr import charts
    from katr.charts.class_tables import pasted_table
    from katr.charts.files import TABLE_SUFFIXES

    if title.lower().endswith(TABLE_SUFFIXES):
        return charts.load(table_from_text(title, text))
    if not document.path and (table := pasted_table(title, text)):
        return charts.load(table)
    if title.lower().endswith(".chart") or charts.looks_like_chart(text):
        return charts.parse(text, name=title)
    return None
