"""Telling vowels from consonants, in any script, by their Unicode names and their company."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from unicodedata import category, name, normalize

VOWEL, CONSONANT = "V", "C"
Neighbours = dict[str, Counter[str]]

_NAME_OF_A_VOWEL = re.compile(r"VOWEL|JUNGSEONG|LETTER (\w+ )?[AEIOU]+( WITH .*)?$")
_WINDOW = 4
_LEAST_NEIGHBOURS = 12
_AMONG_CONSONANTS = 0.25


class Sounds:
    """The vowels and consonants of some forms. An abjad's letters fall into two kinds too."""

    def __init__(self, forms: Iterable[str]) -> None:
        self._vowels = _find_vowels(forms)
        self._kinds = _Kinds(self._vowels)
        self.vowels_of = lru_cache(maxsize=1 << 16)(self._vowels_of)

    def shape(self, form: str) -> str:
        """V or C for each letter; anything else stands for itself."""
        return form.translate(self._kinds)

    def is_vowel(self, letter: str) -> bool:
        return self._kinds[ord(letter)] == VOWEL

    def _vowels_of(self, form: str) -> str:
        return "".join(filter(self.is_vowel, form))


class _Kinds(dict[int, str]):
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
    """Without case and accents, so that a rare letter shares the evidence of a common one."""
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
    """Sukhotin's method, in which a letter may also change sides again."""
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
