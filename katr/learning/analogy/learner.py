"""The learner predicts a new word's forms from a few of them and the paradigms of other words.

A cell is predicted directly if it can be. One with few examples is also reached by a *detour*
through cells with like features, and one that no example has beside a known cell by a *bridge* of
guessed cells.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from heapq import nlargest

from rapidfuzz.distance import Prefix

from katr.features.table import category_of
from katr.features.tags import split_features
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.examples import Examples, ExampleWord
from katr.learning.analogy.sounds import in_letters
from katr.learning.analogy.voting import ModelComparison, Prediction, Shares, models_for, predict
from katr.text.characters import in_nfc

_FEW_EXAMPLES = 12
_DOUBTFUL = 0.7
_DETOUR_WORTH = 0.7
_BRIDGES = 3


class Learner:
    """The examples, indexed once for all the words that will be asked about."""

    def __init__(self, words: Sequence[ExampleWord]) -> None:
        self.examples = Examples([ExampleWord(name, _in_letters(forms)) for name, forms in words])
        self.squares = CellSquares(
            {cell: self.examples.count(cell) for cell in self.examples.having}
        )

    def paradigm(
        self, known: Mapping[str, str], cells: Sequence[str], name: str | None = None
    ) -> PredictedParadigm:
        """The predictions for a word's cells. The example `name` is the word itself: no model."""
        return PredictedParadigm(self, _in_letters(known), cells, name)


class PredictedParadigm:
    """A word's `predictions`, by cell. A guess with no chance is a last resort."""

    def __init__(
        self, learner: Learner, known: Mapping[str, str], cells: Sequence[str], name: str | None
    ) -> None:
        self._learner, self._known, self._name = learner, known, name
        examples = learner.examples
        word = ModelComparison(examples, known, cells, name)
        self._compared = dict.fromkeys(cells, word)
        self.predictions = {cell: predict(word, cell) for cell in cells}
        self._take_detours()
        self._cross_bridges()
        for cell, prediction in self.predictions.items():
            if not prediction.chances and examples.count(cell):
                self.predictions[cell] = self._forced(word, cell)
            elif not prediction.chances and (nearest := learner.squares.nearest(cell)):
                form = known.get(nearest) or learner.paradigm(known, [nearest], name).form(nearest)
                self.predictions[cell] = Prediction({form: 0} if form else {})
        self._in_letters = self.predictions
        self.predictions = {cell: _composed(found) for cell, found in self._in_letters.items()}

    def form(self, cell: str) -> str:
        return self.predictions[cell].form

    def models(self, cell: str) -> list[str]:
        return models_for(self._compared[cell], self._in_letters[cell], cell)

    def _take_detours(self) -> None:
        examples = self._learner.examples
        squares = {
            cell: self._learner.squares.around(cell)
            for cell, prediction in self.predictions.items()
            if prediction.confidence < _DOUBTFUL and examples.count(cell) < _FEW_EXAMPLES
        }
        corners = {corner for found in squares.values() for square in found for corner in square}
        if not corners:
            return
        word = ModelComparison(examples, self._known, sorted(corners), self._name)
        direct = dict(self.predictions)

        @cache
        def guess(cell: str) -> Prediction:
            if cell in self._known:
                return Prediction({self._known[cell]: 1})
            return direct.get(cell) or predict(word, cell)

        for cell, around in squares.items():
            chances = _mixed(direct[cell].chances, _by_squares(word, around, guess))
            self.predictions[cell] = direct[cell]._replace(chances=chances)

    def _cross_bridges(self) -> None:
        """Go on from guessed cells, where no example links a known cell to the wanted one."""
        examples = self._learner.examples
        known, certainty = dict(self._known), 1.0

        def is_far(cell: str) -> bool:
            is_linked = any(examples.link(source, cell).strength for source in self._known)
            return cell in examples.having and cell not in known and not is_linked

        for _ in range(_BRIDGES):
            unreached = [c for c, p in self.predictions.items() if not p.chances and is_far(c)]
            if not unreached:
                return
            between = [cell for cell in examples.having if cell not in known]
            word = ModelComparison(examples, dict(known), between, self._name)
            guesses = {cell: found for cell in between if (found := predict(word, cell)).chances}
            if not guesses:
                return
            for cell in guesses.keys() & unreached:
                chances = {f: chance * certainty for f, chance in guesses[cell].chances.items()}
                self.predictions[cell] = guesses[cell]._replace(chances=chances)
                self._compared[cell] = word
            known |= {cell: guess.form for cell, guess in guesses.items()}
            certainty *= max(guess.confidence for guess in guesses.values())

    def _forced(self, word: ModelComparison, cell: str) -> Prediction:
        """The word with its nearest model's ending, for when no model's edits fit it."""
        examples = self._learner.examples
        for source in sorted(self._known, key=lambda known: -examples.link(known, cell).strength):
            for _, number in word.ranking(source, "end"):
                model, form = examples.words[number].forms, self._known[source]
                if cell in model:
                    kept = Prefix.similarity(model[source], model[cell])
                    cut = max(len(form) - len(model[source]) + kept, 1)
                    return Prediction({form[:cut] + model[cell][kept:] if kept else form: 0})
        return Prediction({})


def _in_letters(forms: Mapping[str, str]) -> dict[str, str]:
    return {cell: in_letters(form) for cell, form in forms.items()}


def _composed(prediction: Prediction) -> Prediction:
    chances: Shares = {}
    for form, chance in prediction.chances.items():
        chances.setdefault(in_nfc(form), chance)
    return prediction._replace(chances=chances)


def _mixed(direct: Shares, indirect: Shares) -> Shares:
    """The direct chances, with some of the doubt that they leave given to the indirect forms."""
    doubt = _DETOUR_WORTH * (1 - max(direct.values(), default=0))
    chances = {
        form: chance * (1 - doubt * sum(indirect.values())) for form, chance in direct.items()
    }
    for form, share in indirect.items():
        chances[form] = chances.get(form, 0) + doubt * share
    return dict(sorted(chances.items(), key=lambda pair: -pair[1]))


# A detour goes round a *square* of cells. If the cells a and b differ in their features as c and d
# do, then the form of d is to that of c as b's is to a's.


Features = frozenset[str]
Square = tuple[str, str, str]
"""The cells a, b and c."""

_MOST_SQUARES = 8
_MOST_CHANGED = 2
_ABSTENTION = 0.3
_AGREEMENT = ("person", "number", "gender", "subject")


class CellSquares:
    """The squares among the examples' cells. `counts` has the number of examples of each."""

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
        """The squares that lead to a cell: those with many examples and few changed features."""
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
    """A cell's features. A second person or number is not a first, as it has another role."""
    features: set[str] = set()
    earlier: Counter[str] = Counter()
    for feature in split_features(cell, r"[;.\s+_]"):
        category = category_of(feature.casefold())
        features.add(f"{feature} {earlier[category]}")
        earlier[category] += category in _AGREEMENT
    return frozenset(features)


def _by_squares(
    word: ModelComparison, squares: Iterable[Square], guess: Callable[[str], Prediction]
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
