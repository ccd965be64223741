"""The cells of an xlsx, ods or xls workbook, as the text that the sheet shows.

The library calamine reads the values. A merged range has its text in one cell only, so that text
is then given to the others.
"""

from __future__ import annotations

import datetime
import io
from collections.abc import Iterable, Sequence

from katr.errors import KatrError, input_error
from katr.extras import needs_extra
from katr.features.tags import is_gloss
from katr.limits import Limits
from katr.tables.archives import check_size, open_archive
from katr.tables.asides import is_error_value, is_marked
from katr.tables.codec import FORMS_SHEET, TABLES_SHEET
from katr.tables.headers import stacked_heading
from katr.tables.outlines import Merge, SheetOutline, XlsxOutlines, ods_outlines
from katr.tables.rows import Table, cell_text, column_letters, trimmed_table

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
    outlines = _outlines(name, data, limits)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ]
    if titles[:2] == [TABLES_SHEET, FORMS_SHEET]:
        del titles[0]
    tables, is_ods = {}, isinstance(outlines, dict)
    for title in (title for title in titles if not is_marked(title)):
        outline = outlines[title] if outlines else SheetOutline()
        _check_sheet(outline, title, name, limits)
        sheet = book.get_sheet_by_name(title, load_merged_cells=not is_ods)
        if not is_ods:
            outline.merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges]
        if sheet.end:
            outline.reach(*sheet.end)
            _check_sheet(outline, title, name, limits)
        tables[title] = _table(name, sheet, outline)
    return tables


def _outlines(
    name: str, data: bytes, limits: Limits
) -> XlsxOutlines | dict[str, SheetOutline] | None:
    """The outlines by title. An xls file has none, and its sheets cannot be very large."""
    if not data.startswith(b"PK"):
        return None
    archive = open_archive(name, data, limits)
    members = set(map(str.lower, archive.namelist()))
    if "xl/workbook.xml" in members:
        return XlsxOutlines(archive)
    if "content.xml" not in members:
        raise ValueError("it is another kind of zip file")
    outlines = ods_outlines(archive)
    # Of an ods file, calamine reads every sheet as it opens it.
    for title, outline in outlines.items():
        _check_sheet(outline, title, name, limits)
    return outlines


def _check_sheet(outline: SheetOutline, title: str, name: str, limits: Limits) -> None:
    corner = f"{column_letters(max(outline.width - 1, 0))}{outline.height}"
    check_size(outline.size, f"the sheet {title!r}, which reaches {corner},", name, limits)


def _table(name: str, sheet: CalamineSheet, outline: SheetOutline) -> Table:
    grid = [[""] * outline.width for _ in range(outline.height)]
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
    for (row, column), text in outline.texts.items():
        grid[row][column] = cell_text(text)
    _unmerge(grid, outline.merges)
    return trimmed_table(name, enumerate(grid, 1))._replace(dates=dates)


def _unmerge(grid: list[list[str]], merges: Iterable[Merge]) -> None:
    """Fill the merged cells of a rectangular grid, and join a header of several rows into one."""
    first = last = next((at for at, row in enumerate(grid) if _count(row) > 1), 0)
    columns = range(len(grid[0]) if grid else 0)
    stub = next((at for at in columns if any(row[at] for row in grid[first:])), 0)
    spread = [merge for merge in merges if _is_data(merge, grid, stub)]
    across = {merge.top for merge in spread if merge.left < merge.right}
    while last in across and last + 1 < len(grid) and _share_a_stub(grid[first], grid[last + 1]):
        last += 1
    if last > first and _stands_alone(grid[first], grid[last]):
        spread = [merge for merge in spread if merge.top >= last]
        last = first
    for top, left, bottom, right in spread:
        for row in grid[top : bottom + 1]:
            row[left : right + 1] = [grid[top][left]] * len(row[left : right + 1])
    if last > first:
        stacks = zip(*grid[first : last + 1], strict=True)
        header = list(map(stacked_heading, stacks))
        grid[first : last + 1] = [*([""] * len(header) for _ in range(first, last)), header]


def _is_data(merge: Merge, grid: list[list[str]], stub: int) -> bool:
    """A title or a remark across the table stays one cell, or it would pass for a full row."""
    if merge.top >= len(grid) or not any(grid[merge.top][merge.left : merge.left + 1]):
        return False
    return merge.left == merge.right or (merge.left > stub and _count(grid[merge.top]) > 1)


def _count(row: list[str]) -> int:
    return len(row) - row.count("")


def _share_a_stub(upper: list[str], lower: list[str]) -> bool:
    """Whether only one of two rows heads the first column, as in a header of two rows."""
    above, below = next(pair for pair in zip(upper, lower, strict=True) if any(pair))
    return _count(lower) > 1 and not (above and below)


def _stands_alone(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row is a whole header, so that the labels above it add nothing."""
    covers = all(below or not above for above, below in zip(upper, lower, strict=True))
    return covers and len(set(lower) - {""}) == _count(lower)
