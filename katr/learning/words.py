"""A word as learning takes it: a name, the forms that are known, and the gaps to be filled.

Tables and charts both give such words, so either can be the examples.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rapidfuzz.distance import LCSseq

from katr.charts.model import Chart, variants
from katr.charts.realization import forms
from katr.grouping import spread
from katr.learning.analogy.examples import LEMMA, ExampleWord
from katr.learning.analogy.sounds import in_letters

_WORDS_SAMPLED = 200
_LIKE_A_FORM, _LIKE_ANOTHER = 0.6, 0.3
_OTHERS_COMPARED = 8
_LEAST_EVIDENCE = 3


class TableGap(NamedTuple):
    """The place of a form that is not known. `heading` is its cell as the table names it."""

    line: int
    column: int
    heading: str
    cell: str


@dataclass
class TableWord:
    """A word, with its variants by cell. `lines` tells where each cell's first form stands."""

    name: str
    forms: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    gaps: list[TableGap] = field(default_factory=list)
    marks: dict[str, str] = field(default_factory=dict)
    """The cells that have no form, with the mark that says so."""

    def rename(self, cell: str, name: str) -> None:
        self.gaps = [gap._replace(cell=name) if gap.cell == cell else gap for gap in self.gaps]
        records: list[dict[str, Any]] = [self.forms, self.lines, self.marks]
        for by_cell in records:
            if cell in by_cell:
                by_cell.setdefault(name, by_cell.pop(cell))


def chart_words(chart: Chart) -> list[TableWord]:
    """A chart's lexemes, with their forms. An empty form is left out."""
    words = {lexeme.name: TableWord(lexeme.name) for lexeme in chart.lexemes}
    for lexeme, cell, form in forms(chart) if words else ():
        if form:
            words[lexeme].forms.setdefault(cell, []).append(form)
    return list(words.values())


def mark_missing_forms(words: Sequence[TableWord], chart: Chart, mark: str) -> None:
    """Put the mark in each cell that the class of one of the chart's words lacks."""
    cells = [cell for cell, _ in variants(chart.columns)]
    for word in words:
        gaps = {cells[column] for column in chart.gaps.get(word.name, ())}
        word.marks = {cell: mark for cell in cells if cell not in word.forms and cell not in gaps}


def as_examples(words: Sequence[TableWord], *, with_lemmas: bool) -> list[ExampleWord]:
    """The words with only the first variant of each cell. One with no name takes its first form."""
    return [
        ExampleWord(
            word.name or next((found[0] for found in word.forms.values()), ""),
            ({LEMMA: word.name} if with_lemmas and word.name else {})
            | {cell: found[0] for cell, found in word.forms.items()},
        )
        for word in words
    ]


def has_lemmas(words: Sequence[TableWord]) -> bool:
    """Whether the words are named by forms or roots, and not by glosses or numbers."""
    named = spread([word for word in words if word.name and word.forms], _WORDS_SAMPLED)
    return 2 * sum(map(_is_named_like_a_form, named)) > len(named)


def _is_named_like_a_form(word: TableWord) -> bool:
    name = _plain(word.name)
    shared = max(LCSseq.similarity(name, _plain(found[0])) for found in word.forms.values())
    return shared >= _LIKE_A_FORM * len(name)


def cells_without_forms(words: Sequence[TableWord]) -> list[str]:
    """The cells whose texts are unlike the rest of their words, as genders and translations are."""
    seen, alike = Counter[str](), Counter[str]()
    for word in spread(words, _WORDS_SAMPLED):
        texts = {cell: _plain(found[0]) for cell, found in word.forms.items()}
        sample = spread(list(texts), _OTHERS_COMPARED)
        for cell, text in texts.items():
            others = [_plain(word.name), *(texts[other] for other in sample if other != cell)]
            seen[cell] += 1
            alike[cell] += any(_resembles(text, other) for other in others)
    odd = [cell for cell in seen if seen[cell] >= _LEAST_EVIDENCE and 4 * alike[cell] <= seen[cell]]
    return odd if 2 * len(odd) < len(seen) else []


def _resembles(text: str, other: str) -> bool:
    least = max(2, _LIKE_ANOTHER * len(other), _LIKE_ANOTHER * len(text) / 2)
    return text == other or LCSseq.similarity(text, other) >= least


def _plain(text: str) -> str:
    return in_letters(text.lower())
