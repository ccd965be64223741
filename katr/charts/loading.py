"""A chart may come from a text, a file, a table of classes or katr's own folder."""

from __future__ import annotations

import os
from contextlib import suppress
from itertools import islice
from pathlib import Path

from katr.bundled import FOLDER
from katr.charts.class_tables import chart_from_table
from katr.charts.model import Chart
from katr.charts.reader import chart_from_text
from katr.files import read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.source import Source
from katr.tables.frames import AnyTable, table_source
from katr.tables.reader import is_workbook, only_table, tables_from_bytes
from katr.tables.rows import Table
from katr.text.decoding import decode
from katr.text.encodings import EncodingChoice, Encodings

TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".xlsx")
_LINES_SEARCHED = 100_000


def bundled() -> dict[str, Path]:
    """The charts that come with katr, by the names that `load` takes."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.chart"))}


def is_chart(name: str) -> bool:
    """Whether an argument that may be a chart or a table of forms names a chart."""
    if not os.path.isfile(name):
        return name in bundled()
    with suppress(OSError), open(name, "rb") as stream:
        has_lexeme = any(line.startswith(b"LEXEME ") for line in islice(stream, _LINES_SEARCHED))
        return name.lower().endswith(".chart") or has_lexeme
    return False


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault.

    Args:
        text: The chart, as in its file.
        name: What messages call it.
    """
    name = os.fspath(name)
    return chart_from_text(Source(name, text).text, name)


def load(
    path: AnyTable, *, encoding: EncodingChoice = None, limits: Limits = DEFAULT_LIMITS
) -> Chart:
    """Read a chart.

    Args:
        path: A chart file, the name of a bundled chart, or a table of classes by cells: a file, a
            list of rows as mappings, or a DataFrame.
        encoding: The name of the file's encoding, or a mapping from the file to that name.
        limits: Bounds on the size of a file.
    """
    source = table_source(path)
    if isinstance(source, Table):
        Encodings.given(encoding).settled([source])
        return chart_from_table(source)
    name = os.fspath(source)
    file = chart_file(name)
    encoding = Encodings.given(encoding).settled((), [file]).of_source(file)
    data = read_bytes(file, limits=limits)
    if name.lower().endswith(TABLE_SUFFIXES) or is_workbook(data):
        table = only_table(tables_from_bytes(name, data, encoding, limits))
        return chart_from_table(table)
    return chart_from_text(decode(data, name, encoding), name)


def chart_file(name: str) -> str:
    """The file that a name stands for. One that exists beats a bundled chart."""
    return name if os.path.isfile(name) else os.fspath(bundled().get(name, name))
