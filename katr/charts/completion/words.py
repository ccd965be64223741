"""The words of a table or a chart, as the learner takes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from katr.charts.form_tables import TableOptions, note_joined_variants
from katr.charts.learning.examples import LEMMA, Word, spread
from katr.charts.model import Chart, variants
from katr.charts.realization import forms
from katr.errors import Warn, input_error
from katr.tables.forms import UNKNOWN, Forms
from katr.tables.reader import TableSource

_NAMES_SAMPLED = 200
_LIKE_A_FORM = 0.6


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

    def rename(self, cell: str, name: str) -> None:
        self.gaps = [gap._replace(cell=name) if gap.cell == cell else gap for gap in self.gaps]
        if cell in self.forms:
            self.forms[name], self.lines[name] = self.forms.pop(cell), self.lines.pop(cell)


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
            entry = entries.setdefault(lexeme if file.layout else line, Entry(lexeme))
            cell, variant = cells[column]
            if text in ("", UNKNOWN) and variant == 1:
                at = file.layout.form if file.layout else file.columns[column]
                entry.gaps.append(Gap(line, at, cell, cell))
            for form in options.variants_in(text):
                if form and form != UNKNOWN and form not in options.missing:
                    entry.forms.setdefault(cell, []).append(form)
                    entry.lines.setdefault(cell, line)
    return list(entries.values())


def chart_entries(chart: Chart) -> list[Entry]:
    entries = {lexeme.name: Entry(lexeme.name) for lexeme in chart.lexemes}
    for lexeme, cell, form in forms(chart) if entries else ():
        if form:
            entries[lexeme].forms.setdefault(cell, []).append(form)
    return list(entries.values())


def has_lemmas(entries: Iterable[Entry]) -> bool:
    """Whether the words are named by forms or roots, and not by glosses or numbers."""
    named = spread([entry for entry in entries if entry.forms and entry.name], _NAMES_SAMPLED)

    def is_like_a_form(entry: Entry) -> bool:
        name = entry.name.lower()
        shared = max(LCSseq.similarity(name, found[0].lower()) for found in entry.forms.values())
        return shared >= _LIKE_A_FORM * len(name)

    return 2 * sum(map(is_like_a_form, named)) > len(named)


def as_words(entries: Sequence[Entry], *, with_lemmas: bool) -> list[Word]:
    """Of a cell's variants, the first is learned. A word with no name goes by its first form."""
    return [
        Word(
            entry.name or next((found[0] for found in entry.forms.values()), ""),
            ({LEMMA: entry.name} if with_lemmas and entry.name else {})
            | {cell: found[0] for cell, found in entry.forms.items()},
        )
        for entry in entries
    ]


def example_words(table: TableSource, options: TableOptions, warn: Warn) -> list[Word]:
    entries = read_entries(options.read(table, warn), options, warn)
    return as_words(entries, with_lemmas=has_lemmas(entries))
