"""What the examples show about their letters is learned here, for any script.

That is which letters are vowels, which letters of an ending depend on the stem, and which strings
of letters are likely. Vowels are told by their Unicode names and by their neighbours.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from math import log
from operator import ne
from unicodedata import category, name, normalize

VOWEL, CONSONANT = "V", "C"
Neighbours = dict[str, Counter[str]]

_NAME_OF_A_VOWEL = re.compile(r"VOWEL|JUNGSEONG|LETTER (\w+ )?[AEIOU]+( WITH .*)?$")
_WINDOW = 4
_LEAST_NEIGHBOURS = 12
_AMONG_CONSONANTS = 0.25


def in_letters(form: str) -> str:
    """The form with each Hangul syllable taken apart, as an affix may be a part of one."""
    return (
        form if form.isascii() else re.sub("[가-힣]+", lambda run: normalize("NFD", run[0]), form)
    )


class Sounds:
    """The vowels and consonants of some forms. An abjad's letters fall into two kinds too."""

    def __init__(self, forms: Iterable[str]) -> None:
        self._kinds = _LetterKinds(_find_vowels(forms))
        self.vowels_of = lru_cache(maxsize=1 << 16)(self._vowels_of)

    def shape(self, form: str) -> str:
        """A form's *shape*: V or C for each letter. Anything else stands for itself."""
        return form.translate(self._kinds)

    def is_vowel(self, letter: str) -> bool:
        return self._kinds[ord(letter)] == VOWEL

    def _vowels_of(self, form: str) -> str:
        return "".join(filter(self.is_vowel, form))


class _LetterKinds(dict[int, str]):
    def __init__(self, vowels: set[str]) -> None:
        self.vowels = vowels

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        kind = VOWEL if _plain(letter) in self.vowels else CONSONANT
        self[code] = kind if _is_letter(letter) else letter
        return self[code]


def _is_letter(letter: str) -> bool:
    return category(letter)[0] in "LM"


def _plain(letter: str) -> str:
    """A letter without case and accents, so that a rare one shares a common one's evidence."""
    return normalize("NFD", letter)[0].lower()[0]


def _find_vowels(forms: Iterable[str]) -> set[str]:
    neighbours = _neighbours(forms)
    named = {letter for letter in neighbours if _NAME_OF_A_VOWEL.search(name(letter, ""))}
    if 10 * _frequency(named, neighbours) < _frequency(neighbours, neighbours):
        return _by_alternation(neighbours)
    # A letter such as y is a vowel where it keeps the company of consonants.
    return named | {
        letter
        for letter, counts in neighbours.items()
        if counts.total() >= _LEAST_NEIGHBOURS
        and sum(counts[vowel] for vowel in named) < _AMONG_CONSONANTS * counts.total()
    }


def _neighbours(forms: Iterable[str]) -> Neighbours:
    # Each stretch of letters counts once, or the affixes would drown out the stems.
    stretches = {
        form[at : at + _WINDOW] for form in forms for at in range(max(1, len(form) - _WINDOW + 1))
    }
    neighbours: Neighbours = defaultdict(Counter)
    for pair, count in sorted(Counter(p for text in stretches for p in pairwise(text)).items()):
        first, second = map(_plain, pair)
        if first != second and all(map(_is_letter, pair)):
            neighbours[first][second] += count
            neighbours[second][first] += count
    return neighbours


def _frequency(letters: Iterable[str], neighbours: Neighbours) -> int:
    return sum(neighbours[letter].total() for letter in letters)


def _by_alternation(neighbours: Neighbours) -> set[str]:
    """The vowels by Sukhotin's method, in which a letter may also change sides again."""
    side: set[str] = set()
    gains = {letter: counts.total() for letter, counts in neighbours.items()}
    while gains and gains[moved := max(gains, key=gains.__getitem__)] > 0:
        side ^= {moved}
        gains[moved] *= -1
        for letter, count in neighbours[moved].items():
            gains[letter] += 2 * count * (1 if (letter in side) == (moved in side) else -1)

    def concentration(letters: set[str]) -> float:
        """Vowels are few and frequent."""
        total = _frequency(letters, neighbours)
        return sum((neighbours[letter].total() / total) ** 2 for letter in sorted(letters))

    return max(side, set(neighbours) - side, key=concentration)


# A letter of an ending may depend on a *trigger* before it, by vowel harmony or assimilation.


Endings = Iterable[tuple[str, str]]
"""The forms of one cell, each as a stem and an ending."""

_LEAST_CASES = 2
_LEAST_SHARE = 0.7
_ENDINGS_COMPARED = 24


def _find_alternations(cells: Iterable[Endings], sounds: Sounds) -> dict[str, dict[str, str]]:
    """The letters that alternate, each with what it becomes after each trigger.

    A vowel's trigger is the vowel before it, and a consonant's the letter before it. A trigger
    after which the choice is open, as a neutral vowel is, has no entry.
    """
    outcomes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for endings in cells:
        for group in _by_shape(endings, sounds):
            for ending, contexts in group.items():
                twins = [other for other in group if _are_alike(ending, other)]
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


def _are_alike(first: str, second: str) -> bool:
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


class EndingAlternations:
    """The alternations of the examples, which fit one word's ending to another's stem."""

    def __init__(self, cells: Iterable[Endings], sounds: Sounds) -> None:
        self._tables = _find_alternations(cells, sounds)
        self._sounds = sounds
        self._fitted: dict[tuple[str, str, str], str] = {}

    def moved(self, ending: str, model_stem: str, stem: str) -> str:
        """The ending fitted to a new stem. A letter changes only if the model obeys there."""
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


# Of two candidate forms, the one whose letters are more like those of the examples is likelier.


_ORDER = 4
_DISCOUNT = 0.75
_NEW_LETTER = 0.02
_START, _END = "\2" * (_ORDER - 1), "\3"


class Ngrams:
    """A Kneser-Ney model of each letter, given the three before it."""

    def __init__(self, forms: Iterable[str]) -> None:
        self._counts: dict[str, int] = {}
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        counts = Counter(gram for form in forms for gram in _grams(form))
        while counts:
            self._counts |= counts
            for gram, count in counts.items():
                self._totals[gram[:-1]] += count
                self._kinds[gram[:-1]] += 1
            counts = Counter(gram[1:] for gram in counts if len(gram) > 1)
        self._probability = lru_cache(maxsize=1 << 16)(self._smoothed)

    def log_probability(self, form: str) -> float:
        return sum(map(log, map(self._probability, _grams(form))))

    def _smoothed(self, gram: str) -> float:
        shorter = self._probability(gram[1:]) if len(gram) > 1 else _NEW_LETTER
        if not (total := self._totals.get(gram[:-1])):
            return shorter
        seen = max(self._counts.get(gram, 0) - _DISCOUNT, 0)
        return (seen + _DISCOUNT * self._kinds[gram[:-1]] * shorter) / total


def _grams(form: str) -> list[str]:
    padded = _START + form + _END
    return [padded[at : at + _ORDER] for at in range(len(form) + 1)]
