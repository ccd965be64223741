"""A workbook has a sheet of paradigm tables, and a sheet that lists the forms for filtering.

XlsxWriter writes the file. `TextSheet` sees to it that a spreadsheet never takes a user's text for
a formula, a number or a date, and that nothing is cut off in silence.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import accumulate
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, Literal

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from katr.arguments import optional_strings
from katr.errors import UsageError
from katr.formats.layout import Layout, TableLayout, TextBox
from katr.formats.request import ExportRequest
from katr.formats.tabulating import HEADING, TabulatedLexeme, laid_out, printable_texts
from katr.runtime.schedule import Schedule
from katr.runtime.selection import Extras
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET, path_cell
from katr.text.display import printable
from katr.text.wording import counted
from katr.vm._machine import Style

CellStyle = Literal["plain", "title", "heading", "label", "shaded"]

_STYLES: dict[CellStyle, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True},
    "heading": {"bold": True, "font_size": 14},
    "label": {"italic": True, "font_color": "#555555"},
    "shaded": {"bg_color": "#FBF1DE"},
}
# Without this format, "=ne" would become a formula and "007" a number when the cell is edited.
_AS_TEXT = {"num_format": "@"}
# A workbook writes a control character as a code, such as `_x001B_`. So text that only looks like a
# code must be escaped, or else cut into runs after its first `_`.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_INSIDE_A_CODE = re.compile(r"(?<=_)(?=[xX][0-9A-Fa-f])")
_OVERLAPPING_CODES = re.compile(rf"_x[0-9A-Fa-f]{{4}}(?:_x[0-9A-Fa-f]{{4}}_|{_CONTROL.pattern})")
# With a fixed date, the same forms always give the same file.
_CREATED = datetime(1980, 1, 1)
_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 1_048_576, 16_384, 32_767
_WHAT_FITS = "name fewer nodes, or write csv"


def write_xlsx(request: ExportRequest, stream: BinaryIO) -> None:
    lexemes = laid_out(request, _SheetSection)
    _check_fit(request)
    with new_workbook(stream) as book:
        tables = TextSheet(book, TABLES_SHEET, [20] * 26)
        forms = TextSheet(book, FORMS_SHEET, [20, 50, 30])
        forms.add_row([("node", "title"), ("path", "title"), ("form", "title")])
        if title := request.theory.engine.declarations.title:
            tables.add_row([(printable(title), "heading")])
            tables.add_row([])
        for section, lexeme in lexemes:
            section.add_tables(lexeme, tables)
            section.add_forms(lexeme, forms)
        forms.add_filters()


def _check_fit(request: ExportRequest) -> None:
    """Refuse at once what a sheet cannot hold. A trial takes far less time than writing does."""
    # The trial says nothing, and its twin keeps it out of the statistics.
    silent = request.selection._replace(on_error=lambda _: None, progress=None, on_formless=None)
    trial = request._replace(
        theory=request.theory.configured(), selection=silent, warn=lambda _: None, segmented=False
    )
    # Cells times lexemes does not tell: a cell may have no form, or several.
    counts = trial._replace(extras=Extras(distinct=True)).blocks(Style.FORMS, len)
    if any(forms >= _MOST_ROWS for forms in accumulate(counts)):
        raise UsageError(
            f"a sheet holds at most {_MOST_ROWS - 1:,} forms, and {_size_of(request)} give more",
            _WHAT_FITS,
        )
    # A title takes two rows, and the last table needs no empty row after it.
    height = 1 if request.theory.engine.declarations.title else -1
    listed = 1  # the header
    for section, lexeme in laid_out(trial, _SheetSection):
        height += section.height
        listed += section.count_forms(lexeme)
        check_sheet(max(height, listed), section.width, max(map(len, lexeme.texts)))


def _size_of(request: ExportRequest) -> str:
    engine, (nodes, show, all_nodes, shard, *_) = request.theory.engine, request.selection
    units = Schedule(
        engine.catalogue, engine.limits, optional_strings(nodes), show, all_nodes, shard
    )
    cells = units.shown_cells
    lexemes = sum(len(unit.nodes) for unit in units if unit.cells is cells and not unit.first)
    return f"the {counted(len(cells.paths), 'cell')} of {counted(lexemes, 'lexeme')}"


class _SheetSection:
    """A section is the rows that a lexeme has in the two sheets. This one serves a layout."""

    def __init__(self, layout: Layout) -> None:
        heading: list[tuple[TextBox, CellStyle]] = [(TextBox(HEADING), "heading")]
        self._rows = [heading, *(row for table in layout for row in _rows_of(table))]
        self.height, self.width = len(self._rows), max(map(len, self._rows))
        self._paths = [
            (cell.number, path_cell(cell.path)) for table in layout for cell in table.filled_cells
        ]

    def add_tables(self, lexeme: TabulatedLexeme, sheet: TextSheet) -> None:
        texts, is_syncretic = printable_texts(lexeme.texts), lexeme.syncretism()

        def filled(box: TextBox, style: CellStyle) -> tuple[str, CellStyle]:
            text = texts[box.text] if isinstance(box.text, int) else printable(box.text)
            return text, "shaded" if box.cell and is_syncretic[box.cell.number] else style

        for row in self._rows:
            sheet.add_row([filled(box, style) for box, style in row])

    def count_forms(self, lexeme: TabulatedLexeme) -> int:
        return sum(len(lexeme.forms_of(cell)) for cell, _ in self._paths)

    def add_forms(self, lexeme: TabulatedLexeme, sheet: TextSheet) -> None:
        for cell, path in self._paths:
            for form in lexeme.forms_of(cell):
                sheet.add_row([(lexeme.name, "plain"), (path, "plain"), (form, "plain")])


def _rows_of(table: TableLayout) -> Iterator[list[tuple[TextBox, CellStyle]]]:
    """A table's rows, with a box for each cell of the sheet, and an empty row at the end."""
    head, body = table.lines()
    if table.title:
        yield [(TextBox(" ".join(table.title)), "title")]
    for line in head:
        yield [(TextBox(text), "label") for box in line for text in box.spread()]
    for line in body:
        yield [(box, "label" if at < table.stubs else "plain") for at, box in enumerate(line)]
    yield []


