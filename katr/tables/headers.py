"""Parting a table into its header and its rows of data."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from katr.errors import Warn, input_error
from katr.tables._packing import PackedRows
from katr.tables.asides import is_comment, is_notes_heading, without_asides
from katr.tables.error_values import refuse_error_values
from katr.tables.rows import Row, Table
from katr.text.wording import counted

ONE_COLUMN = "there is no table with two or more columns"
_ONE_COLUMN_HINT = (
    "it needs a column of names and one for each cell, under a row such as lemma,sg,pl"
)
_SAMPLE_ROWS = 50


def find_header(rows: Sequence[Row], is_header: Callable[[Row], bool] | None = None) -> int:
    """The place of the header, below any titles. `rows` must not be empty.

    It is the first row that `is_header` accepts or, failing that, the first that fills more than
    half of the table's width.
    """
    top = rows[:_SAMPLE_ROWS]
    filled = [len(row.filled) for row in top]
    accepted = [at for at, row in enumerate(top) if is_header and is_header(row)]
    wide = [at for at, count in enumerate(filled) if 2 * count > max(filled)]
    return (accepted or wide)[0]


class Parts(NamedTuple):
    titles: list[Row]
    header: Row
    body: PackedRows[Row]


def split_table(
    table: Table,
    warn: Warn,
    *,
    is_header: Callable[[Row], bool] | None = None,
    is_unread: Callable[[str], bool] = is_comment,
    keep: Callable[[Row], bool] | None = None,
    allowed: Collection[str] = (),
) -> Parts:
    """The header, and the rows below it without repeated headers, totals and remarks.

    An error value is refused, unless it is `allowed`, its row starts with `%`, or its column's
    heading `is_unread`. `keep` accepts rows that only look like remarks.
    """
    top = table.top(_SAMPLE_ROWS)
    if not top:
        raise input_error("bad-table", "the table is empty", table.name)
    at = find_header(top, is_header)
    header = top[at]
    refuse_error_values(table.name, [header], range(header.width))
    unusual = {
        place: table.packed.row(place) for place in table.packed.unusual(at + 1, header.cells)
    }
    below = [row for row in unusual.values() if row.cells != header.cells]
    rows = without_asides(table.name, below, warn, keep)
    columns = [column for column in range(header.width) if not is_unread(header.cells[column])]
    read = (row for row in rows if not row.cells[0].startswith("%"))
    refuse_error_values(table.name, read, columns, header, allowed)
    kept = set(rows)
    left_out = [place for place, row in unusual.items() if row not in kept]
    return Parts(top[:at], header, table.packed.without([*range(at + 1), *left_out]))


def split_wide_table(
    table: Table,
    warn: Warn,
    *,
    ignored: Collection[str] = (),
    keep: Callable[[Row], bool] | None = None,
    allowed: Collection[str] = (),
) -> tuple[Row, list[Row]]:
    """`split_table` for a table of lexemes or classes by cells, which may have columns of notes."""
    if not any(len(row.filled) > 1 for row in table.top(_SAMPLE_ROWS)):
        raise input_error("table", ONE_COLUMN, table.name, 0, _ONE_COLUMN_HINT)

    def is_unread(heading: str) -> bool:
        return heading in ignored or is_notes_heading(heading)

    _, header, body = split_table(table, warn, is_unread=is_unread, keep=keep, allowed=allowed)
    return header, body.rows()


def uneven_row(row: Row, width: int) -> str:
    """The message for a row that is shorter or longer than its header."""
    cells = max(row.width, min(len(row.cells), width))
    return f"this row has {counted(cells, 'cell')} for {counted(width, 'column')}"
