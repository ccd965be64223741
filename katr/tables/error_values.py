"""The values that a spreadsheet leaves where a formula failed, which must not become words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from katr.errors import Diagnostic, InputError
from katr.tables.rows import Row, cell_name

UNSAVED_FORMULA = "#NO-RESULT!"
"""What the reader of workbooks puts for a formula whose result is not in the file."""

_MOST_ERRORS = 20
# Spreadsheets translate these, but keep their shape: #NAME?, #¡VALOR!, #ДЕЛ/0!, #N/A, #Н/Д.
_SHAPE = re.compile(r"#[¡¿]?\w[\w/.-]+ ?[!?]|#\w/\w")
_OTHERS = re.compile(r"#NV|#SAKNAS|#YOK|#HIÁNYZIK|#GETTING_DATA|(Err|Fehler):[57][0-9][0-9]")


def is_error_value(cell: str) -> bool:
    return bool((_SHAPE.fullmatch(cell) and cell.isupper()) or _OTHERS.fullmatch(cell))


def error_values(rows: Iterable[Row], columns: Collection[int]) -> Iterator[tuple[Row, int]]:
    """The row and the column of each."""
    suspects = (row for row in rows if "#" in (text := "".join(row.cells)) or "r:" in text)
    return ((row, at) for row in suspects for at in columns if is_error_value(row.cell(at)))


def refuse_error_values(
    name: str,
    rows: Iterable[Row],
    columns: Collection[int],
    header: Row | None = None,
    allowed: Collection[str] = (),
) -> None:
    """Raise `InputError` if the columns hold any, other than those `allowed` as marks."""
    found = (
        _finding(name, row, column, header)
        for row, column in error_values(rows, columns)
        if row.cell(column) not in allowed
    )
    if findings := list(islice(found, _MOST_ERRORS)):
        raise InputError(findings)


def _finding(name: str, row: Row, column: int, header: Row | None) -> Diagnostic:
    if row.cells[column] == UNSAVED_FORMULA:
        fault = "this formula has no saved result"
        hint = "open the workbook in a spreadsheet, recalculate it and save it"
    else:
        fault = f"{row.cells[column]} is a spreadsheet's error value"
        hint = "mend the formula, or empty the cell"
    message = f"{cell_name(row, column, header)}: {fault}"
    return Diagnostic("error", "error-cell", message, name, row.number, hint=hint)
