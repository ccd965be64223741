"""The paradigms in a table of word forms."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from katr.arguments import strings
from katr.charts.model import variants
from katr.errors import Diagnostic, InputError, Option, Warn, input_error
from katr.learning.analogy.words import cells_without_forms
from katr.learning.cell_names import reordered_cells
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.forms import IF_NO_FORMS, MISSING_MARKS, UNKNOWN, FormReader, FormRow, Forms
from katr.tables.layouts import Clues, Layout
from katr.tables.reader import TableSource
from katr.tables.variants import listed_forms
from katr.text.encodings import Encodings
from katr.text.wording import counted, some_of


class TableOptions(NamedTuple):
    """How to read a table. `missing` are the marks that stand where there is no form."""

    layout: Layout | None = None
    missing: Collection[str] = MISSING_MARKS
    separator: str | None = None
    ignore: Collection[str] = ()
    encodings: Encodings = Encodings()
    limits: Limits = DEFAULT_LIMITS

    def checked(self) -> TableOptions:
        """As a caller of the API gave them."""
        missing, ignore = strings(self.missing), strings(self.ignore)
        return self._replace(missing=missing, ignore=ignore)

    def read(self, source: TableSource, warn: Warn) -> list[Forms]:
        clues = Clues("--layout", "wide, unimorph or katr", self.layout, ignored=self.ignore)
        encoding = self.encodings.of(source)
        return FormReader(clues, encoding, self.limits, warn, self.missing).read(source)

    def variants_in(self, text: str, lexeme: str, file: Forms) -> list[str]:
        if self.separator:
            return list(map(str.strip, text.split(self.separator)))
        return [text] if file.layout else listed_forms(text, lexeme)


class FormTable(NamedTuple):
    """`defective` has the cells that are marked as having no form. Other gaps are unknown."""

    paradigms: dict[str, dict[str, list[str]]]
    cells: list[str]
    defective: dict[str, set[str]]


def form_table(name: str, files: list[Forms], options: TableOptions, warn: Warn) -> FormTable:
    """Each lexeme's forms by cell."""
    paradigms: dict[str, dict[str, list[str]]] = {}
    defective: dict[str, set[str]] = defaultdict(set)
    cells: dict[str, bool] = {}
    marks: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    for file in files:
        is_segmented = file.form_heading == "phon_form"
        for row in file.rows:
            line, lexeme, cell, text, _ = row
            text = text.replace(" ", "") if is_segmented else text
            cells.setdefault(cell, False)
            first_lines.setdefault(lexeme, line)
            if text and not (lexeme and cell):
                what = "cell" if lexeme else "lexeme"
                raise input_error("table", f"the form {text!r} has no {what}", file.name, line)
            for form in options.variants_in(text, lexeme, file):
                if form in options.missing:
                    marks[form] += 1
                    if form != UNKNOWN:
                        defective[lexeme].add(cell)
                elif form or (lexeme and cell and not text and _is_empty_form(row, file)):
                    known = paradigms.setdefault(lexeme, {}).setdefault(cell, [])
                    known += [form] * (form not in known)
                    cells[cell] = True
    for mark, count in marks.items():
        message = f"{mark!r} is read as a missing form, {counted(count, 'time')}"
        warn(Diagnostic("note", "table", message, name))
    note_joined_variants(name, files, options, warn)
    _note_slips(name, files, warn)
    if not (files[0].layout or options.layout):
        for cell in cells_without_forms(list(paradigms.items())):
            raise unlike_forms(name, cell, files[0].header.number if files[0].header else 0)
    if not paradigms:
        raise input_error("table", "the table has no word forms", name)
    if formless := [lexeme for lexeme in first_lines if lexeme and lexeme not in paradigms]:
        message = f"left out, for want of any form: {some_of(formless, 5)}"
        warn(Diagnostic("warning", "no-forms", message, name, first_lines[formless[0]]))
    columns = tuple(cell for cell in cells if cells[cell])
    table = FormTable(paradigms, _join_variants(paradigms, columns), dict(defective))
    return _with_one_order(name, table, list(cells), warn)


def _with_one_order(name: str, table: FormTable, columns: list[str], warn: Warn) -> FormTable:
    """`columns` also has the cells in which no word has a form."""
    cells = dict.fromkeys([*table.cells, *columns])
    renamed = reordered_cells(name, cells, list(table.paradigms.items()), warn)
    for cell, first in renamed.items():
        for paradigm in table.paradigms.values():
            if cell in paradigm:
                paradigm.setdefault(first, paradigm.pop(cell))
        for lacked in table.defective.values():
            if cell in lacked:
                lacked.add(first)
    return table._replace(cells=[cell for cell in table.cells if cell not in renamed])


def note_joined_variants(name: str, files: list[Forms], options: TableOptions, warn: Warn) -> None:
    lists = (
        row
        for file in files
        for row in file.rows
        if (sign := re.search(r"\w ?([;/~,]) ?\w", row.form)) and sign[1] not in row.lexeme
        if row.form not in options.missing
        and len(options.variants_in(row.form, row.lexeme, file)) == 1
    )
    if not options.separator and (joined := next(lists, None)):
        message = f"{joined.form!r} is read as one form"
        advice = "if it is a list of variants, name their separator with --separator"
        option = Option("--separator", advice)
        warn(Diagnostic("note", "table", message, name, joined.line, option=option))


def _note_slips(name: str, files: list[Forms], warn: Warn) -> None:
    """What is read as it stands, though it may not be meant so."""
    lines: dict[str, int] = {}
    wide = (row for file in files if not file.layout for row in file.rows)
    if again := next((r for r in wide if lines.setdefault(r.lexeme, r.line) != r.line), None):
        message = f"{again.lexeme!r} has several rows, which are read as one word's variants"
        hint = f"if they are different words, name them apart, as {again.lexeme + '2'!r}"
        warn(Diagnostic("note", "table", message, name, again.line, hint=hint))
    if spaced := next((row for file in files for row in file.rows if "  " in row.form), None):
        message = f"{spaced.form!r} has two spaces in a row, so the theory will be plain DATR"
        warn(Diagnostic("note", "table", message, name, spaced.line))


def unlike_forms(name: str, heading: str, line: int = 0) -> InputError:
    """For a column that may hold genders or remarks, or else very irregular forms."""
    message = f"the texts of the column {heading!r} are unlike the words' other forms"
    return input_error("table", message, name, line, IF_NO_FORMS)


def _is_empty_form(row: FormRow, file: Forms) -> bool:
    return row.written is not None and file.has_empty_forms


def _join_variants(
    paradigms: dict[str, dict[str, list[str]]], columns: tuple[str, ...]
) -> list[str]:
    """Move the forms of a column `past~2` to the cell `past`, and return the cells."""
    for column, (cell, number) in zip(columns, variants(columns), strict=True):
        if number > 1:
            for paradigm in paradigms.values():
                if column in paradigm:
                    paradigm[cell] = [*paradigm.get(cell, ()), *paradigm.pop(column)]
    return [cell for cell, number in variants(columns) if number == 1]
