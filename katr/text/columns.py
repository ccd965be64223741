"""Rows of text in columns, lined up for combining marks and wide letters."""

from __future__ import annotations

from collections.abc import Sequence

from katr.text.display import display_width, for_column

GAP = 2

Rows = Sequence[Sequence[str]]


def column_widths(rows: Rows) -> list[int]:
    return [max(map(display_width, column)) for column in zip(*rows, strict=True)]


def padded(row: Sequence[str], widths: Sequence[int]) -> list[str]:
    return [t + " " * (width - display_width(t)) for t, width in zip(row, widths, strict=True)]


def aligned(rows: Rows) -> list[str]:
    """The lines of a table for a file, with each cell just as it is."""
    widths = column_widths(rows)[:-1]
    return [(" " * GAP).join([*padded(row[:-1], widths), row[-1]]) for row in rows]


def table_lines(rows: Rows, *, header: Sequence[str] = ()) -> list[str]:
    """The lines of a table for a terminal, with a rule under the header if there is one."""
    shown = [list(map(for_column, row)) for row in ([header, *rows] if header else rows)]
    lines = [line.rstrip(" ") for line in aligned(shown)]
    if header:
        lines.insert(1, "─" * (sum(column_widths(shown)) + GAP * (len(header) - 1)))
    return lines


def draw_table(rows: Rows, *, header: Sequence[str] = ()) -> str:
    return "\n".join(table_lines(rows, header=header))
