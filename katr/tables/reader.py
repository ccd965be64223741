"""The one way in for tables: CSV, TSV, JSON lines, workbooks, Parquet, text and rows in memory."""

from __future__ import annotations

import os
import re

from katr.errors import input_error
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.delimited import delimited_table
from katr.tables.own_csv import own_csv_table
from katr.tables.rows import Table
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
    """For a reader that cannot join the sheets of a workbook."""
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
        from katr.tables.json_lines import json_lines_table

        # NFC would join a combining mark to the `n` of an escape.
        return json_lines_table(name, with_line_feeds(text))
    return delimited_table(name, normalise(text))
