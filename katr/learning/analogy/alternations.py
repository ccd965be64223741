"""Letters of endings that depend on what precedes them: vowel harmony and assimilation."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from operator import ne

from katr.learning.analogy.sounds import Sounds

Endings = Iterable[tuple[str, str]]
"""The forms of one cell, each as a stem and an ending."""

_LEAST_CASES = 2
_LEAST_SHARE = 0.7
_ENDINGS_COMPARED = 24


def find_alternations(cells: Iterable[Endings], sounds: Sounds) -> dict[str, dict[str, str]]:
    """For each letter that alternates, what it becomes after each trigger.

    A vowel's trigger is the vowel before it, and a consonant's the letter before it. A trigger
    after which the choice is open, as a neutral vowel is, has no entry.
    """
    outcomes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for endings in cells:
        for group in _by_shape(endings, sounds):
            for ending, contexts in group.items():
                twins = [other for other in group if are_alike(ending, other)]
                cases = {
                    (twin[at], trigger, ending[at], at)
                    for context in contexts
                    for at, trigger in enumerate(_triggers(context, ending, sounds))
                    for twin in twins
                }
                for letter, trigger, outcome, _ in sorted(cases):
                    outcomes[letter, trigger][outcome] += 1
    tables: dict[str, dict[str, str]] = defaultdict(dict)
    for (letter, trigger), counts in outcomes.items():
        [(outcome, count)] = counts.most_common(1)
        if trigger.strip() and count >= max(_LEAST_CASES, _LEAST_SHARE * counts.total()):
            tables[letter][trigger] = outcome
    return {letter: table for letter, table in tables.items() if set(table.values()) - {letter}}


def are_alike(first: str, second: str) -> bool:
    """Whether two endings of one length may be the same ending."""
    return 2 * sum(map(ne, first, second)) <= len(first) + 2


def _by_shape(endings: Endings, sounds: Sounds) -> list[dict[str, set[tuple[str, str]]]]:
    """The commonest endings of each shape, with the last vowels and letters of their stems."""
    groups: dict[str, dict[str, set[tuple[str, str]]]] = defaultdict(lambda: defaultdict(set))
    for stem, ending in endings:
        if stem and ending:
            groups[sounds.shape(ending)][ending].add((sounds.vowels_of(stem)[-1:], stem[-1]))
    return [
        dict(sorted(group.items(), key=lambda item: -len(item[1]))[:_ENDINGS_COMPARED])
        for group in groups.values()
    ]


def _triggers(context: tuple[str, str], ending: str, sounds: Sounds) -> Iterable[str]:
    vowel, last = context
    for letter in ending:
        yield vowel if sounds.is_vowel(letter) else last
        vowel, last = letter if sounds.is_vowel(letter) else vowel, letter


def nearest_outcome(table: Mapping[str, str], before: str) -> str | None:
    """What the last trigger in `before` calls for."""
    return next((table[letter] for letter in reversed(before) if letter in table), None)


class Alternations:
    """Fits an ending that was taken from one word to another."""

    def __init__(self, cells: Iterable[Endings], sounds: Sounds) -> None:
        self._tables = find_alternations(cells, sounds)
        self._sounds = sounds
        self._fitted: dict[tuple[str, str, str], str] = {}

    def moved(self, ending: str, model_stem: str, stem: str) -> str:
        """A letter changes only if the model itself obeys the alternation there."""
        fitted = self._after(stem, ending)
        if fitted != ending and (own := self._after(model_stem, ending)) != ending:
            letters = zip(ending, fitted, own, strict=True)
            fitted = "".join(new if old == expected else old for old, new, expected in letters)
        is_copy = ending[0] == model_stem[-1]
        return stem[-1] + fitted[1:] if is_copy else fitted

    def _after(self, stem: str, ending: str) -> str:
        key = self._sounds.vowels_of(stem)[-3:], stem[-1], ending
        if key not in self._fitted:
            vowels, text = key[:2]
            for letter in ending:
                table = self._tables.get(letter, {})
                if self._sounds.is_vowel(letter):
                    text += nearest_outcome(table, vowels) or letter
                    vowels += text[-1]
                else:
                    text += table.get(text[-1], letter)
            self._fitted[key] = text[1:]
        return self._fitted[key]
