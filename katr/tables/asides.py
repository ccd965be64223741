"""Leaving out the rows and columns of a table that cannot be its data.

Only marks and structure decide. Whatever word a row holds, it may be a word of the language.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator

from katr.errors import Diagnostic, Warn
from katr.tables._packing import PackedRows
from katr.tables.error_values import is_error_value
from katr.tables.rows import Row, Table

MARK_A_NOTE = "if it is a note, put % and a space before it"

_NOTES_HEADINGS = ("gloss", "note", "notes", "comment", "comments")
_SIGNED_WORD = re.compile(r"[%#]\w\S*")
_SENTENCE = re.compile(r"(?s).+: .+|.+ .+[.!?]|.+[。！？]")
# What a chat or a web page leaves around a table that is copied from it.
_FENCE = "```"


def is_marked(cell: str) -> bool:
    return cell.startswith(("%", "#")) and not is_error_value(cell)


def is_notes_heading(heading: str) -> bool:
    return heading.casefold() in _NOTES_HEADINGS or is_marked(heading)


def is_comment(row: Row) -> bool:
    """`%age` and `#hashtag` are words, so a row of several cells needs `%` and a space."""
    first, *others = row.filled
    return (
        bool(re.match(r"%+\s", first)) if others else is_marked(first) or first.startswith(_FENCE)
    )


def is_row_numbers(cells: Iterable[str]) -> bool:
    """pandas and R write these in a first column that has no heading."""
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
    """In a wide table, a word may stand alone in its row, as its forms may be unknown."""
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
    """Whether the row has a label, and else only the sums or counts of the cells above it."""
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
