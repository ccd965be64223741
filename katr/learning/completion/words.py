"""The words of a table or a chart, with the places of their forms and gaps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from katr.charts.model import Chart, variants
from katr.charts.realization import paradigms_of
from katr.errors import Warn, input_error
from katr.learning.analogy.words import Paradigms
from katr.learning.cell_names import reordered_cells
from katr.learning.form_tables import TableOptions, note_joined_variants
from katr.tables.forms import UNKNOWN, Forms


class Gap(NamedTuple):
    """`heading` is the cell as its table names it."""

    line: int
    column: int
    heading: str
    cell: str


@dataclass
class Entry:
    """A word of a table. `lines` tells where each cell's first form stands."""

    name: str
    forms: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)
    marks: dict[str, str] = field(default_factory=dict)
    """The cells that have no form, with the mark that says so."""

    def rename(self, cell: str, name: str) -> None:
        self.gaps = [gap._replace(cell=name) if gap.cell == cell else gap for gap in self.gaps]
        if cell in self.forms:
            self.forms.setdefault(name, self.forms.pop(cell))
            self.lines.setdefault(name, self.lines.pop(cell))
        if cell in self.marks:
            self.marks.setdefault(name, self.marks.pop(cell))


def read_entries(files: list[Forms], options: TableOptions, warn: Warn) -> list[Entry]:
    """Each row of a wide table is a word, so that homographs stay apart."""
    entries: dict[object, Entry] = {}
    for file in files:
        note_joined_variants(file.name, [file], options, warn)
        columns = tuple(dict.fromkeys(row.cell for row in file.rows))
        cells = dict(zip(columns, variants(columns), strict=True))
        for line, lexeme, column, text, _ in file.rows:
            if not column or (file.layout and not lexeme):
                if text:
                    what = "lexeme" if column else "cell"
                    raise input_error("table", f"the form {text!r} has no {what}", file.name, line)
                continue
            entry = entries.setdefault(lexeme if file.layout else (file.name, line), Entry(lexeme))
            cell, variant = cells[column]
            if text in ("", UNKNOWN) and variant == 1:
                at = file.layout.form if file.layout else file.columns[column]
                entry.gaps.append(Gap(line, at, cell, cell))
            for form in options.variants_in(text, lexeme, file):
                if form in options.missing and form != UNKNOWN and variant == 1:
                    entry.marks[cell] = form
                elif form and form != UNKNOWN and form not in options.missing:
                    entry.forms.setdefault(cell, []).append(form)
                    entry.lines.setdefault(cell, line)
    return _with_one_order(files, list(entries.values()), warn)


def _with_one_order(files: list[Forms], entries: list[Entry], warn: Warn) -> list[Entry]:
    cells = dict.fromkeys(row.cell for file in files for row in file.rows if row.cell)
    if cells:
        for cell, first in reordered_cells(
            files[0].name, cells, paradigms_in(entries), warn
        ).items():
            for entry in entries:
                entry.rename(cell, first)
    return entries


def chart_entries(chart: Chart, mark: str) -> list[Entry]:
    """`mark` stands for a form that a lexeme's class lacks."""
    cells = [cell for cell, _ in variants(chart.columns)]
    entries = []
    for name, forms in paradigms_of(chart):
        gaps = {cells[column] for column in chart.gaps.get(name, ())}
        lacked = (cell for cell in cells if cell not in forms and cell not in gaps)
        entries.append(Entry(name, forms, marks=dict.fromkeys(lacked, mark)))
    return entries


def paradigms_in(entries: Iterable[Entry]) -> Paradigms:
    return [(entry.name, entry.forms) for entry in entries]
