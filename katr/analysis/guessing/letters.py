"""The letters of a theory's stems, and the ways to write a stem in a lexicon."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from unicodedata import name, normalize

from katr.analysis.guessing.entries import NO_FORM, Value
from katr.compiler.vocabulary import read_vocabulary
from katr.syntax import tree
from katr.text.characters import in_nfc, is_mark
from katr.theory import Theory

_MOST_LETTERS = 90
# A longer atom is an affix or a feature.
_LONGEST_LETTER = 3
_LEAST_SHARE_OF_A_SCRIPT = 0.05
# For a theory that names none.
_ANY_LETTERS = "qxzvwj"
_EMPTY, _SPACE = "∅", ","


def decomposed(text: str) -> str:
    return normalize("NFD", text)


class Letters:
    """A *text* is a stem as a form would have it, in NFD. A letter may be several characters."""

    def __init__(self, theory: Theory, values: Iterable[Value], rules: Iterable[tree.Rule]) -> None:
        self._is_katr = theory.dialect == "katr"
        self.is_plain = True
        """Whether a lexicon cuts plain text into the atoms that the theory's words have."""
        values = [value for value in values if value != NO_FORM]
        path_atoms, segments, _ = read_vocabulary(theory.engine.image)
        # A lexicon does not cut these, though a stem may be spelt like one.
        self._uncut = {decomposed(atom) for atom in path_atoms - segments}
        marks = {atom for value in values for atom in value if atom and is_mark(atom[0])}
        self._segments = {decomposed(each): each for each in sorted(segments | marks) if each}
        longest_first = sorted(self._segments, key=len, reverse=True)
        self._piece = re.compile("|".join([*map(re.escape, longest_first), "(?s:.)"]))
        self.cut = lru_cache(maxsize=4096)(self._cut)
        named = map(decomposed, [*_in_rewrites(theory), *_on_left_sides(rules), *sorted(segments)])
        self._named = [
            letter
            for letter in dict.fromkeys(named)
            if letter[:1].isalpha() and len(in_nfc(letter)) <= _LONGEST_LETTER
        ]
        self.alphabet: list[str] = []
        self.noticed: list[str] = []
        self.rank(values)

    def rank(self, values: Iterable[Value]) -> None:
        """Make the alphabet of their letters, the commonest first, and those that rules name."""
        texts = (self.text(value) for value in values if value != NO_FORM)
        used = Counter(letter for text in texts for letter in self.cut(text) if letter != " ")
        scripts = Counter(map(_script, used.elements()))
        least = _LEAST_SHARE_OF_A_SCRIPT * used.total()
        named = (letter for letter in self._named if scripts[_script(letter)] >= least)
        letters = dict.fromkeys([*(letter for letter, _ in used.most_common()), *named])
        self.alphabet = list(letters)[:_MOST_LETTERS] or list(_ANY_LETTERS)
        signs = set("".join(self._named))
        self.noticed = [letter for letter in self.alphabet if not signs.isdisjoint(letter)]
        # Rules cannot tell the others apart, so one stands for all.
        self.noticed += [letter for letter in self.alphabet if signs.isdisjoint(letter)][:1]

    def made_up_stem(self) -> Value:
        singles = [each for each in self.alphabet if each in self._segments and len(each) == 1]
        return "".join(singles[-3:] if len(singles) > 2 else _ANY_LETTERS[:3])

    def text(self, value: Value) -> str:
        text = "".join(value)
        return decomposed(text.replace(_EMPTY, "").replace(_SPACE, " ") if self._is_katr else text)

    def _cut(self, text: str) -> tuple[str, ...]:
        letters: list[str] = []
        for piece in self._piece.findall(text):
            if letters and piece not in self._segments and is_mark(piece[0]):
                letters[-1] += piece
            else:
                letters.append(piece)
        return tuple(letters)

    def of_value(self, value: Value) -> tuple[str, ...]:
        return self.cut(self.text(value))

    def spellings(self, text: str) -> list[Value]:
        """The values that are worth trying for a text, the plainest first."""
        if self.is_plain and text and text == text.strip() and text not in self._uncut:
            return [in_nfc(text)]
        return self.all_spellings(text)

    def all_spellings(self, text: str) -> list[Value]:
        if not text:
            return [_EMPTY] * self._is_katr
        values: list[Value] = [in_nfc(text)] * (text == text.strip())
        if self._is_katr or " " not in text:
            for letters in (self.cut(text), _clusters(text)):
                atoms = (self._segments.get(each) or in_nfc(each) for each in letters)
                values.append(tuple(_SPACE if atom == " " else atom for atom in atoms))
        return list(dict.fromkeys(each for each in values if each != (in_nfc(text),)))

    def like(self, text: str, value: Value) -> Value | None:
        """The text, written as the value is."""
        if isinstance(value, str) and text and text == text.strip():
            return in_nfc(text)
        spellings = self.all_spellings(text)
        alike = (each for each in spellings if isinstance(each, str) == isinstance(value, str))
        return next(alike, spellings[0] if spellings else None)

    def substitutions(
        self, text: str, places: Iterable[int], letters: Collection[str]
    ) -> list[str]:
        """The text with another letter in one of the places."""
        old = self.cut(text)
        return [
            "".join((*old[:at], letter, *old[at + 1 :]))
            for at in dict.fromkeys(at % len(old) for at in places if -len(old) <= at < len(old))
            for letter in letters
            if letter != old[at]
        ]


def _script(letter: str) -> str:
    return name(letter[0], "").partition(" ")[0]


def _clusters(text: str) -> list[str]:
    clusters: list[str] = []
    for letter in text:
        if clusters and is_mark(letter):
            clusters[-1] += letter
        else:
            clusters.append(letter)
    return clusters


def _on_left_sides(rules: Iterable[tree.Rule]) -> Iterator[str]:
    for rule in rules:
        for item, _, _ in rule.left.elements:
            if isinstance(item, str) and len(_clusters(item)) == 1:
                yield item


def _in_rewrites(theory: Theory) -> Iterator[str]:
    for rewrite in theory.rewrites:
        if rewrite.syntax:
            yield from (text for kind, text in rewrite.syntax.pattern if kind == "literal")
        else:
            yield from filter(str.isalpha, re.sub(r"[#$][\w#-]+", "", rewrite.text))