# Workbooks of text


def check_sheet(height: int, width: int, longest_text: int = 0) -> None:
    if height > _MOST_ROWS or width > _MOST_COLUMNS or longest_text > _MOST_LETTERS:
        raise _overflow_error()


def _overflow_error() -> UsageError:
    return UsageError(
        f"a sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns, "
        f"and a cell {_MOST_LETTERS:,} characters",
        _WHAT_FITS,
    )


@contextmanager
def new_workbook(stream: BinaryIO) -> Iterator[Workbook]:
    """A workbook whose rows wait on the disk. It goes to `stream` only if it is finished."""
    with TemporaryDirectory() as folder:
        file = os.path.join(folder, "book.xlsx")
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        try:
            with Workbook(file, options) as book:
                book.set_properties({"created": _CREATED})
                yield book
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError, such as a full disk.
        with open(file, "rb") as finished:
            copyfileobj(finished, stream)


class TextSheet:
    """A sheet whose cells are all text. It is filled from the top, a row at a time."""

    def __init__(self, book: Workbook, name: str, widths: list[int]) -> None:
        self._sheet = book.add_worksheet(name)
        self._formats = {style: book.add_format(_STYLES[style] | _AS_TEXT) for style in _STYLES}
        self._height, self._width = 0, len(widths)
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)

    def add_row(self, cells: Iterable[tuple[str, CellStyle]]) -> None:
        """Add a row of texts, each with its style. An empty text gets no cell."""
        for column, (text, style) in enumerate(cells):
            if text and self._write(column, text, self._formats[style]) < 0:
                raise _overflow_error()
        self._height += 1

    def add_filters(self) -> None:
        """Make the first row a header that stays in view, and that filters the rows so far."""
        self._sheet.freeze_panes(1, 0)
        self._sheet.autofilter(0, 0, self._height - 1, self._width - 1)

    def _write(self, column: int, text: str, cell_format: object) -> int:
        """Write one cell, and give XlsxWriter's status, which is negative past a limit."""
        status: int
        runs = _runs_of(text) if "_" in text else ()
        if len(runs) > 1:
            formatted = [item for run in runs for item in (cell_format, run)]
            status = self._sheet.write_rich_string(self._height, column, *formatted, cell_format)
        else:
            status = self._sheet.write_string(self._height, column, text, cell_format)
        return status


def _runs_of(text: str) -> list[str]:
    """The runs of a text, which hold nothing like a code.

    Runs are safer than XlsxWriter's escape, which misses codes that overlap, and which openpyxl
    does not undo. But XlsxWriter cannot write a control character in a run.
    """
    if not _CONTROL.search(text):
        return _INSIDE_A_CODE.split(text)
    if _OVERLAPPING_CODES.search(text):
        raise UsageError(f"a workbook cannot hold the text {text!r}", "write csv")
    return [text]
