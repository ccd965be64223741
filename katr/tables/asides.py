"""What a table holds besides its data.

An *aside* is a row or a column that cannot be data, such as a comment or a row of sums. It is left
out. Only marks and structure decide, as any word may be a word of the language. A cell that a
spreadsheet has spoilt, by a failed formula or by making it a date, is an error.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator

from katr.errors import Diagnostic, InputError, Warn
from katr.tables._packing import PackedRows
from katr.tables.rows import Row, Table, cell_name

MARK_A_NOTE = "if it is a note, put % and a space before it"

_NOTES_HEADINGS = ("gloss", "note", "notes", "comment", "comments")
_SIGNED_WORD = re.compile(r"[%#]\w\S*")
_SENTENCE = re.compile(r"(?s).+: .+|.+ .+[.!?]|.+[。！？]")
# What a chat or a web page leaves around a table that is copied from it.
_FENCE = "```"

UNSAVED_FORMULA = "#NO-RESULT!"
"""What the reader of workbooks puts for a formula whose result is not in the file."""

_MOST_ERRORS = 20
# Spreadsheets translate these, but keep their shape: #NAME?, #¡VALOR!, #ДЕЛ/0!, #N/A, #Н/Д.
_ERROR_SHAPE = re.compile(r"#[¡¿]?\w[\w/.-]+ ?[!?]|#\w/\w")
_OTHER_ERRORS = re.compile(r"#NV|#SAKNAS|#YOK|#HIÁNYZIK|#GETTING_DATA|(Err|Fehler):[57][0-9][0-9]")


def is_marked(cell: str) -> bool:
    return cell.startswith(("%", "#")) and not is_error_value(cell)


def is_notes_heading(heading: str) -> bool:
    return heading.casefold() in _NOTES_HEADINGS or is_marked(heading)


def is_comment(row: Row) -> bool:
    """A comment of several cells starts with `%` and a space, as `%age` is a word."""
    first, *others = row.filled
    return (
        bool(re.match(r"%+\s", first)) if others else is_marked(first) or first.startswith(_FENCE)
    )


def is_row_numbers(cells: Iterable[str]) -> bool:
    """Whether these are the row numbers of pandas or R, in a first column with no heading."""
    return all(map(str.isdecimal, cells))


def data_rows(
    table: Table,
    start: int,
    header: Row | None,
    warn: Warn,
    is_data: Callable[[Row], bool] = lambda _: False,
) -> PackedRows[Row]:
    """The rows from `start` on, without comments, repeated headers, footnotes and a row of sums.

    A comment or a footnote stays if it `is_data`.
    """
    rows, headings = table.packed, header.cells if header else ()
    suspects = ((at, rows.row(at)) for at in rows.unusual(start, headings))
    left_out = [
        at
        for at, row in suspects
        if row.cells == headings or (is_comment(row) and not is_data(row))
    ]
    body = rows.without([*range(start), *left_out])
    asides = {at: "a footnote" for at in _footnotes(body) if not is_data(body.row(at))}
    last = len(body) - len(asides) - 1
    while last > 0 and len(filled := body.row(last).filled) == 1 and _number(filled[0]) is None:
        last -= 1
    if last > 1 and _is_sums(body, last):
        asides[last] = "a row of sums"
    for at, kind in sorted(asides.items()):
        note_left_out(table.name, body.row(at), kind, warn)
    return body.without(sorted(asides)) if asides else body


def is_lone_word(row: Row) -> bool:
    """Whether a row has only a word. In a wide table, that is one whose forms are unknown."""
    first, *others = row.filled
    return not others and (not is_comment(row) or bool(_SIGNED_WORD.fullmatch(first)))


def note_left_out(name: str, row: Row, kind: str, warn: Warn) -> None:
    message = f"row {row.number} is left out as {kind}: {', '.join(row.filled)[:60]!r}"
    warn(Diagnostic("note", "table", message, name, row.number))


def _footnotes(rows: PackedRows[Row]) -> Iterator[int]:
    """The places of the sentences that end a table, each alone in its row."""
    for at in range(len(rows) - 1, 0, -1):
        first, *others = rows.row(at).filled
        if others or not _SENTENCE.fullmatch(first):
            return
        yield at


def _is_sums(rows: PackedRows[Row], last: int) -> bool:
    """Whether the last row has a label, and else only the sums or counts of the cells above it."""
    amounts = _amounts(rows.row(last))
    # In a table of numerals, the numbers are forms.
    if not amounts or all(_amounts(rows.row(at)) for at in range(last)):
        return False
    for column, amount in amounts.items():
        above = [cell for cell in rows.column(column)[:last] if cell]
        numbers = [number for number in map(_number, above) if number is not None]
        if not any(
            math.isclose(amount, n) for n in ([sum(numbers)] if numbers else [len(above), last])
        ):
            return False
    return True


def _amounts(row: Row) -> dict[int, float]:
    """The numbers of a row by column. There are none if a word follows its first cell."""
    numbers = {at: _number(cell) for at, cell in enumerate(row.cells) if cell}
    if None in list(numbers.values())[1:]:
        return {}
    return {at: number for at, number in numbers.items() if number is not None}


def _number(cell: str) -> float | None:
    digits = re.sub(r"[\s'’]|%$", "", cell).replace(",", ".")
    return float(digits) if re.fullmatch(r"-?\d+(\.\d+)?", digits) else None


def is_error_value(cell: str) -> bool:
    return bool((_ERROR_SHAPE.fullmatch(cell) and cell.isupper()) or _OTHER_ERRORS.fullmatch(cell))


def error_values(rows: PackedRows[Row], columns: Collection[int]) -> Iterator[tuple[Row, int]]:
    """The row and the column of each error value."""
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
        raise InputError(
            _spoilt_cell(table.name, row, at, header) for row, at in found[:_MOST_ERRORS]
        )


def _spoilt_cell(name: str, row: Row, column: int, header: Row | None) -> Diagnostic:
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
    return Diagnostic("error", "error-cell", message, name, row.number, column + 1, hint=hint)
