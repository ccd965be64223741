"""A table of word forms is read here into words, for inducing a chart or for filling its gaps.

katr/tables/ finds the rows. This file decides what their texts mean: forms, variants, gaps, or
marks that a word has no such form.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from katr.charts.model import variants
from katr.errors import Diagnostic, InputError, Option, Warn, input_error
from katr.learning.cell_names import merge_reordered_cells
from katr.learning.words import TableGap, TableWord, cells_without_forms
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.forms import (
    MISSING_MARKS,
    UNKNOWN,
    FormReader,
    Forms,
    doubtful_column,
    listed_forms,
)
from katr.tables.layouts import Clues, Layout
from katr.tables.reader import TableSource
from katr.text.encodings import Encodings
from katr.text.wording import counted, some_of


class TableOptions(NamedTuple):
    """The options of `induce` and `complete`. `missing` are the marks for a cell with no form."""

    layout: Layout | None = None
    missing: Collection[str] = MISSING_MARKS
    separator: str | None = None
    ignore: Collection[str] = ()
    encodings: Encodings = Encodings()
    limits: Limits = DEFAULT_LIMITS

    def read(self, source: TableSource, warn: Warn) -> list[Forms]:
        clues = Clues("--layout", "wide, unimorph or katr", self.layout, ignored=self.ignore)
        encoding = self.encodings.of(source)
        return FormReader(clues, encoding, self.limits, warn, self.missing).read(source)

    def variants_in(self, text: str, lexeme: str, file: Forms) -> list[str]:
        if self.separator:
            return list(map(str.strip, text.split(self.separator)))
        return [text] if file.layout else listed_forms(text, lexeme)


class FormTable(NamedTuple):
    """A table to induce a chart from: its words, each with some form, and its cells in order."""

    words: list[TableWord]
    cells: list[str]


def form_table(name: str, files: list[Forms], options: TableOptions, warn: Warn) -> FormTable:
    """The table for inducing. All the rows with one name are one lexeme, as a chart needs."""
    paradigms: dict[str, dict[str, list[str]]] = {}
    defective: dict[str, dict[str, str]] = defaultdict(dict)
    cells: dict[str, bool] = {}
    marks: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    for file in files:
        is_segmented = file.form_heading == "phon_form"
        for line, lexeme, cell, text, written in file.rows:
            may_be_empty = written is not None and file.has_empty_forms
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
                        defective[lexeme][cell] = form
                elif form or (lexeme and cell and not text and may_be_empty):
                    known = paradigms.setdefault(lexeme, {}).setdefault(cell, [])
                    known += [form] * (form not in known)
                    cells[cell] = True
    for mark, count in marks.items():
        message = f"{mark!r} is read as a missing form, {counted(count, 'time')}"
        warn(Diagnostic("note", "table", message, name))
    _note_joined_variants(name, files, options, warn)
    _note_slips(name, files, warn)
    words = [TableWord(word, forms, marks=defective[word]) for word, forms in paradigms.items()]
    if not (files[0].layout or options.layout):
        for cell in cells_without_forms(words):
            raise unlike_forms(name, cell, files[0].header.number if files[0].header else 0)
    if not paradigms:
        raise input_error("table", "the table has no word forms", name)
    if formless := [lexeme for lexeme in first_lines if lexeme and lexeme not in paradigms]:
        message = f"left out, for want of any form: {some_of(formless, 5)}"
        warn(Diagnostic("warning", "no-forms", message, name, first_lines[formless[0]]))
    filled = _join_variants(words, tuple(cell for cell in cells if cells[cell]))
    # A cell in which no word has a form may still have the marks of one that is spelled otherwise.
    merged = merge_reordered_cells(name, dict.fromkeys([*filled, *cells]), words, warn)
    return FormTable(words, [cell for cell in filled if cell not in merged])


def table_words(files: list[Forms], options: TableOptions, warn: Warn) -> list[TableWord]:
    """The words for completing. Each row of a wide table is one, so that homographs stay apart."""
    words: dict[object, TableWord] = {}
    for file in files:
        _note_joined_variants(file.name, [file], options, warn)
        columns = tuple(dict.fromkeys(row.cell for row in file.rows))
        cells = dict(zip(columns, variants(columns), strict=True))
        for line, lexeme, column, text, _ in file.rows:
            if not column or (file.layout and not lexeme):
                if text:
                    what = "lexeme" if column else "cell"
                    raise input_error("table", f"the form {text!r} has no {what}", file.name, line)
                continue
            word = words.setdefault(lexeme if file.layout else (file.name, line), TableWord(lexeme))
            cell, variant = cells[column]
            if text in ("", UNKNOWN) and variant == 1:
                at = file.layout.form if file.layout else file.columns[column]
                word.gaps.append(TableGap(line, at, cell, cell))
            for form in options.variants_in(text, lexeme, file):
                if form in options.missing and form != UNKNOWN and variant == 1:
                    word.marks[cell] = form
                elif form and form != UNKNOWN and form not in options.missing:
                    word.forms.setdefault(cell, []).append(form)
                    word.lines.setdefault(cell, line)
    found = list(words.values())
    if headings := dict.fromkeys(row.cell for file in files for row in file.rows if row.cell):
        merge_reordered_cells(files[0].name, headings, found, warn)
    return found


def _note_joined_variants(name: str, files: list[Forms], options: TableOptions, warn: Warn) -> None:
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
    """Note what is read as it stands, though it may not be meant so."""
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
    """The error for a column that may hold genders or remarks, or else very irregular forms."""
    message = f"the texts of the column {heading!r} are unlike the words' other forms"
    return doubtful_column(message, name, line)


def _join_variants(words: list[TableWord], columns: tuple[str, ...]) -> list[str]:
    """Move the forms of a column `past~2` to the cell `past`, and return the cells."""
    for column, (cell, number) in zip(columns, variants(columns), strict=True):
        if number > 1:
            for word in words:
                if column in word.forms:
                    word.forms[cell] = [*word.forms.get(cell, ()), *word.forms.pop(column)]
    return [cell for cell, number in variants(columns) if number == 1]
