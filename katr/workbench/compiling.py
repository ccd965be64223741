"""From the editor's text to a theory, or to a chart's report. These jobs run in a `Worker`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from katr import charts
from katr.charts.class_tables import WORD_FORMS, pasted_table
from katr.charts.loading import TABLE_SUFFIXES
from katr.errors import InputError
from katr.tables.headers import NO_HEADER
from katr.tables.reader import table_from_text
from katr.theory import Theory
from katr.workbench.documents import Document
from katr.workbench.drafts import DraftReading
from katr.workbench.form_tables import has_words
from katr.workbench.views import Json, problems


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
    # The report is headed by the chart's name, which should not be a whole path.
    title = document.name if document.path else "Pasted chart"
    pasted = None if document.path else pasted_table(title, text)
    try:
        chart = charts.load(pasted) if pasted else _chart_in(title, text)
    except InputError as error:
        answer, findings = {}, error.diagnostics
    else:
        if not chart:
            return None
        report = charts.analyze(chart, time_limit=5).to_html()
        # In a frame's srcdoc, a bare fragment would lead to the workbench's own address.
        report = report.replace('href="#', 'href="about:srcdoc#')
        answer, findings = {"report": report}, chart.warnings
    # Only for a pasted table, as a chart takes its place and must not be saved over a file.
    others = [each for each in findings if each.code not in (WORD_FORMS, NO_HEADER)]
    if pasted and (len(others) < len(findings) or has_words(pasted)):
        # If it is not a table of classes at all, its faults as one do not matter.
        return answer | {"problems": problems(title, others if answer else []), "mayInduce": True}
    return answer | {"problems": problems(title, findings), "mayInduce": False}


def _chart_in(title: str, text: str) -> charts.Chart | None:
    if title.lower().endswith(TABLE_SUFFIXES):
        return charts.load(table_from_text(title, text))
    if title.lower().endswith(".chart") or charts.looks_like_chart(text):
        return charts.parse(text, name=title)
    return None
