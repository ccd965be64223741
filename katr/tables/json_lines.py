"""JSON lines, as `katr generate` writes them: an object for each row."""

from __future__ import annotations

import json

from katr.errors import input_error
from katr.tables.codec import path_cell
from katr.tables.rows import Table, cell_text, trimmed_table


def json_lines_table(name: str, text: str) -> Table:
    """The keys of all objects are the header, which is row 0. A list is its items, with spaces."""
    keys: dict[str, None] = {}
    records = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        try:
            record = {key: _text(key, value) for key, value in json.loads(line).items()}
            "".join([*record, *record.values()]).encode()  # JSON can spell half a surrogate pair
        except (ValueError, TypeError, AttributeError, RecursionError):
            message = f"expected a JSON object with {', '.join(keys) or 'a key for each column'}"
            raise input_error("bad-table", message, name, number) from None
        keys |= dict.fromkeys(record)
        records.append((number, record))
    rows = ((number, [record.get(key, "") for key in keys]) for number, record in records)
    return trimmed_table(name, [(0, list(map(cell_text, keys))), *rows])


def _text(key: str, value: object) -> str:
    join = path_cell if key == "path" else " ".join
    return join(map(cell_text, value)) if isinstance(value, list) else cell_text(value)
