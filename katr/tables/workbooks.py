"""The cells of an xlsx, ods or xls workbook, as text."""

from __future__ import annotations

import datetime
import io
from collections.abc import Iterator
from typing import Protocol

from katr.errors import Diagnostic, KatrError, Warn, input_error
from katr.extras import needs_extra
from katr.limits import Limits
from katr.tables.archives import check_size, open_archive
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET
from katr.tables.merges import unmerge
from katr.tables.rows import Table, cell_text, column_letters, trimmed_table
from katr.tables.surveys import Survey, XlsxSurveyor, survey_ods

_MOMENTS = (datetime.date, datetime.time, datetime.timedelta)
_Values = Iterator[tuple[int, int, object]]


class _Book(Protocol):
    titles: list[str]
    """The visible sheets."""

    def survey(self, title: str) -> Survey: ...

    def values(self, title: str) -> _Values:
        """The row, column and value of each cell that is not empty."""


def workbook_table(name: str, data: bytes, limits: Limits, warn: Warn) -> Table:
    """The first visible sheet that has a table, which a cover with one column of text is not."""
    try:
        with needs_extra("xlsx", f"reading {name}"):
            return _first_table(name, data, limits, warn)
    except (KatrError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # Damage raises almost anything, and a Rust panic is no `Exception`.
        message = f"this is not a readable xlsx, ods or xls workbook: {error}"
        hint = "save it as .xlsx or CSV, without a password"
        raise input_error("bad-table", message, name, hint=hint) from error


def _first_table(name: str, data: bytes, limits: Limits, warn: Warn) -> Table:
    book: _Book
    if data.startswith(b"PK"):
        book = _ZippedBook(name, data, limits)
    else:
        from katr.tables.xls import XlsBook

        book = XlsBook(data)
    titles = book.titles[1:] if book.titles[:2] == [TABLES_SHEET, FORMS_SHEET] else book.titles
    cover = trimmed_table(name, ())
    for at, title in enumerate(titles):
        survey = book.survey(title)
        _check_sheet(survey, title, name, limits)
        grid = _grid(book.values(title), survey, name, warn)
        table = trimmed_table(name, enumerate(grid, 1))
        if any(len(row.filled) > 1 for row in table.rows):
            if cover.rows or any(book.survey(other).size for other in titles[at + 1 :]):
                message = f"only the sheet {title!r} is read"
                warn(Diagnostic("warning", "several-sheets", message, name))
            return table
        cover = cover if cover.rows else table
    return cover


class _ZippedBook:
    """An xlsx or ods file."""

    def __init__(self, name: str, data: bytes, limits: Limits) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        archive = open_archive(name, data, limits)
        members = set(map(str.lower, archive.namelist()))
        self._surveys: XlsxSurveyor | dict[str, Survey]
        if "xl/workbook.xml" in members:
            self._surveys = XlsxSurveyor(archive)
        elif "content.xml" in members:
            self._surveys = survey_ods(archive)
            # Of an ods file, calamine reads every sheet as it opens it.
            for title, survey in self._surveys.items():
                _check_sheet(survey, title, name, limits)
        else:
            raise ValueError("it is another kind of zip file")
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.titles = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def survey(self, title: str) -> Survey:
        return self._surveys[title]

    def values(self, title: str) -> _Values:
        sheet = self._book.get_sheet_by_name(title)
        top, left = sheet.start or (0, 0)
        for row, cells in enumerate(sheet.to_python(), top):
            yield from ((row, at, cell) for at, cell in enumerate(cells, left) if cell != "")


def _check_sheet(survey: Survey, title: str, name: str, limits: Limits) -> None:
    corner = f"{column_letters(max(survey.width - 1, 0))}{survey.height}"
    check_size(survey.size, f"the sheet {title!r}, which reaches {corner},", name, limits)


def _grid(values: _Values, survey: Survey, name: str, warn: Warn) -> list[list[str]]:
    """The text of each cell from A1 on."""
    grid = [[""] * survey.width for _ in range(survey.height)]
    for row, column, value in values:
        text = grid[row][column] = cell_text(value)
        if isinstance(value, _MOMENTS):
            message = f"column {column_letters(column)} holds a date or time, read as {text}"
            hint = "if it was typed as text, format the column as Text and type it again"
            warn(Diagnostic("warning", "date-cell", message, name, row + 1, hint=hint))
    for (row, column), text in survey.faults.items():
        grid[row][column] = text
    unmerge(grid, survey.merges)
    return grid
