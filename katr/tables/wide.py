"""Wide tables, which have a lexeme or a class on each row and a column for each cell."""

from __future__ import annotations

from collections.abc import Callable

from katr.errors import Diagnostic, Warn, input_error
from katr.tables._packing import PackedRows
from katr.tables.asides import data_rows, is_lone_word, is_marked, is_row_numbers
from katr.tables.headers import (
    TOP_ROWS,
    Advice,
    IsCell,
    note_titles,
    refuse_second_header,
    wide_header,
)
from katr.tables.rows import Row, Table, column_letters
from katr.text.wording import counted, some_of

ONE_COLUMN = "one-column"
"""The code of the error for a table that is only a list."""


def split_wide_table(
    table: Table,
    warn: Warn,
    is_cell: IsCell,
    advice: Advice,
    *,
    has_header: bool = False,
    is_data: Callable[[Row], bool] = is_lone_word,
) -> tuple[Row, PackedRows[Row]]:
    """The header and the rows of data. `headers.wide_header` explains the arguments."""
    top = table.top(TOP_ROWS)
    header = wide_header(table.name, top, is_cell, advice, has_header=has_header)
    if not header:
        hint = "it needs a column of names and one for each cell, under a row such as lemma,sg,pl"
        message = "there is no table with two or more columns"
        raise input_error(ONE_COLUMN, message, table.name, 0, hint)
    at = [row.number for row in top].index(header.number)
    if header == top[at]:
        note_titles(table.name, top[:at], warn)
    body = data_rows(table, at + 1, top[at], warn, is_data)
    refuse_second_header(table.name, header, body.rows(), is_cell)
    for row in body.rows():
        counts = (row.cells[0].count(sign) for sign in "\t,;|")
        if len(row.cells) == 1 and len(header.cells) - 1 in counts:
            message = "this row separates its cells with another sign than the header does"
            raise input_error("table", message, table.name, row.number)
    return header, body


def used_columns(name: str, header: Row, rows: list[Row], is_cell: IsCell) -> list[int]:
    """The columns that have a heading. The first may lack one, but no other that has a text."""
    used = [
        at
        for at in range(max(row.width for row in (header, *rows)))
        if header.cell(at) or any(row.cell(at) for row in rows)
    ]
    for at in used[1:]:
        if not header.cell(at):
            row = next(row for row in rows if row.cell(at))
            message = f"column {column_letters(at)} has {row.cell(at)!r}, but no heading"
            hint = f"name its cell in row {header.number}, or head it with % if it holds notes"
            hint += "; a text with a comma needs quotes" * (at >= len(header.cells))
            raise input_error("table", message, name, row.number, hint)
    headings = [header.cell(at) for at in used if not is_marked(header.cell(at))]
    if twice := next((each for each in headings if headings.count(each) > 1), None):
        hint = "if the header has two rows, write both parts in one cell, as in 'sg nom'"
        raise input_error("table", f"column {twice!r} is named twice", name, header.number, hint)
    first, *others = used
    is_index = not header.cell(first) and is_row_numbers(row.cell(first) for row in rows)
    return others if is_index and len(others) > 1 and not is_cell(header.cell(others[0])) else used


def note_column(name: str, header: Row, column: int, warn: Warn) -> None:
    """Say that a column of notes is left out, unless its heading asks for that."""
    if not is_marked(heading := header.cells[column]):
        message, hint = f"column {heading!r} is left out", "if it holds forms, give it another name"
        warn(Diagnostic("note", "table", message, name, header.number, hint=hint))


def header_text(header: Row) -> str:
    """For a summary, so that the user sees if a row of data was taken for the header."""
    return f"{some_of(header.filled, 4)}{f' (row {header.number})' if header.number else ''}"


def uneven_row(row: Row, width: int) -> str:
    """The message for a row that is shorter or longer than its header."""
    cells = max(row.width, min(len(row.cells), width))
    return f"this row has {counted(cells, 'cell')} for {counted(width, 'column')}"
