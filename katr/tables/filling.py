"""A table written again with some of its cells filled in.

The file is the user's own, so every other byte of it stays as it was.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping

from katr.tables.codec import FORMULA_SIGNS, csv_line, tsv_cell
from katr.tables.rows import Row, Table

Fillings = Mapping[int, Mapping[int, str]]
"""The new texts, by a row's number and then by column."""

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def filled_rows(table: Table, fillings: Fillings) -> list[Row]:
    """The filled rows, with an empty one for each blank, so that every cell stays in its place."""
    rows: list[Row] = []
    next_number = 1
    for number, cells in table.rows:
        new = fillings.get(number, {})
        width = max(len(cells), max(new, default=-1) + 1)
        rows += [Row(blank, ()) for blank in range(next_number, number)]
        next_number = number + 1 + ("".join(cells).count("\n") if table.delimiter else 0)
        padded = [*cells, *[""] * (width - len(cells))]
        rows.append(Row(number, tuple(new.get(at, cell) for at, cell in enumerate(padded))))
    return rows


def rows_text(rows: list[Row], delimiter: str) -> str:
    lines = (delimiter.join(_field(cell, delimiter) for cell in row.cells) for row in rows)
    return "".join(line + "\n" for line in lines)


def filled_delimited(text: str, delimiter: str, fillings: Fillings, *, has_quotes: bool) -> str:
    """The text of a CSV or TSV file, filled. Without `has_quotes`, a quote is a letter."""
    starts = [line.start() for line in _LINE.finditer(text)]
    plain = rf"[^{re.escape(delimiter)}\r\n]*"
    pattern = re.compile(rf'(?:\ufeff? *"(?:[^"]|"")*+")?{plain}' if has_quotes else plain)
    parts, done = [], 0
    for number in sorted(fillings):
        at, new = starts[number - 1], fillings[number]
        for column in range(max(new) + 1):
            if column and not text.startswith(delimiter, at):
                parts += [text[done:at], delimiter]
                done = at
            elif column:
                at += 1
            end = match.end() if (match := pattern.match(text, at)) else at
            if column in new:
                cell = _field(new[column], delimiter) if has_quotes else tsv_cell(new[column])
                parts += [text[done:at], cell]
                done = end
            at = end
    return "".join([*parts, text[done:]])


def filled_json_lines(text: str, keys: tuple[str, ...], fillings: Fillings) -> str:
    lines = _LINE.findall(text.lstrip("\ufeff"))
    for number, new in fillings.items():
        record = json.loads(lines[number - 1]) | {keys[at]: cell for at, cell in new.items()}
        lines[number - 1] = json.dumps(record, ensure_ascii=False) + "\n"
    return "".join(lines)


def _field(cell: str, delimiter: str) -> str:
    """A cell, quoted if need be, and in CSV kept from being taken for a formula."""
    if delimiter != "\t" and cell.strip("-") and cell.lstrip("'").startswith(FORMULA_SIGNS):
        cell = f"'{cell}"
    return csv_line([cell], "", separator=delimiter)
