"""The cells of an xlsx, ods or xls workbook, as text."""

from __future__ import annotations

import datetime
import io
from typing import TYPE_CHECKING

from katr.errors import Diagnostic, KatrError, Warn, input_error
from katr.extras import needs_extra
from katr.limits import Limits
from katr.tables.archives import check_size, open_archive
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET
from katr.tables.merges import unmerge
from katr.tables.rows import Table, cell_text, column_letters, trimmed_table
from katr.tables.surveys import Survey, XlsxSurveyor, survey_ods, survey_xls

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def workbook_table(name: str, data: bytes, limits: Limits, warn: Warn) -> Table:
    """The first visible sheet that has a table, which a cover with one column of text is not."""
    try:
        with needs_extra("xlsx", f"reading {name}"):
            return _first_table(name, data, limits, warn)
    except (KatrError, KeyboardInterrupt, MemoryError):
        raise
    except (
        BaseException
    ) as error:  # Damage raises almost anything, and a Rust panic is no Exception.
        message = f"this is not a readable xlsx, ods or xls workbook: {error}"
        hint = "save it as .xlsx or CSV, without a password"
        raise input_error("bad-table", message, name, hint=hint) from error


def _first_table(name: str, data: bytes, limits: Limits, warn: Warn) -> Table:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    surveys = _surveys(name, data, limits)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ]
    if titles[:2] == [TABLES_SHEET, FORMS_SHEET]:
        del titles[0]
    cover = trimmed_table(name, ())
    for at, title in enumerate(titles):
        survey = surveys[title]
        _check_sheet(survey, title, name, limits)
        table = trimmed_table(
            name, enumerate(_grid(book.get_sheet_by_name(title), survey, name, warn), 1)
        )
        if any(len(row.filled) > 1 for row in table.rows):
            if cover.rows or any(surveys[other].size for other in titles[at + 1 :]):
                message = f"only the sheet {title!r} is read"
                warn(Diagnostic("warning", "several-sheets", message, name))
            return table
        cover = cover if cover.rows else table
    return cover


def _surveys(name: str, data: bytes, limits: Limits) -> XlsxSurveyor | dict[str, Survey]:
    if data.startswith(b"PK"):
        archive = open_archive(name, data, limits)
        members = set(map(str.lower, archive.namelist()))
        if "xl/workbook.xml" in members:
            return XlsxSurveyor(archive)
        if "content.xml" not in members:
            raise ValueError("it is another kind of zip file")
        surveys = survey_ods(archive)
    else:
        surveys = survey_xls(data)
    # Of these two kinds calamine reads every sheet as it opens the file.
    for title, survey in surveys.items():
        _check_sheet(survey, title, name, limits)
    return surveys


def _check_sheet(survey: Survey, title: str, name: str, limits: Limits) -> None:
    corner = f"{column_letters(max(survey.width - 1, 0))}{survey.height}"
    check_size(survey.size, f"the sheet {title!r}, which reaches {corner},", name, limits)


def _grid(sheet: CalamineSheet, survey: Survey, name: str, warn: Warn) -> list[list[str]]:
    """The text of each cell from A1 on."""
    grid = [[""] * survey.width for _ in range(survey.height)]
    top, left = sheet.start or (0, 0)
    for row, values in enumerate(sheet.to_python(), top):
        for column, value in enumerate(values, left):
            if value != "":
                text = grid[row][column] = cell_text(value)
                if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
                    message = (
                        f"column {column_letters(column)} holds a date or time, read as {text}"
                    )
                    hint = "if it was typed as text, format the column as Text and type it again"
                    warn(Diagnostic("warning", "date-cell", message, name, row + 1, hint=hint))
    for (row, column), text in survey.faults.items():
        grid[row][column] = text
    unmerge(grid, survey.merges)
    return grid
