"""A table and its rows, whatever they were read from.

Every cell is text. Rows keep their numbers, so that a message can point into the user's file.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from katr import stages
from katr.tables._packing import PackedRows
from katr.text.characters import BIDI, in_nfc

# White space, and the invisible marks that come with text pasted from other programs.
PADDING = " \t\n\r\xa0\u2007\u2009\u202f\u3000\u200b" + BIDI
# Between two reports of progress.
_ROWS_AT_ONCE = 50_000


class Row(NamedTuple):
    """A row. `number` counts lines from 1. `cells` start at column A, trimmed and in NFC."""

    number: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """The text in a column, which is empty if the row does not reach it."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


class Table(NamedTuple):
    """A table has the rows that are not blank. Those of a text file may differ in length."""

    name: str
    packed: PackedRows[Row]
    untrimmed: Mapping[int, Sequence[str]]
    """The rows that had padding, as they were written, by number."""
    plain_tsv: str = ""
    """The text of a TSV file with quotes, apostrophes or backslashes, which may all be letters."""
    delimiter: str = ""
    """The sign between the cells of a CSV or TSV file."""
    is_verbatim: bool = False
    """Whether its quotation marks were read as letters."""
    dates: Sequence[tuple[int, int]] = ()
    """The row's number and the column of each cell that a spreadsheet keeps as a date or time."""

    @property
    def is_tsv(self) -> bool:
        return self.delimiter == "\t"

    @property
    def rows(self) -> list[Row]:
        return self.packed.rows()

    def top(self, count: int) -> list[Row]:
        """The first rows, without the cost of unpacking the others."""
        return [self.packed.row(at) for at in range(min(count, len(self.packed)))]


def table_from_rows(name: str, rows: Iterable[Sequence[object]], first_number: int = 1) -> Table:
    """A table of values that are in memory. `name` stands for it in messages."""
    texts = [[cell_text(value) for value in row] for row in rows]
    width = max(map(len, texts), default=0)
    padded = (row + [""] * (width - len(row)) for row in texts)
    return trimmed_table(name, enumerate(padded, first_number))


def trimmed_table(name: str, numbered: Iterable[tuple[int, list[str]]]) -> Table:
    """A table of cells that are text in NFC already."""
    packed, rest = PackedRows(Row), iter(numbered)
    untrimmed: dict[int, Sequence[str]] = {}
    for first in rest:
        stages.report(f"reading {os.path.basename(name)}: row {first[0]:,}")
        untrimmed |= packed.fill(name, chain([first], islice(rest, _ROWS_AT_ONCE - 1)), PADDING)
    return Table(name, packed, untrimmed)


def cell_text(value: object) -> str:
    """A value as the text that was most likely typed."""
    if isinstance(value, str):
        return in_nfc(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        # Excel turns the typed words `true` and `false` into truth values.
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if hasattr(value, "isoformat"):
        return str(value.isoformat()).removesuffix("T00:00:00")
    return in_nfc(str(value))


def first_column(rows: Sequence[Row]) -> int:
    """Where a table starts, which need not be column A. `rows` must not be empty."""
    column = 0
    while not any(row.cell(column) for row in rows):
        column += 1
    return column


def column_letters(index: int) -> str:
    """What a spreadsheet calls the column at `index`: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: Row, column: int, header: Row | None = None) -> str:
    """A cell's place, for a message: `row 3, column B (parent)`."""
    heading = f" ({header.cell(column)})" if header and header.cell(column) else ""
    return f"row {row.number}, column {column_letters(column)}{heading}"
