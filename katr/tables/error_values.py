"""A spreadsheet's failed formulas and its dates, which must not become words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from katr.errors import Diagnostic, InputError
from katr.tables._packing import PackedRows
from katr.tables.rows import Row, Table, cell_name

UNSAVED_FORMULA = "#NO-RESULT!"
"""What the reader of workbooks puts for a formula whose result is not in the file."""

_MOST_ERRORS = 20
# Spreadsheets translate these, but keep their shape: #NAME?, #¡VALOR!, #ДЕЛ/0!, #N/A, #Н/Д.
_SHAPE = re.compile(r"#[¡¿]?\w[\w/.-]+ ?[!?]|#\w/\w")
_OTHERS = re.compile(r"#NV|#SAKNAS|#YOK|#HIÁNYZIK|#GETTING_DATA|(Err|Fehler):[57][0-9][0-9]")


def is_error_value(cell: str) -> bool:
    return bool((_SHAPE.fullmatch(cell) and cell.isupper()) or _OTHERS.fullmatch(cell))


def error_values(rows: PackedRows[Row], columns: Collection[int]) -> Iterator[tuple[Row, int]]:
    """The row and the column of each."""
    suspects = map(rows.row, rows.unusual(0, ()))
    return ((row, at) for row in suspects for at in columns if is_error_value(row.cell(at)))


def refuse_error_values(
    table: Table,
    rows: PackedRows[Row],
    columns: Collection[int],
    header: Row | None = None,
    allowed: Collection[str] = (),
) -> None:
    """Raise `InputError` if the columns hold a date, or an error value that is not `allowed`."""
    found = [(row, at) for row, at in error_values(rows, columns) if row.cell(at) not in allowed]
    dates = {(number, at) for number, at in table.dates if at in columns}
    if dates:
        found += [(row, at) for row in rows.rows() for at in columns if (row.number, at) in dates]
    if found:
        raise InputError(_finding(table.name, *each, header) for each in found[:_MOST_ERRORS])


def _finding(name: str, row: Row, column: int, header: Row | None) -> Diagnostic:
    text = row.cells[column]
    if text == UNSAVED_FORMULA:
        fault = "this formula has no saved result"
        hint = "open the workbook in a spreadsheet, recalculate it and save it"
    elif is_error_value(text):
        fault = f"{text} is a spreadsheet's error value"
        hint = "mend the formula, or empty the cell"
    else:
        fault = f"the spreadsheet has made this the date or time {text}"
        hint = "format the column as Text and type it again, or put % before the heading of notes"
    message = f"{cell_name(row, column, header)}: {fault}"
    return Diagnostic("error", "error-cell", message, name, row.number, hint=hint)
