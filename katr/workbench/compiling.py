"""Compiling is the job that turns the editor's text into a theory, or into a chart's report.

A *draft* is the text of a lexicon with edits that are not saved. It takes its file's place.
"""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from katr import charts
from katr.charts.loading import TABLE_SUFFIXES, WORD_FORMS, pasted_table
from katr.compiler.compilation import Compilation
from katr.errors import InputError
from katr.lexicon.additions import read_additions
from katr.loading import build, source_of
from katr.tables.headers import NO_HEADER
from katr.tables.reader import TableSource, source_name, table_from_text
from katr.tables.rows import Table
from katr.text.encodings import Encodings
from katr.theory import Theory
from katr.workbench.documents import PageDocument
from katr.workbench.views import Json, problems

_ROWS_LOOKED_AT = 300
_SHARED_START = 3


class CompiledText(NamedTuple):
    """The outcome of an edit. `files` are worth watching: they were read, or they have errors."""

    answer: Json
    theory: Theory | None = None
    files: tuple[str, ...] = ()
    lexicons: dict[str, str] | None = None


def compile_text(
    document: PageDocument, text: str, settings: Mapping[str, Any], drafts: Mapping[str, str]
) -> CompiledText:
    if answer := _chart_report(document, text):
        return CompiledText(answer, lexicons={})
    name, inputs = document.source_name, _DraftInputs(document, settings, drafts)
    try:
        theory = inputs.compile(text)
    except InputError as error:
        files = tuple(fault.file for fault in error.diagnostics)
        answer = {"problems": problems(name, error.diagnostics)}
        return CompiledText(answer, None, files, inputs.lexicons)
    answer = {"problems": problems(name, theory.warnings)}
    return CompiledText(answer, theory, theory.files, inputs.lexicons)


class _DraftInputs(Compilation):
    """The compiler's inputs, with each draft in its file's place. Drafts go by real paths."""

    def __init__(
        self, document: PageDocument, settings: Mapping[str, Any], drafts: Mapping[str, str]
    ) -> None:
        encodings = Encodings.given(settings.get("encoding"))
        super().__init__(encodings, settings["limits"], document.may_read)
        self._name, self._settings, self._drafts = document.source_name, settings, drafts
        # The lexicons' names by their real paths, or None if the compiler stopped before them.
        self.lexicons: dict[str, str] | None = None

    def compile(self, text: str) -> Theory:
        source, get = source_of(self._name, text, self.limits), self._settings.get
        additions = read_additions(get("lexicons", ()), get("lexemes", ()))
        return build(source, self, get("dialect"), additions, get("strict", False))

    def lexicon_tables(self, tables: Sequence[TableSource]) -> list[TableSource]:
        files = map(source_name, tables)
        self.lexicons = {os.path.realpath(file): file for file in files}
        return [self._table(real, file) for real, file in self.lexicons.items()]

    def _table(self, real: str, file: str) -> TableSource:
        if real not in self._drafts:
            return file
        return table_from_text(os.path.abspath(file), self._drafts[real])


def _chart_report(document: PageDocument, text: str) -> Json | None:
    """The report on a chart or a table, or None if the text is a theory."""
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
    # A chart is induced only from a pasted table: it takes the text's place, and a file is kept.
    others = [finding for finding in findings if finding.code not in (WORD_FORMS, NO_HEADER)]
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


def has_words(table: Table) -> bool:
    """Whether in most rows two cells start alike, as a word's forms do, however many are empty."""

    def has_alike_cells(row: Sequence[str]) -> bool:
        starts = [
            cell[:_SHARED_START].casefold() for cell in set(row) if len(cell) >= _SHARED_START
        ]
        return len(set(starts)) < len(starts)

    rows = [row.filled for row in table.top(_ROWS_LOOKED_AT)[1:] if len(row.filled) > 1]
    return 2 * sum(map(has_alike_cells, rows)) > len(rows)
