"""The one way in for tables: CSV, TSV, JSON lines, workbooks, Parquet, text and rows in memory.

Whatever the file, the result is a `Table` of texts. What its rows mean is decided elsewhere.
"""

from __future__ import annotations

import os
import re

from katr.errors import input_error
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.codec import path_cell
from katr.tables.delimited import delimited_table, own_csv_table
from katr.tables.rows import Table, cell_text, trimmed_table
from katr.text.characters import normalise, with_line_feeds
from katr.text.decoding import decode_as_written

TableSource = StrPath | Table
"""A file, or a table made by `table_from_rows` or `table_from_text`."""

MARK_A_SHEET = "put % before the name of a sheet that is not to be read, or hide it"
ZIP_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"
_PARQUET_START = b"PAR1\x15"  # its mark, and the first field of a header
_JSON_OBJECT = re.compile(r'\ufeff*\s*\{\s*"[^"\n]*"\s*:')


def source_name(source: TableSource) -> str:
    return source.name if isinstance(source, Table) else os.fspath(source)


def read_tables(
    source: TableSource, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> list[Table]:
    """All the rows of a file, which has several tables only if it is a workbook."""
    if isinstance(source, Table):
        return [source]
    data = read_bytes(source, limits=limits)
    return tables_from_bytes(os.fspath(source), data, encoding, limits)


def only_table(tables: list[Table]) -> Table:
    """The one table of a file, for a reader that cannot join the sheets of a workbook."""
    if len(tables) > 1:
        message = f"only one table can be read here, and {tables[0].name} is one already"
        raise input_error("several-sheets", message, tables[1].name, hint=MARK_A_SHEET)
    return tables[0]


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_START, _XLS_START))


def is_text(data: bytes) -> bool:
    return not (is_workbook(data) or data.startswith(_PARQUET_START))


def tables_from_bytes(name: str, data: bytes, encoding: str | None, limits: Limits) -> list[Table]:
    """The contents decide how a file is read, as its extension is often wrong."""
    if is_workbook(data):
        from katr.tables.workbooks import workbook_tables

        return workbook_tables(name, data, limits)
    if data.startswith(_PARQUET_START):
        from katr.tables.parquet import parquet_table

        return [parquet_table(name, data, limits)]
    if not encoding and (table := own_csv_table(name, data)):
        return [table]
    return [table_from_text(name, decode_as_written(data, name, encoding))]


def table_from_text(name: str, text: str) -> Table:
    if name.lower().endswith((".jsonl", ".ndjson")) or _JSON_OBJECT.match(text):
        # NFC would join a combining mark to the `n` of an escape.
        return _json_lines_table(name, with_line_feeds(text))
    return delimited_table(name, normalise(text))


def _json_lines_table(name: str, text: str) -> Table:
    """The table of a file with an object on each line. Their keys are the header, in row 0."""
    import json

    keys: dict[str, None] = {}
    records = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        try:
            record = {key: _json_text(key, value) for key, value in json.loads(line).items()}
            "".join([*record, *record.values()]).encode()  # JSON can spell half a surrogate pair
        except (ValueError, TypeError, AttributeError, RecursionError):
            message = f"expected a JSON object with {', '.join(keys) or 'a key for each column'}"
            raise input_error("bad-table", message, name, number) from None
        keys |= dict.fromkeys(record)
        records.append((number, record))
    rows = ((number, [record.get(key, "") for key in keys]) for number, record in records)
    return trimmed_table(name, [(0, list(map(cell_text, keys))), *rows])


def _json_text(key: str, value: object) -> str:
    """A value as a cell. A list is its items, with spaces between."""
    join = path_cell if key == "path" else " ".join
    return join(map(cell_text, value)) if isinstance(value, list) else cell_text(value)
