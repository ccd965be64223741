"""The one way in for tables: CSV, TSV, JSON lines, workbooks, Parquet, text and rows in memory."""

from __future__ import annotations

import os
import re

from katr.errors import Warn
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.delimited import delimited_table
from katr.tables.own_csv import own_csv_table
from katr.tables.rows import Table
from katr.text.characters import normalise, with_line_feeds
from katr.text.decoding import decode_as_written

TableSource = StrPath | Table
"""A file, or a table made by `table_from_rows` or `table_from_text`."""

ZIP_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"
_PARQUET_START = b"PAR1\x15"  # its mark, and the first field of a header
_JSON_OBJECT = re.compile(r'\ufeff*\s*\{\s*"[^"\n]*"\s*:')


def source_name(source: TableSource) -> str:
    return source.name if isinstance(source, Table) else os.fspath(source)


def read_table(
    source: TableSource, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS, warn: Warn
) -> Table:
    """All of a table's rows. `headers.split_table` then finds the header and checks the cells."""
    if isinstance(source, Table):
        return source
    data = read_bytes(source, limits=limits)
    return table_from_bytes(os.fspath(source), data, encoding=encoding, limits=limits, warn=warn)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_START, _XLS_START))


def table_from_bytes(
    name: str, data: bytes, *, encoding: str | None, limits: Limits, warn: Warn
) -> Table:
    """The contents decide how a file is read, as its extension is often wrong."""
    if is_workbook(data):
        from katr.tables.workbooks import workbook_table

        return workbook_table(name, data, limits, warn)
    if data.startswith(_PARQUET_START):
        from katr.tables.parquet import parquet_table

        return parquet_table(name, data, limits)
    if not encoding and (table := own_csv_table(name, data)):
        return table
    return table_from_text(name, decode_as_written(data, name, encoding))


def table_from_text(name: str, text: str) -> Table:
    if name.lower().endswith((".jsonl", ".ndjson")) or _JSON_OBJECT.match(text):
        from katr.tables.json_lines import json_lines_table

        # NFC would join a combining mark to the `n` of an escape.
        return json_lines_table(name, with_line_feeds(text))
    return delimited_table(name, normalise(text))
