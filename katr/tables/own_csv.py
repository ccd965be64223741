"""CSV files just as katr wrote them, in which nothing is guessed and no line break is changed."""

from __future__ import annotations

import csv
import io
import re

from katr.tables.codec import csv_header, csv_line, unguard_cell
from katr.tables.rows import Table, trimmed_table
from katr.text.characters import in_nfc

_HEADERS = csv_header(atoms=False).encode(), csv_header(atoms=True).encode()


def own_csv_table(name: str, data: bytes) -> Table | None:
    """The table of `katr generate -f csv`. None for any other, and where any reader will do."""
    rows = _exact_rows(data, "\r\n") if data.startswith(_HEADERS) else []
    unguarded = ((number, list(map(unguard_cell, cells))) for number, cells in rows)
    return trimmed_table(name, unguarded) if rows else None


def own_paralex_table(name: str, data: bytes) -> Table | None:
    """The same for a table of a Paralex package."""
    rows = _exact_rows(data, "\n") if re.match(rb"\w+_id,[\w,]+\n", data) else []
    return trimmed_table(name, rows) if rows else None


def _exact_rows(data: bytes, ending: str) -> list[tuple[int, list[str]]]:
    """No rows, unless katr would write them so and a cell may hold a tab or a carriage return."""
    if b"\t" not in data and not (b'"' in data and b"\r" in data):
        return []
    rows, number = [], 1
    try:
        text = io.StringIO(data.decode("utf-8-sig"), newline="")
        for cells in csv.reader(text):
            rows.append((number, cells))
            number += 1 + "".join(cells).count("\n")
    except (UnicodeDecodeError, csv.Error):
        return []
    if "".join(csv_line(cells, ending) for _, cells in rows) != text.getvalue():
        return []
    return [(number, list(map(in_nfc, cells))) for number, cells in rows]
