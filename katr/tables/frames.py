"""Tables that a Python program hands over: rows as mappings, and data frames.

No library of data frames is imported. One is known by its methods.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from katr.errors import input_error
from katr.tables.reader import TableSource
from katr.tables.rows import Table, table_from_rows


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


AnyTable: TypeAlias = TableSource | Iterable[Mapping[str, object]] | DataFrame

# How the objects that stand for a missing value print. The same words as strings are text.
_NO_VALUE = ("nan", "NaN", "<NA>", "NaT")


def table_source(value: Any, name: str = "<rows>") -> TableSource:
    """The table that a caller gave. One in memory is called `name` in messages."""
    if _is_source(value):
        source: TableSource = value
        return source
    if _is_frame(value):
        return _table(name, *_frame_contents(value))
    rows = list(value)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return _table(name, headings, ([row.get(heading) for heading in headings] for row in rows))


def table_sources(value: Any) -> list[TableSource]:
    """One table, or several."""
    if _is_source(value) or _is_frame(value):
        return [table_source(value)]
    items = list(value)
    if items and isinstance(items[0], Mapping):
        return [table_source(items)]
    names = ["<rows>"] if len(items) == 1 else [f"<rows {n + 1}>" for n in range(len(items))]
    return list(map(table_source, items, names))


def _is_source(value: object) -> bool:
    return isinstance(value, str | os.PathLike | Table)


def _is_frame(value: object) -> bool:
    return hasattr(value, "itertuples") or hasattr(value, "iter_rows")


def _frame_contents(frame: Any) -> tuple[Sequence[object], Iterable[Sequence[object]]]:
    if not hasattr(frame, "itertuples"):  # Polars
        return frame.columns, frame.iter_rows()
    # In pandas, an index that is more than the rows' numbers is data too.
    levels = frame.index.names
    if any(levels) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(
            names=[level or "name" for level in levels], allow_duplicates=True
        )
    cells = frame.astype(object).where(frame.notna(), None)
    return list(frame.columns), cells.itertuples(index=False, name=None)


def _table(name: str, headings: Sequence[object], rows: Iterable[Sequence[object]]) -> Table:
    """The rows are numbered as in a spreadsheet, where the headings are row 1."""
    lines = [list(row) for row in rows]
    # Columns that were read without a header are numbered from 0.
    if list(headings) != list(range(len(headings))):
        lines.insert(0, [_heading(heading) for heading in headings])
    for number, line in enumerate(lines, 1):
        for at, cell in enumerate(line):
            if isinstance(cell, str):
                _refuse_surrogates(name, number, cell)
            elif isinstance(cell, Iterable):
                message = f"the cell in column {headings[at]!r} has the type {type(cell).__name__}"
                raise input_error("table", message, name, number, "give a string, a number or None")
            elif str(cell) in _NO_VALUE:
                line[at] = None
    return table_from_rows(name, lines)


def _heading(heading: object) -> object:
    """A column of several levels is named by them all, as `sg nom`."""
    return " ".join(map(str, heading)).strip() if isinstance(heading, tuple) else heading


def _refuse_surrogates(name: str, number: int, cell: str) -> None:
    try:
        cell.encode()
    except UnicodeEncodeError:
        raise input_error("encoding", "a cell is not valid Unicode text", name, number) from None
