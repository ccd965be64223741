"""A lexicon's table has a header with a name and a parent, and a row for each word below it.

This file reads a table into `LexiconRows`, and finds what is wrong with its header and its rows.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from operator import eq

from katr import stages
from katr.compiler.compilation import Compilation
from katr.errors import Diagnostic, InputError, Warn, input_error
from katr.lexicon.cells import CellInterpreter
from katr.lexicon.rows import LexiconColumn, LexiconRows, RowNames
from katr.lexicon.writing import Spacing
from katr.syntax.tree import Left
from katr.tables.asides import (
    MARK_A_NOTE,
    data_rows,
    error_values,
    is_error_value,
    is_marked,
    is_row_numbers,
    note_left_out,
    refuse_error_values,
)
from katr.tables.headers import TOP_ROWS, data_above_header, find_header, note_titles
from katr.tables.reader import MARK_A_SHEET, TableSource, read_tables, source_name
from katr.tables.rows import Row, Table, cell_name, column_letters
from katr.text.near_misses import did_you_mean

_NAME_HEADINGS = ("name", "node", "lexeme", "lemma", "word")
_PARENT_HEADINGS = ("parent", "class", "inherits")
_MOST_ERRORS = 20
_PLAIN_TEXT = re.compile(r"(?i)[%#]?\s*plain text")


def lexicon_tables(
    source: TableSource, compilation: Compilation, interpreter: CellInterpreter, is_unseen: bool
) -> list[LexiconTable]:
    """The table of a file, or of each sheet of a workbook that has words."""
    warn = compilation.findings.append
    stages.report(f"reading {os.path.basename(source_name(source))}")
    sheets = read_tables(
        source, encoding=compilation.encodings.of(source), limits=compilation.limits
    )
    headed = [sheet for sheet in sheets if any(map(is_header, sheet.top(TOP_ROWS)))] or sheets[:1]
    lexicons = [LexiconTable(sheet, interpreter, warn, is_unseen) for sheet in headed]
    for sheet in (sheet for sheet in sheets if sheet not in headed):
        parents = {parent for lexicon in lexicons for parent in lexicon.rows.parents}
        if any(key_columns(row) != (None, None) or parents & set(row.cells) for row in sheet.rows):
            message = "this sheet seems to have words, but no columns called 'name' and 'parent'"
            raise input_error("bad-lexicon", message, sheet.name, hint=MARK_A_SHEET)
        message = "this sheet is left out, as it has no columns called 'name' and 'parent'"
        warn(Diagnostic("note", "several-sheets", message, sheet.name))
    return lexicons


class LexiconTable:
    """One table of words. It is read a column at a time, as that needs no Python for each row."""

    def __init__(
        self, table: Table, interpreter: CellInterpreter, warn: Warn, is_unseen: bool
    ) -> None:
        self._is_unseen = is_unseen
        top = table.top(TOP_ROWS)
        if not top:
            raise input_error("bad-table", "the table is empty", table.name)
        at = find_header(top, is_header)
        self._file, self._titles, header = table.name, top[:at], top[at]
        name_column, parent_column = key_columns(header)
        if name_column is None or parent_column is None:
            missing = "name" if name_column is None else "parent"
            message = f"the header has no column called {missing!r}"
            hint = "a lexicon's header is like: name,parent,root"
            raise input_error("bad-lexicon", message, self._file, header.number, hint)
        self._header, self._name_column, self._parent_column = header, name_column, parent_column
        self._problems: list[Diagnostic] = []
        note_titles(table.name, [row for row in self._titles if not _is_commented(row)], warn)
        body = data_rows(table, at + 1, header, warn)
        commented = [at for at in body.unusual(0, ()) if _is_commented(body.row(at))]
        if commented:
            note_left_out(table.name, body.row(commented[0]), "a comment", warn)
        self._body = body.without(commented)
        self._columns = self._read_header(interpreter, _declared_spacing(self._titles))
        read = [name_column, parent_column, *self._columns]
        if is_unseen:
            for row, column in error_values(self._body, read):
                self._report_error_value(row, column)
        else:
            refuse_error_values(table, self._body, read, header)
        self.rows = self._rows()

    def _rows(self) -> LexiconRows:
        return LexiconRows(
            self._body.row_numbers(),
            self._body.column(self._name_column),
            self._body.column(self._parent_column),
            {column: self._body.column(at) for at, column in self._columns.items()},
        )

    def _report(self, row: Row, column: int, message: str, hint: str = "") -> None:
        if not self._is_unseen:
            message = f"{cell_name(row, column, self._header)}: {message}"
        problem = Diagnostic("error", "bad-lexicon", message, self._file, row.number, hint=hint)
        self._problems.append(
            problem._replace(column=column + 1, subject=self._header.cell(column))
        )
        if len(self._problems) == _MOST_ERRORS:
            raise InputError(self._problems)

    def _report_error_value(self, row: Row, column: int) -> None:
        self._report(row, column, f"{row.cell(column)} is a spreadsheet's error value")

    def _read_header(
        self, interpreter: CellInterpreter, spacing: Spacing
    ) -> dict[int, LexiconColumn]:
        header = self._header
        columns: dict[int, LexiconColumn] = {}
        first_columns: dict[Left, int] = {}
        for at, heading in enumerate(header.cells):
            if at in (self._name_column, self._parent_column) or not heading or is_marked(heading):
                continue
            label = "" if self._is_unseen else f"column {column_letters(at)}"
            column = LexiconColumn(
                interpreter, heading, spacing, label, self._file, header.number, at + 1
            )
            columns[at] = column
            if is_error_value(heading):
                self._report_error_value(header, at)
            elif not column.path:
                self._report(header, at, "the empty path belongs to the parent")
            elif (first := first_columns.setdefault(column.left, at)) != at:
                self._report(header, at, f"column {column_letters(first)} has the same path")
        return columns

    def check_rows(self, names: RowNames, parents: list[str], known: list[str]) -> None:
        """Check the rows once they are nodes. `known` are their names that the program has too."""
        rows = self.rows
        for title in self._titles:
            parent = "" if _is_commented(title) else title.cell(self._parent_column)
            if parent and title.cell(self._name_column) and names.undefined_in(parent) is None:
                raise data_above_header(self._file, title, self._header)
        unknown = {parent for parent in parents if names.undefined_in(parent) is not None}
        width = len(self._header.cells)
        unheaded = [at for at, heading in enumerate(self._header.cells) if not heading]
        if unheaded[:1] == [0] and is_row_numbers(self._body.column(0)):
            del unheaded[0]
        letters = "".join(rows.names)
        is_suspect = (
            names.is_new("")
            or names.new_count < len(rows.names)
            or any(map(names.owner, known))
            or "\n" in letters
            or "\t" in letters
            or unknown
            or (any(map(names.is_new, parents)) and any(map(eq, rows.names, rows.parents)))
            or any(any(self._body.column(at)) for at in unheaded)
            or self._body.width() > width
        )
        if is_suspect:
            self._check_each_row(names, unknown, unheaded)
        if self._problems:
            raise InputError(self._problems)

    def _check_each_row(self, names: RowNames, unknown: set[str], unheaded: list[int]) -> None:
        rows, width = self.rows, len(self._header.cells)
        first_rows: dict[str, int] = {}
        for row, name, parent in zip(self._body.rows(), rows.names, rows.parents, strict=True):
            first = first_rows.setdefault(name, row.number)
            self._check_name(row, name, names.owner(name), first)
            if not parent:
                hint = MARK_A_NOTE if len(row.filled) == 1 else ""
                self._report(row, self._parent_column, "the parent is missing", hint)
            elif parent in unknown or (parent == name and names.find(name) is None):
                node = names.undefined_in(parent) or parent
                hint = did_you_mean(node, names)
                self._report(row, self._parent_column, f"node {node!r} is not defined", hint)
            for at in (*unheaded, *range(width, len(row.cells))):
                if cell := row.cell(at):
                    self._report(row, at, f"{cell!r} is in a column with no heading")

    def _check_name(self, row: Row, name: str, owner: str, first_row: int) -> None:
        if not name:
            self._report(row, self._name_column, "the name is missing")
        elif owner or first_row != row.number:
            owner = owner or f"the name of row {first_row}"
            self._report(row, self._name_column, f"{name!r} is already {owner}", _renaming(name))
        elif "\n" in name or "\t" in name:
            self._report(row, self._name_column, "a name cannot hold a tab or a line break")


def _is_commented(row: Row) -> bool:
    """Whether `%` takes the row out. It is a letter if two cells start alike, as with `%age`."""
    first, *others = row.cells
    return first.startswith("%") and first[:2] not in (
        cell[:2] for cell in others if cell[1:2].strip()
    )


def _declared_spacing(titles: Sequence[Row]) -> Spacing:
    is_text = any(_PLAIN_TEXT.fullmatch(cell) for row in titles for cell in row.cells)
    return "text" if is_text else None


def _renaming(name: str) -> str:
    return f"give it another name, such as {name + '2'!r}; a name is no part of the word's forms"


def is_header(row: Row) -> bool:
    return None not in key_columns(row)


def key_columns(header: Row) -> tuple[int | None, int | None]:
    """The columns of the name and of the parent."""
    headings = [cell.casefold() for cell in header.cells]
    name, parent = (
        next((headings.index(choice) for choice in choices if choice in headings), None)
        for choices in (_NAME_HEADINGS, _PARENT_HEADINGS)
    )
    return name, parent
