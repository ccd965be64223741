"""Reaching a cell that has few examples, or none, by way of other cells.

If the cells a and b differ in their features as c and d do, then d is to c as b is to a.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from heapq import nlargest

from katr.charts.theories.categories import category_of
from katr.features.features import split_features
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.predictor import Prediction
from katr.learning.analogy.voting import Comparison, Shares

Features = frozenset[str]
Square = tuple[str, str, str]
"""The cells a, b and c."""

_MOST_SQUARES = 8
_MOST_CHANGED = 2
_ABSTENTION = 0.3
_AGREEMENT = ("person", "number", "gender", "subject")


class Squares:
    """`counts` has the number of examples of each cell."""

    def __init__(self, counts: dict[str, int]) -> None:
        self._counts = counts
        self._cells = {_features(cell): cell for cell in counts if cell}
        self.around = cache(self._around)
        self._pairs = cache(self._pairs_that_differ)

    def nearest(self, cell: str) -> str | None:
        """The cell with examples that shares the greatest part of its features, if any does."""
        target = _features(cell)
        shares = {
            other: (len(features & target) / len(features | target), self._counts[other])
            for features, other in self._cells.items()
            if features & target
        }
        return max(shares, key=shares.__getitem__, default=None)

    def _around(self, cell: str) -> list[Square]:
        """Those with the most examples, among the ones that change the fewest features."""
        target, squares = _features(cell), {}
        for features, third in self._cells.items():
            gone, new = features - target, target - features
            if 0 < max(len(gone), len(new)) <= 1:
                for first, second, its_features in self._pairs(gone, new):
                    distance = max(len(its_features - features), len(features - its_features))
                    # With no distance, `second` is the cell itself, or has just its features.
                    if 0 < distance <= _MOST_CHANGED:
                        least = min(self._counts[c] for c in (first, second, third))
                        squares[first, second, third] = least / distance**2
        return nlargest(_MOST_SQUARES, squares, key=squares.__getitem__)

    def _pairs_that_differ(self, gone: Features, new: Features) -> list[tuple[str, str, Features]]:
        return [
            (cell, self._cells[changed], features)
            for features, cell in self._cells.items()
            if gone <= features and not new & features
            if (changed := features - gone | new) in self._cells
        ]


def _features(cell: str) -> Features:
    """A second person or number is another feature than a first, as it has another role."""
    features: set[str] = set()
    earlier: Counter[str] = Counter()
    for feature in split_features(cell, r"[;.\s+_]"):
        category = category_of(feature.casefold())
        features.add(f"{feature} {earlier[category]}")
        earlier[category] += category in _AGREEMENT
    return frozenset(features)


def by_squares(
    word: Comparison, squares: Iterable[Square], guess: Callable[[str], Prediction]
) -> Shares:
    shape = word.examples.shape
    tally: Shares = defaultdict(float)
    for square in squares:
        first, second, third = map(guess, square)
        analogy = Analogy(first.form, second.form)
        if found := analogy.apply(third.form, shape(third.form), shape(first.form)):
            form = word.harmonised(third.form, found[0], second.form)
            tally[form] += first.confidence * second.confidence * third.confidence / (1 + found[1])
    total = sum(tally.values()) + _ABSTENTION
    return {form: votes / total for form, votes in tally.items() if form and votes}
