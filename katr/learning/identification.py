"""`identify` finds the classes of a chart that fit some forms of a new word.

Several classes often fit. They are ranked by how well their other forms agree with what analogy
predicts from the chart's own lexemes.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product
from math import exp
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from katr.arguments import pairs
from katr.charts.model import (
    MISSING,
    Chart,
    ChartLexeme,
    Harmony,
    KnownForms,
    Sandhi,
    SandhiToken,
    Slot,
    Stems,
    Template,
    fill,
    matches,
    slot_numbers,
    source_stem,
    variants,
)
from katr.charts.realization import realize
from katr.errors import UsageError
from katr.learning.analogy.learner import Learner
from katr.learning.analogy.sounds import in_letters
from katr.learning.analogy.voting import Prediction
from katr.learning.words import as_examples, chart_words
from katr.text.characters import in_nfc
from katr.text.near_misses import did_you_mean

Predictions = Mapping[str, Prediction]
ANY = "ANY"

_RARE_CELL = 0.1
_ODD_CELL = 0.25
"""What a match loses for a cell that no word with the known cells has, in cells that are right."""
_PLAUSIBLE = 0.6
"""The share of the best score that a match needs for its forms to be shown."""


class Match(NamedTuple):
    """A class that fits, with the stems that the known forms show, and its predicted forms."""

    inflection_class: str
    stems: Stems
    forms: dict[str, list[str]]


class Identification(NamedTuple):
    """All that was found for a word. `predictions` are by analogy alone, and need no class."""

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
    return identification(chart, pairs(items)).matches


def identification(chart: Chart, given: Sequence[tuple[str, str]]) -> Identification:
    if not given:
        raise UsageError("give at least one known form")
    known = tuple((in_nfc(cell), in_nfc(form)) for cell, form in given)
    cells = [cell for cell, _ in variants(chart.columns)]
    lexemes = _fitting_lexemes(chart, [(_columns(chart, cells, c), form) for c, form in known])
    matches = [Match(lexeme.inflection_class, dict(lexeme.stems), {}) for lexeme in lexemes]
    for place, column, form in realize(chart, lexemes):
        matches[place].forms.setdefault(cells[column], []).append(form)
    if not chart.lexemes:
        return Identification(matches, matches, {})
    judge = _MatchJudge(chart, cells)
    placings = [judge.placed(known, match) for match in matches]
    scores = map(judge.score, matches, placings) if _is_a_sample(chart) else [1.0] * len(matches)
    ranked = sorted(zip(scores, matches, placings, strict=True), key=lambda scored: -scored[0])
    best = ranked[0][2] if ranked else tuple(pair for pair in known if pair[0] != ANY)
    kept = _one_cut_each(chart, [judge.filled(match, placed) for _, match, placed in ranked])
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
    """The matches by place, with only the likeliest of the many ways to cut a split stem."""
    kept: dict[object, int] = {}
    recipes_of = cache(chart.recipes)
    for place, match in enumerate(matches):
        recipes = recipes_of(match.inflection_class) if len(match.stems) > 1 else []
        is_split = any(len(set(slot_numbers(recipe, "S"))) > 1 for recipe in recipes)
        kept.setdefault(match.inflection_class if is_split else place, place)
    return {place: matches[place] for place in kept.values()}


def _learner(chart: Chart) -> Learner:
    if "learner" not in chart.derived:
        chart.derived["learner"] = Learner(as_examples(chart_words(chart), with_lemmas=False))
    learner: Learner = chart.derived["learner"]
    return learner


class _MatchJudge:
    """The judge compares what a class gives with what analogy predicts."""

    def __init__(self, chart: Chart, cells: list[str]) -> None:
        self._chart, self._cells, self._learner = chart, cells, _learner(chart)
        self.predictions = cache(self._predictions)
        self._expected = cache(self._shares_of_cells)

    def placed(self, known: KnownForms, match: Match) -> KnownForms:
        """The known forms, each in the cell that the match has it in."""

        def cell_of(form: str) -> str:
            cells = (cell for cell, forms in match.forms.items() if form in forms)
            return max(cells, key=lambda cell: self._likelihood(cell, form))

        return tuple((c if c in self._cells else cell_of(form), form) for c, form in known)

    def score(self, match: Match, placed: KnownForms) -> float:
        """The share of the expected cells that a match is likely to get right."""
        predictions, expected = self.predictions(placed), self._expected(placed)
        right = 1.0
        for cell, forms in match.forms.items():
            if cell in predictions:
                right += expected[cell] * max(predictions[cell].chances.get(f, 0) for f in forms)
            right -= _ODD_CELL * (1 - expected.get(cell, 1))
        likelihood = exp(sum(self._likelihood(*pair) for pair in placed) / len(placed))
        return likelihood * right / (sum(expected.values()) + 1)

    def filled(self, match: Match, placed: KnownForms) -> Match:
        """The match, with a guess for each cell that needs a stem which is not known."""
        predictions, forms = self.predictions(placed), {}
        own = self._chart.classes[match.inflection_class].cells
        for cell, entry in zip(self._cells, own, strict=True):
            if cell in match.forms:
                forms[cell] = match.forms[cell]
            elif entry != MISSING and cell in predictions and predictions[cell].form:
                forms[cell] = [predictions[cell].form]
        return match._replace(forms=forms)

    def _likelihood(self, cell: str, form: str) -> float:
        return self._learner.examples.cell_ngrams(cell).log_probability(in_letters(form))

    def _predictions(self, placed: KnownForms) -> Predictions:
        cells = [cell for cell, share in self._expected(placed).items() if share >= _RARE_CELL]
        return self._learner.paradigm(dict(reversed(placed)), cells).predictions

    def _shares_of_cells(self, placed: KnownForms) -> dict[str, float]:
        """Each other cell, with the share of the lexemes that have it beside the known ones."""
        known, examples = dict(placed), self._learner.examples
        others = (cell for cell in examples.having if cell not in known)
        return {cell: min(examples.share_with(k, cell) for k in known) for cell in others}


# Stems are guessed by undoing sandhi and matching recipes. A guess counts only if the machine then
# spells the known form from it.


MAX_SPELLINGS = 2000
MAX_GUESSES = 50_000
_T = TypeVar("_T")


def _fitting_lexemes(chart: Chart, known: Iterable[tuple[Sequence[int], str]]) -> list[ChartLexeme]:
    """The classes and stems that spell the known forms, those with the fewest stems first.

    Each known form comes with the columns that it may be in.
    """
    # A lexeme may list a stem that its class refers, so each attested way to share stems is tried.
    ways: dict[str, dict[frozenset[int], None]] = {
        name: {frozenset(): None} for name in chart.classes
    }
    for lexeme in chart.lexemes:
        if referred := chart.classes[lexeme.inflection_class].referrals.keys():
            ways[lexeme.inflection_class][frozenset(referred & lexeme.stems)] = None
    fits: dict[tuple[str, frozenset[int]], list[Stems]] = {
        (name, way): [{}] for name in ways for way in sorted(ways[name], key=len)
    }
    for columns, form in known:
        found = _stems_for(chart, {name for name, _ in fits}, columns, form)
        fits = {
            (name, way): joined
            for (name, way), so_far in fits.items()
            if (joined := _joined(so_far, found[name], chart.classes[name].referrals, way))
        }
    simplest: dict[str, list[Stems]] = {}
    for (name, _), options in fits.items():
        simplest.setdefault(name, options)
    order = sorted(simplest, key=lambda name: -chart.classes[name].frequency)
    lexemes = [ChartLexeme("", name, stems) for name in order for stems in simplest[name]]
    return sorted(lexemes, key=lambda lexeme: len(set(lexeme.stems.values())))


def _joined(
    so_far: list[Stems], found: list[Stems], referrals: Mapping[int, int], listed: frozenset[int]
) -> list[Stems]:
    joined: dict[tuple[tuple[int, str], ...], None] = {}
    for old, new in _limited(product(so_far, found)):
        stems, own = dict(old), dict.fromkeys(listed, "")
        if all(stems.setdefault(source_stem(n, referrals, own), s) == s for n, s in new.items()):
            joined[tuple(sorted(stems.items()))] = None
    return [dict(stems) for stems in joined]


def _limited(guesses: Iterable[_T]) -> list[_T]:
    kept = list(islice(guesses, MAX_GUESSES + 1))
    if len(kept) > MAX_GUESSES:
        raise UsageError(f"more than {MAX_GUESSES:,} sets of stems might fit", "name the cells")
    return kept


def _stems_for(
    chart: Chart, classes: set[str], columns: Sequence[int], form: str
) -> dict[str, list[Stems]]:
    """The stems that spell the form in one of the columns, by class."""
    spellings = _before_sandhi(chart, form)
    changes = (change for rule in chart.sandhi for change in _changes(rule, chart))
    rewritten = {before for before, after in changes if before not in after}

    def is_plain(stems: Stems) -> bool:
        """Whether sandhi leaves the stems alone. If not, they respell others: `rēcs` is `rēx`."""
        return not any(text in stem for stem in stems.values() for text in rewritten)

    @cache
    def guesses(recipe: Template) -> list[Stems]:
        found = _limited(
            {number: in_nfc(stem) for number, stem in stems.items()}
            for text in spellings
            for spelled in _harmonized(recipe, text, chart.harmony)
            for stems in matches(_in_nfd(spelled), text, {})
        )
        return list(filter(is_plain, found))

    wanted: dict[tuple[str, tuple[tuple[int, str], ...]], set[int]] = defaultdict(set)
    for name in classes:
        for column in columns:
            recipe = fill(chart.templates[column], chart.classes[name].cells[column])
            for stems in guesses(recipe) if recipe is not None else ():
                wanted[name, tuple(stems.items())].add(column)
    keys = sorted(_limited(wanted))
    lexemes = [ChartLexeme("", name, dict(stems)) for name, stems in keys]
    found: dict[str, list[Stems]] = defaultdict(list)
    for place, column, spelled in realize(chart, lexemes, columns):
        if spelled == form and column in wanted[keys[place]]:
            found[keys[place][0]].append(dict(keys[place][1]))
    return found


def _in_nfd(recipe: Template) -> Template:
    return tuple(normalize("NFD", part) if isinstance(part, str) else part for part in recipe)


def _harmonized(recipe: Template, text: str, rules: Sequence[Harmony]) -> Iterator[Template]:
    """The recipe with letters in place of its symbols, in each way that `text` might have it."""

    def options(part: str | Slot) -> list[str | Slot]:
        if isinstance(part, Slot) or not any(rule.symbol in part for rule in rules):
            return [part]
        pattern = re.escape(part)
        for rule in rules:
            letters = "|".join(map(re.escape, rule.triggers()))
            pattern = pattern.replace(re.escape(rule.symbol), f"(?:{letters})")
        return list(dict.fromkeys(re.findall(f"(?=({pattern}))", in_nfc(text))))

    return product(*map(options, recipe))


def _before_sandhi(chart: Chart, form: str) -> list[str]:
    """The spellings that a form may have had before sandhi, in NFD. A rule is undone once."""
    spellings = {form: None}
    for rule in reversed(chart.sandhi):
        changes = list(_changes(rule, chart))
        for text, (before, after) in product(list(spellings), changes):
            padded = f" {text} "
            start = padded.find(after)
            while start >= 0 and len(spellings) < MAX_SPELLINGS:
                spellings[(padded[:start] + before + padded[start + len(after) :]).strip()] = None
                start = padded.find(after, start + 1)
    return [normalize("NFD", text) for text in spellings]


def _changes(rule: Sandhi, chart: Chart) -> Iterator[tuple[str, str]]:
    """The rule's instances as text before and after, with a space for a word's edge."""
    classes = [
        (*chart.sounds[text], *[""] * (kind == "repeat"))
        for kind, text in rule.pattern
        if kind in ("class", "repeat")
    ]
    start, end = (" " * (rule.pattern[place].kind == "edge") for place in (0, -1))
    for members in islice(product(*classes), MAX_SPELLINGS):
        before, after = (_instance(side, members) for side in rule)
        # Harmony comes later, so a symbol that the rule leaves shows as one of its letters.
        left = [harmony for harmony in chart.harmony if harmony.symbol in after]
        for letters in product(*(harmony.triggers() for harmony in left)):
            old, new = before, after
            for harmony, letter in zip(left, letters, strict=True):
                old, new = (text.replace(harmony.symbol, letter) for text in (old, new))
            yield start + old + end, start + new + end


def _instance(side: Sequence[SandhiToken], members: Sequence[str]) -> str:
    """The text of one side of a rule, with these members for its classes of sounds."""
    unused, text = iter(members), ""
    for token in side:
        if token.kind == "capture":
            text += members[int(token.text) - 1]
        elif token.kind in ("class", "repeat"):
            text += next(unused)
        else:
            text += token.text
    return text
