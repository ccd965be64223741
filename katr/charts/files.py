"""Charts from text, files and tables."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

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
from katr.tables.layouts import Clues, Layout
from katr.tables.reader import TableSource, is_workbook, source_name, table_from_bytes
from katr.tables.rows import Table
from katr.text.decoding import decode

TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".xlsx")
_LAYOUT_ADVICE = "give --layout wide, unimorph or katr"


def bundled() -> dict[str, Path]:
    """The charts that come with katr, by the names that `load` takes."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.chart"))}


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault."""
    return chart_from_text(Source(name, text).text, name)


def load(
    path: TableSource, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> Chart:
    """Read a chart file, a table of classes by cells, or a bundled chart."""
    warnings: list[Diagnostic] = []
    if isinstance(path, Table):
        return chart_from_table(path, warnings)
    name = os.fspath(path)
    data = read_bytes(name if os.path.isfile(name) else bundled().get(name, name), limits=limits)
    if name.lower().endswith(TABLE_SUFFIXES) or is_workbook(data):
        table = table_from_bytes(name, data, encoding=encoding, limits=limits, warn=warnings.append)
        return chart_from_table(table, warnings)
    text = decode(data, name, encoding=encoding, warn=warnings.append)
    return chart_from_text(text, name, warnings)


def induce(
    path: TableSource,
    *,
    layout: Layout | None = None,
    missing: Collection[str] = MISSING_MARKS,
    separator: str | None = None,
    ignore: Collection[str] = (),
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Chart:
    """Find stems, endings and classes in a table of word forms. The chart's `text` is its file."""
    name, warnings = source_name(path), list[Diagnostic]()
    clues = Clues(_LAYOUT_ADVICE, layout, ignored=ignore)
    files = FormReader(clues, encoding, limits, warnings.append, missing).read(path)
    table = form_table(name, files, missing, separator, warnings.append)
    text = induced_chart_text(induce_chart(name, *table))
    return replace(parse(text, name=name), warnings=tuple(warnings))
