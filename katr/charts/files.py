"""Charts from text, files and tables."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from katr.bundled import FOLDER
from katr.charts.form_tables import MISSING_MARKS, FormReader, Layout, filled, without_titles
from katr.charts.induction.assembly import induce_chart
from katr.charts.model import Chart
from katr.charts.notation import EMPTY, KEYWORDS, escape, split_fields
from katr.charts.reader import Line, chart_from_lines, chart_from_text
from katr.charts.writer import induced_chart_text
from katr.errors import Diagnostic, input_error
from katr.files import StrPath
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.source import Source, read_source
from katr.tables.reader import read_rows
from katr.tables.rows import Row

_FREQUENCY = ("freq", "frequency", "typefreq", "type frequency")


def bundled() -> dict[str, Path]:
    """The charts that come with katr, by the names that `load` takes."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.chart"))}


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault."""
    return chart_from_text(Source(name, text).text, name)


def load(path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS) -> Chart:
    """Read a chart file, a CSV, TSV or xlsx table of classes by cells, or a bundled chart."""
    name = os.fspath(path)
    file = Path(name) if os.path.isfile(name) else bundled().get(name, Path(name))
    warnings: list[Diagnostic] = []
    if file.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        rows = read_rows(file, encoding=encoding, limits=limits, warn=warnings.append)
        return chart_from_lines(_table_lines(without_titles(rows, name), name), name, warnings)
    source = read_source(file, encoding=encoding, limits=limits, warn=warnings.append)
    return chart_from_text(source.text, name, warnings)


def _table_lines(rows: list[Row], name: str) -> Iterator[Line]:
    """A table's cells are plain text, unless it has a TEMPLATE row and so is written as a chart."""
    header = filled(rows[0])
    if "" in header[1:]:
        raise input_error(
            "table", f"column {header.index('', 1) + 1} has no name", name, rows[0].number
        )
    weight = next((n for n, text in enumerate(header) if text.casefold() in _FREQUENCY), None)
    label = 1 if weight == 0 else 0
    is_notation = any(row.cells[0] == "TEMPLATE" for row in rows)

    def others(cells: list[str]) -> list[str]:
        return [text for place, text in enumerate(cells) if place not in (label, weight)]

    def field(text: str) -> str:
        if text in (*MISSING_MARKS[:2], f"!{EMPTY}"):
            return f"!{EMPTY}"
        return EMPTY if text in ("", EMPTY) else text if is_notation else escape(text, "-!")

    yield Line(rows[0].number, ["IC", *map(escape, others(header))])
    seen: set[str] = set()
    for row in rows[1:]:
        cells = filled(row)
        if cells[0] in KEYWORDS - {"TEMPLATE"}:
            yield Line(row.number, split_fields(" ".join(cells)))
            continue
        if len(row.cells) < len(header) and not name.lower().endswith(".xlsx"):
            fault = f"this row has {len(row.cells)} cells for {len(header)} columns"
            raise input_error("table", fault, name, row.number)
        cells += [""] * (len(header) - len(cells))
        if not cells[label] or cells[label] in seen:
            fault = (
                f"class {cells[label]!r} has two rows" if cells[label] else "a class has no name"
            )
            hint = "for a table of word forms, use: katr chart induce"
            raise input_error("table", fault, name, row.number, hint)
        seen.add(cells[label])
        first = cells[label] if cells[label] == "TEMPLATE" else escape(cells[label])
        yield Line(row.number, [first, *map(field, others(cells))])
        if weight is not None and cells[weight]:
            if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", cells[weight]):
                fault = f"the frequency {cells[weight]} could be thousands or a fraction"
                hint = "leave out a thousands separator, or add a 0 to a fraction"
                raise input_error("table", fault, name, row.number, hint)
            yield Line(row.number, ["KEYS", first, f"FREQ={cells[weight]}"])


def induce(
    path: StrPath,
    *,
    layout: Layout | None = None,
    missing: Collection[str] = MISSING_MARKS,
    separator: str | None = None,
    ignore: Collection[str] = (),
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Chart:
    """Find stems, endings and classes in a table of word forms. The chart's `text` is its file."""
    name, warnings = os.fspath(path), list[Diagnostic]()
    reader = FormReader(layout, missing, separator, ignore, encoding, limits, warnings.append)
    text = induced_chart_text(induce_chart(name, *reader.read(Path(name))))
    return replace(parse(text, name=name), warnings=tuple(warnings))
