"""The classes that fit some known forms, ranked by analogy with the chart's own lexemes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import exp
from typing import NamedTuple

from katr.arguments import pairs
from katr.charts.model import MISSING, Chart, slot_numbers, variants
from katr.charts.realization import paradigms_of, realize
from katr.charts.stems import fitting_lexemes
from katr.charts.templates import Stems
from katr.errors import UsageError
from katr.learning.analogy.learner import Learner
from katr.learning.analogy.predictor import Prediction
from katr.learning.analogy.words import as_words, in_letters
from katr.text.characters import in_nfc
from katr.text.wording import did_you_mean

Known = tuple[tuple[str, str], ...]
Predictions = Mapping[str, Prediction]
ANY = "ANY"

_RARE_CELL = 0.1
_ODD_CELL = 0.25
"""What a match loses for a cell that no word with the known cells has, in cells that are right."""
_PLAUSIBLE = 0.6
"""Beside the best match's score."""


class Match(NamedTuple):
    """`stems` are those that the known forms show. `forms` has each cell's predicted variants."""

    inflection_class: str
    stems: Stems
    forms: dict[str, list[str]]


class Identification(NamedTuple):
    """`predictions` are by analogy alone, and so need no class to fit."""

    matches: list[Match]
    plausible: list[Match]
    predictions: Predictions


def identify(chart: Chart, known: Mapping[str, str] | Iterable[tuple[str, str]]) -> list[Match]:
    """The classes and stems that fit some forms, likeliest first.

    Args:
        chart: From `load`, `parse` or `induce`.
        known: Forms by cell, or pairs of a cell and a form. The cell may be "ANY".
    """
    items = known.items() if isinstance(known, Mapping) else known
    given = pairs(items)
    return identification(chart, given).matches


def identification(chart: Chart, given: Sequence[tuple[str, str]]) -> Identification:
    if not given:
        raise UsageError("give at least one known form")
    known = tuple((in_nfc(cell), in_nfc(form)) for cell, form in given)
    cells = [cell for cell, _ in variants(chart.columns)]
    lexemes = fitting_lexemes(chart, [(_columns(chart, cells, c), form) for c, form in known])
    matches = [Match(lexeme.inflection_class, dict(lexeme.stems), {}) for lexeme in lexemes]
    for place, column, form in realize(chart, lexemes):
        matches[place].forms.setdefault(cells[column], []).append(form)
    if not chart.lexemes:
        return Identification(matches, matches, {})
    judge = _Judge(chart, cells)
    readings = [judge.reading(known, match) for match in matches]
    scores = map(judge.score, matches, readings) if _is_a_sample(chart) else [1.0] * len(matches)
    ranked = sorted(zip(scores, matches, readings, strict=True), key=lambda each: -each[0])
    best = ranked[0][2] if ranked else tuple(pair for pair in known if pair[0] != ANY)
    kept = _one_cut_each(chart, [judge.filled(match, reading) for _, match, reading in ranked])
    least = min(_PLAUSIBLE * ranked[0][0], ranked[0][0]) if ranked else 0
    plausible = [match for place, match in kept.items() if ranked[place][0] >= least]
    return Identification([*kept.values()], plausible, judge.predictions(best) if best else {})


def _is_a_sample(chart: Chart) -> bool:
    """Whether the lexemes show which words go in which class, and are not just one of each."""
    members = Counter(lexeme.inflection_class for lexeme in chart.lexemes)
    are_counted = all(row.frequency == members[name] for name, row in chart.classes.items())
    return are_counted or len(chart.lexemes) >= 2 * len(chart.classes)


def _columns(chart: Chart, cells: list[str], cell: str) -> Sequence[int]:
    columns = [place for place, name in enumerate(cells) if name == cell]
    if not columns and cell != ANY:
        hint = did_you_mean(cell, cells) or f"its cells are like {cells[0]!r}"
        raise UsageError(f"{chart.name} has no cell {cell!r}", hint)
    return columns or range(len(cells))


def _one_cut_each(chart: Chart, matches: list[Match]) -> dict[int, Match]:
    """A stem in pieces can be cut in many ways, of which only the likeliest is kept. By place."""
    kept: dict[object, int] = {}
    recipes_of = cache(chart.recipes)
    for place, match in enumerate(matches):
        recipes = recipes_of(match.inflection_class) if len(match.stems) > 1 else []
        is_in_pieces = any(len(set(slot_numbers(recipe, "S"))) > 1 for recipe in recipes)
        kept.setdefault(match.inflection_class if is_in_pieces else place, place)
    return {place: matches[place] for place in kept.values()}


def _learner(chart: Chart) -> Learner:
    if "learner" not in chart.derived:
        chart.derived["learner"] = Learner(as_words(paradigms_of(chart), with_lemmas=False))
    learner: Learner = chart.derived["learner"]
    return learner


class _Judge:
    """Compares what a class gives with what analogy predicts."""

    def __init__(self, chart: Chart, cells: list[str]) -> None:
        self._chart, self._cells, self._learner = chart, cells, _learner(chart)
        self.predictions = cache(self._predictions)
        self._expected = cache(self._shares_of_cells)

    def reading(self, known: Known, match: Match) -> Known:
        """The known forms, each in the cell that the match has it in."""

        def cell_of(form: str) -> str:
            cells = (cell for cell, forms in match.forms.items() if form in forms)
            return max(cells, key=lambda cell: self._likelihood(cell, form))

        return tuple((c if c in self._cells else cell_of(form), form) for c, form in known)

    def score(self, match: Match, reading: Known) -> float:
        """The share of the expected cells that it is likely to get right, if the reading is."""
        predictions, expected = self.predictions(reading), self._expected(reading)
        right = 1.0
        for cell, forms in match.forms.items():
            if cell in predictions:
                right += expected[cell] * max(predictions[cell].chances.get(f, 0) for f in forms)
            right -= _ODD_CELL * (1 - expected.get(cell, 1))
        likelihood = exp(sum(self._likelihood(*pair) for pair in reading) / len(reading))
        return likelihood * right / (sum(expected.values()) + 1)

    def filled(self, match: Match, reading: Known) -> Match:
        """With a guess for each cell that needs a stem which the known forms do not show."""
        predictions, forms = self.predictions(reading), {}
        own = self._chart.classes[match.inflection_class].cells
        for cell, entry in zip(self._cells, own, strict=True):
            if cell in match.forms:
                forms[cell] = match.forms[cell]
            elif entry != MISSING and cell in predictions and predictions[cell].form:
                forms[cell] = [predictions[cell].form]
        return match._replace(forms=forms)

    def _likelihood(self, cell: str, form: str) -> float:
        return self._learner.examples.cell_ngrams(cell).log_probability(in_letters(form))

    def _predictions(self, reading: Known) -> Predictions:
        cells = [cell for cell, share in self._expected(reading).items() if share >= _RARE_CELL]
        return self._learner.paradigm(dict(reversed(reading)), cells).predictions

    def _shares_of_cells(self, reading: Known) -> dict[str, float]:
        """Each other cell, with the share of the lexemes that have it beside the known ones."""
        known, examples = dict(reading), self._learner.examples
        others = (cell for cell in examples.having if cell not in known)
        return {cell: min(examples.share_with(k, cell) for k in known) for cell in others}
