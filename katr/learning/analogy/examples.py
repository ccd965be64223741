"""The examples are the words that are learned from, indexed to find the models for a new word.

There may be very many, so each question is answered from a sample, and only when it is asked.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from katr.grouping import spread
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.sounds import EndingAlternations, Ngrams, Sounds

LEMMA = ""
"""The cell that holds a word's lemma, if that is a form."""

_MOST_MODELS = 250
_ENOUGH_MODELS = 80
_NEAR_BY_END, _NEAR_BY_START, _FAR = 30, 10, 60
_CELLS_SEARCHED = 4
_PAIRS_SAMPLED = 24
_ENDINGS_SAMPLED = 80
_FORMS_SAMPLED = 30_000
_GOLDEN_RATIO = 0.6180339887


class ExampleWord(NamedTuple):
    """A word with one form in each cell that is known."""

    name: str
    forms: Mapping[str, str]


class CellLink(NamedTuple):
    """How one cell follows from another. `strength` is near 1 if all words do it alike."""

    strength: float
    changes_start: bool


class Examples:
    """The words to learn from. `having` lists the words that have each cell, by number."""

    def __init__(self, words: Sequence[ExampleWord]) -> None:
        self.words = words
        having: dict[str, list[int]] = defaultdict(list)
        for number, word in enumerate(words):
            for cell in word.forms:
                having[cell].append(number)
        self.having = dict(having)
        self.commonest = sorted(having, key=lambda cell: (cell != LEMMA, -len(having[cell])))
        forms = list(dict.fromkeys(form for word in words for form in word.forms.values()))
        forms = spread(forms, _FORMS_SAMPLED)
        self.sounds = Sounds(forms)
        self.shape = lru_cache(maxsize=1 << 17)(self.sounds.shape)
        self.ngrams = Ngrams(forms)
        self.alternations = EndingAlternations(map(self._endings, self.having), self.sounds)
        self._shuffled = cache(self._in_mixed_order)
        self.link = cache(self._link)
        self.cell_ngrams = cache(self._cell_ngrams)
        self._members = cache(lambda cell: sum(1 << n for n in self.having.get(cell, ())))
        self._index = lru_cache(maxsize=512)(self._sorted_by_edges)

    def count(self, cell: str) -> int:
        return len(self.having.get(cell, ()))

    def share_with(self, source: str, cell: str) -> float:
        """The share of the words with the cell `source` that have `cell` too."""
        both = self._members(source) & self._members(cell)
        return both.bit_count() / max(self.count(source), 1)

    def models(self, known: Mapping[str, str], cells: Iterable[str]) -> list[int]:
        """The words to compare a new one with: of many, only those that start or end like it."""
        found: set[int] = set()
        sources = sorted(known, key=lambda cell: -self.count(cell))[:_CELLS_SEARCHED]
        for cell in sorted(cells, key=self.count):
            if self.count(cell) <= _MOST_MODELS:
                found.update(self.having.get(cell, ()))
            elif sum(cell in self.words[n].forms for n in found) < _ENOUGH_MODELS:
                found.update(spread(self.having[cell], _FAR))
                for source in sources:
                    by_end, by_start = self._index(source, cell)
                    found.update(_near(by_end, known[source][::-1], _NEAR_BY_END))
                    found.update(_near(by_start, known[source], _NEAR_BY_START))
        return sorted(found)

    def _with_both(self, source: str, cell: str) -> list[int]:
        rarer, other = sorted((source, cell), key=self.count)
        return [n for n in self.having.get(rarer, ()) if other in self.words[n].forms]

    def _sorted_by_edges(self, source: str, cell: str) -> list[list[tuple[str, int]]]:
        forms = [(self.words[n].forms[source], n) for n in self._with_both(source, cell)]
        return [sorted((form[::-1], n) for form, n in forms), sorted(forms)]

    def _in_mixed_order(self, cell: str) -> list[Mapping[str, str]]:
        """Words with the cell. Any first few are from all over the table."""
        numbers = sorted(self.having.get(cell, []), key=lambda number: number * _GOLDEN_RATIO % 1)
        return [self.words[number].forms for number in numbers[: 4 * _MOST_MODELS]]

    def _link(self, source: str, cell: str) -> CellLink:
        rarer = min(source, cell, key=self.count)
        words = (w for w in self._shuffled(rarer) if source in w and cell in w)
        changes = [Analogy(w[source], w[cell]).changes() for w in islice(words, _PAIRS_SAMPLED)]
        if not changes:
            return CellLink(0, False)
        repeats = len(changes) - len(set(changes))
        return CellLink((repeats + 0.3) / (len(changes) + 1), any(start for start, _ in changes))

    def _cell_ngrams(self, cell: str) -> Ngrams:
        numbers = spread(self.having.get(cell, []), 2 * _MOST_MODELS)
        return Ngrams(self.words[n].forms[cell] for n in numbers)

    def _endings(self, cell: str) -> Iterator[tuple[str, str]]:
        """A cell's forms, each cut where it differs from the word's lemma or commonest cell."""
        for number in spread(self.having[cell], _ENDINGS_SAMPLED):
            forms = self.words[number].forms
            base = next((forms[other] for other in self.commonest if other in forms), "")
            length = Prefix.similarity(base, forms[cell])
            yield forms[cell][:length], forms[cell][length:]


def _near(index: list[tuple[str, int]], key: str, each_side: int) -> list[int]:
    at = bisect_left(index, (key,))
    return [number for _, number in index[max(at - each_side, 0) : at + each_side]]
