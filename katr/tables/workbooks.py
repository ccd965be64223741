"""The cells of an xlsx, ods or xls workbook, as text."""

from __future__ import annotations

import datetime
import io
from collections.abc import Sequence

from katr.errors import KatrError, input_error
from katr.extras import needs_extra
from katr.features.tags import is_gloss
from katr.limits import Limits
from katr.tables.archives import check_size, open_archive
from katr.tables.asides import is_marked
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET
from katr.tables.error_values import is_error_value
from katr.tables.merges import Merge, unmerge
from katr.tables.rows import Table, cell_text, column_letters, trimmed_table
from katr.tables.surveys import Survey, XlsxSurveyor, survey_ods

with needs_extra("xlsx", "reading a workbook"):
    from python_calamine import (
        CalamineSheet,
        CalamineWorkbook,
        CellError,
        SheetTypeEnum,
        SheetVisibleEnum,
    )

_MOMENTS = (datetime.date, datetime.time, datetime.timedelta)
_UNKNOWN_ERROR = "#ERROR!"


def workbook_tables(name: str, data: bytes, limits: Limits) -> list[Table]:
    """A table for each visible sheet, except covers and those marked `%`.

    If there are several, the name of each is the file's and the sheet's.
    """
    try:
        sheets = _read_sheets(name, data, limits)
    except (KatrError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # Damage raises almost anything, and a Rust panic is no `Exception`.
        message = f"this is not a readable xlsx, ods or xls workbook: {error}"
        hint = "save it as .xlsx or CSV, without a password"
        raise input_error("bad-table", message, name, hint=hint) from error
    filled = {title: table for title, table in sheets.items() if table.rows}
    wide = {title: table for title, table in filled.items() if not _is_cover(table)}
    if len(wide) > 1:
        return [table._replace(name=f"{name}[{title}]") for title, table in wide.items()]
    return [next(iter((wide or filled).values()), trimmed_table(name, ()))]


def _is_cover(table: Table) -> bool:
    """Whether a sheet has only one column, and that is not headed by a cell."""
    heading = table.rows[0].filled[0]
    is_headed = len(table.rows) > 1 and all(map(is_gloss, heading.split()))
    return not is_headed and all(len(row.filled) == 1 for row in table.rows)


def _read_sheets(name: str, data: bytes, limits: Limits) -> dict[str, Table]:
    surveys = _surveys(name, data, limits)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ]
    if titles[:2] == [TABLES_SHEET, FORMS_SHEET]:
        del titles[0]
    tables, is_ods = {}, isinstance(surveys, dict)
    for title in (title for title in titles if not is_marked(title)):
        survey = surveys[title] if surveys else Survey()
        _check_sheet(survey, title, name, limits)
        sheet = book.get_sheet_by_name(title, load_merged_cells=not is_ods)
        if not is_ods:
            survey.merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges]
        if sheet.end:
            survey.reach(*sheet.end)
            _check_sheet(survey, title, name, limits)
        tables[title] = _table(name, sheet, survey)
    return tables


def _surveys(name: str, data: bytes, limits: Limits) -> XlsxSurveyor | dict[str, Survey] | None:
    """None for an xls file, which is no zip file, and whose sheets cannot be very large."""
    if not data.startswith(b"PK"):
        return None
    archive = open_archive(name, data, limits)
    members = set(map(str.lower, archive.namelist()))
    if "xl/workbook.xml" in members:
        return XlsxSurveyor(archive)
    if "content.xml" not in members:
        raise ValueError("it is another kind of zip file")
    surveys = survey_ods(archive)
    # Of an ods file, calamine reads every sheet as it opens it.
    for title, survey in surveys.items():
        _check_sheet(survey, title, name, limits)
    return surveys


def _check_sheet(survey: Survey, title: str, name: str, limits: Limits) -> None:
    corner = f"{column_letters(max(survey.width - 1, 0))}{survey.height}"
    check_size(survey.size, f"the sheet {title!r}, which reaches {corner},", name, limits)


def _table(name: str, sheet: CalamineSheet, survey: Survey) -> Table:
    grid = [[""] * survey.width for _ in range(survey.height)]
    dates = []
    rows: Sequence[Sequence[object]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, CellError):
                grid[row][column] = value.value if is_error_value(value.value) else _UNKNOWN_ERROR
            elif value != "":
                grid[row][column] = cell_text(value)
                if isinstance(value, _MOMENTS):
                    dates.append((row + 1, column))
    for (row, column), text in survey.texts.items():
        grid[row][column] = cell_text(text)
    unmerge(grid, survey.merges)
    return trimmed_table(name, enumerate(grid, 1))._replace(dates=dates)
