"""A table's rows, whatever they were read from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

_SAMPLE_ROWS = 50


class Row(NamedTuple):
    """`number` is the line or sheet row, from 1. `cells` are trimmed and in NFC."""

    number: int
    cells: tuple[str, ...]


def split_header(
    rows: Sequence[Row], is_header: Callable[[Row], bool] | None = None
) -> tuple[Row, list[Row]]:
    """The header and the rows below it, without any title above. `rows` must not be empty.

    The header is the first row that `is_header` accepts or, failing that, the first that fills
    more than half of the table's width.
    """
    top = rows[:_SAMPLE_ROWS]
    filled = [sum(map(bool, row.cells)) for row in top]
    accepted = [index for index, row in enumerate(top) if is_header and is_header(row)]
    wide = [index for index, count in enumerate(filled) if 2 * count > max(filled)]
    index = (accepted or wide)[0]
    return rows[index], list(rows[index + 1 :])


def column_letters(index: int) -> str:
    """What a spreadsheet calls the column at `index`: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
