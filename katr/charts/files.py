"""Charts from text, files and tables."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from katr.arguments import FILE, LIMITS, TEXT, strings
from katr.bundled import FOLDER
from katr.charts.class_tables import chart_from_table
from katr.charts.form_tables import form_table
from katr.charts.induction.assembly import induce_chart
from katr.charts.model import Chart
from katr.charts.reader import chart_from_text
from katr.charts.writer import induced_chart_text
from katr.errors import Diagnostic
from katr.files import read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.source import Source
from katr.tables.forms import MISSING_MARKS, FormReader
from katr.tables.frames import AnyTable, table_source
from katr.tables.layouts import Clues, Layout
from katr.tables.reader import is_workbook, source_name, table_from_bytes
from katr.tables.rows import Table
from katr.text.decoding import decode

TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".xlsx")
_LAYOUT_ADVICE = "give --layout wide, unimorph or katr"


def bundled() -> dict[str, Path]:
    """The charts that come with katr, by the names that `load` takes."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.chart"))}


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault.

    Args:
        text: The chart, as in its file.
        name: What messages call it.
    """
    TEXT.check(text=text)
    FILE.check(name=name)
    name = os.fspath(name)
    return chart_from_text(Source(name, text).text, name)


def load(path: AnyTable, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS) -> Chart:
    """Read a chart.

    Args:
        path: A chart file, the name of a bundled chart, or a table of classes by cells: a file, a
            list of rows as mappings, or a DataFrame.
        encoding: The encoding of a file that is not UTF-8 or UTF-16.
        limits: Bounds on the size of a file.
    """
    TEXT.check_optional(encoding=encoding)
    LIMITS.check(limits=limits)
    source = table_source("path", path)
    warnings: list[Diagnostic] = []
    if isinstance(source, Table):
        return chart_from_table(source, warnings)
    name = os.fspath(source)
    data = read_bytes(name if os.path.isfile(name) else bundled().get(name, name), limits=limits)
    if name.lower().endswith(TABLE_SUFFIXES) or is_workbook(data):
        table = table_from_bytes(name, data, encoding=encoding, limits=limits, warn=warnings.append)
        return chart_from_table(table, warnings)
    text = decode(data, name, encoding=encoding, warn=warnings.append)
    return chart_from_text(text, name, warnings)


def induce(
    path: AnyTable,
    *,
    layout: Layout | None = None,
    missing: str | Collection[str] = MISSING_MARKS,
    separator: str | None = None,
    ignore: str | Collection[str] = (),
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Chart:
    """Find stems, endings and classes in a table of word forms. The chart's `text` is its file.

    Args:
        path: The table: a file, a Paralex package, a list of rows as mappings, or a DataFrame.
        layout: "wide", "unimorph" or "katr". By default, it is recognised.
        missing: The mark of a missing form, or several.
        separator: What stands between the variants in one cell.
        ignore: The heading of a column that has no forms, or several.
        encoding: The encoding of a file that is not UTF-8 or UTF-16.
        limits: Bounds on the size of a file.
    """
    TEXT.check_optional(layout=layout, separator=separator, encoding=encoding)
    LIMITS.check(limits=limits)
    missing, ignore = strings("missing", missing), strings("ignore", ignore)
    source = table_source("path", path)
    name, warnings = source_name(source), list[Diagnostic]()
    clues = Clues(_LAYOUT_ADVICE, layout, ignored=ignore)
    files = FormReader(clues, encoding, limits, warnings.append, missing).read(source)
    table = form_table(name, files, missing, separator, warnings.append)
    text = induced_chart_text(induce_chart(name, *table))
    return replace(parse(text, name=name), warnings=tuple(warnings))
