"""Paradigms as a workbook: one sheet of tables, and one that lists the forms for filtering."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, BinaryIO

from katr.errors import UsageError
from katr.extras import needs_extra
from katr.formats.grids import Arrangement, sheet
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET
from katr.text.display import printable

if TYPE_CHECKING:
    from katr.formats.request import Request

with needs_extra("xlsx", "writing a workbook"):
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill

_MAX_ROWS, _MAX_COLUMNS, _MAX_LETTERS = 1_048_576, 16_384, 32_767
_STYLES: dict[str, dict[str, object]] = {
    "lexeme": {"font": Font(bold=True, size=14)},
    "title": {"font": Font(bold=True)},
    "label": {"font": Font(italic=True, color="555555")},
    "syncretic": {"fill": PatternFill("solid", fgColor="FBF1DE")},
    "form": {},
}


class _Sheet:
    def __init__(self, book: Workbook, title: str, widths: list[int]) -> None:
        self.sheet: Any = book.create_sheet(title)
        self.rows = 0
        for place, width in enumerate(widths):
            self.sheet.column_dimensions[chr(ord("A") + place)].width = width

    def add(self, *cells: tuple[str, str]) -> None:
        """Add a row of (text, style) pairs."""
        self.rows += 1
        longest = max((len(text) for text, _ in cells), default=0)
        if self.rows > _MAX_ROWS or len(cells) > _MAX_COLUMNS or longest > _MAX_LETTERS:
            raise UsageError(
                f"a sheet holds at most {_MAX_ROWS:,} rows and {_MAX_COLUMNS:,} columns, and a "
                f"cell {_MAX_LETTERS:,} characters; name fewer nodes, or write csv"
            )
        self.sheet.append([self._cell(text, style) if text else None for text, style in cells])

    def _cell(self, text: str, style: str) -> Any:
        cell = WriteOnlyCell(self.sheet, printable(text))
        # Otherwise "=ne" would be a formula, and "007" a number once it is edited.
        cell.data_type = "s"
        cell.number_format = "@"
        for name, value in _STYLES[style].items():
            setattr(cell, name, value)
        return cell


def write_xlsx(request: Request, stream: BinaryIO) -> None:
    paradigms = request.paradigms()
    book = Workbook(write_only=True)
    tables = _Sheet(book, TABLES_SHEET, [20] * 26)
    forms = _Sheet(book, FORMS_SHEET, [20, 50, 30])
    forms.sheet.freeze_panes = "A2"
    forms.add(("node", "title"), ("path", "title"), ("form", "title"))
    try:
        for paradigm in paradigms:
            _add_paradigm(paradigm, tables, forms)
    except BaseException:
        # A sheet that is left open prints a traceback as it is collected.
        for each in (tables, forms):
            with suppress(Exception):
                each.sheet.close()
        raise
    forms.sheet.auto_filter.ref = f"A1:C{forms.rows}"
    book.save(stream)


def _add_paradigm(paradigm: Arrangement, tables: _Sheet, forms: _Sheet) -> None:
    tables.add((paradigm.lexeme, "lexeme"))
    for grid in paradigm.grids:
        table = sheet(grid)
        if grid.title:
            tables.add((" ".join(grid.title), "title"))
        for line in table.head:
            tables.add(*((text, "label") for b in line for text in [b.text] + [""] * (b.span - 1)))
        for line in table.body:
            labels = [(box.text, "label") for box in line[: table.stubs]]
            shown = [
                (box.text, "syncretic" if box.cell and box.cell.syncretic else "form")
                for box in line[table.stubs :]
            ]
            tables.add(*labels, *shown)
        tables.add()
        for cell in filter(None, (cell for row in grid.cells for cell in row)):
            texts = paradigm.lexeme, " ".join(cell.path), cell.form
            forms.add(*((text, "form") for text in texts))
