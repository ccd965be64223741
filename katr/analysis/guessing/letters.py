"""The letters of a theory's stems, and how they are written in a lexicon and in forms.

A *text* is a stem as a form would have it, in NFD. A *letter* may be several characters. Forms may
write it in another way: rules may put vowel points on it, or turn it into another script.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, product
from statistics import median_low
from unicodedata import name, normalize

from rapidfuzz.distance import Postfix, Prefix

from katr.compiler.vocabulary import read_vocabulary
from katr.lexicon.writing import NO_FORM, Value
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
_LONGEST_IMAGE = 4
_MOST_STEMS = 12
_MOST_REFERENCES = 5
# Of all that a letter turns into, and of all that turns into one text, less than this is noise.
_LEAST_SHARE = 0.15


def decomposed(text: str) -> str:
    return normalize("NFD", text)


class StemLetters:
    """The alphabet of the stems, and the values of a lexicon that spell a text."""

    def __init__(self, theory: Theory, values: Iterable[Value], rules: Iterable[tree.Rule]) -> None:
        self._is_katr = theory.dialect == "katr"
        self.is_plain = True
        """Whether a lexicon cuts plain text into the atoms that the theory's words have."""
        values = [value for value in values if value != NO_FORM]
        path_atoms, segments, _ = read_vocabulary(theory.engine.image)
        # A lexicon does not cut these, though a stem may be spelt like one.
        self._uncut = {decomposed(atom) for atom in path_atoms - segments}
        marks = {atom for value in values for atom in value if atom and is_mark(atom[0])}
        self._segments = {decomposed(atom): atom for atom in sorted(segments | marks) if atom}
        longest_first = sorted(self._segments, key=len, reverse=True)
        self._letter_pattern = re.compile("|".join([*map(re.escape, longest_first), "(?s:.)"]))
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
        """Make the alphabet: the values' letters, commonest first, and those that rules name."""
        texts = (self.text(value) for value in values if value != NO_FORM)
        used = Counter(letter for text in texts for letter in self.cut(text) if letter != " ")
        scripts = Counter(map(_script_name, used.elements()))
        least = _LEAST_SHARE_OF_A_SCRIPT * used.total()
        named = (letter for letter in self._named if scripts[_script_name(letter)] >= least)
        letters = dict.fromkeys([*(letter for letter, _ in used.most_common()), *named])
        self.alphabet = list(letters)[:_MOST_LETTERS] or list(_ANY_LETTERS)
        signs = set("".join(self._named))
        self.noticed = [letter for letter in self.alphabet if not signs.isdisjoint(letter)]
        # Rules cannot tell the others apart, so one stands for all.
        self.noticed += [letter for letter in self.alphabet if signs.isdisjoint(letter)][:1]

    def made_up_stem(self) -> Value:
        singles = [
            letter for letter in self.alphabet if letter in self._segments and len(letter) == 1
        ]
        return "".join(singles[-3:] if len(singles) > 2 else _ANY_LETTERS[:3])

    def text(self, value: Value) -> str:
        text = "".join(value)
        return decomposed(text.replace(_EMPTY, "").replace(_SPACE, " ") if self._is_katr else text)

    def _cut(self, text: str) -> tuple[str, ...]:
        letters: list[str] = []
        for sign in self._letter_pattern.findall(text):
            if letters and sign not in self._segments and is_mark(sign[0]):
                letters[-1] += sign
            else:
                letters.append(sign)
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
                atoms = (self._segments.get(letter) or in_nfc(letter) for letter in letters)
                values.append(tuple(_SPACE if atom == " " else atom for atom in atoms))
        return list(dict.fromkeys(value for value in values if value != (in_nfc(text),)))

    def like(self, text: str, value: Value) -> Value | None:
        """The text, written as the value is."""
        if isinstance(value, str) and text and text == text.strip():
            return in_nfc(text)
        spellings = self.all_spellings(text)
        alike = (
            spelling
            for spelling in spellings
            if isinstance(spelling, str) == isinstance(value, str)
        )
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


def _script_name(letter: str) -> str:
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


class StemScript:
    """Reads forms in the letters of the stems, where a theory writes the two differently.

    `pairs` are stems with their forms. Each of `contrasts` has the form of one cell for each letter
    that was put in one place of a stem.
    """

    def __init__(
        self,
        letters: StemLetters,
        pairs: Sequence[tuple[str, str]],
        contrasts: Sequence[Mapping[str, str]],
    ) -> None:
        self._letters = letters
        self._kept_marks = {sign for letter in letters.alphabet for sign in letter if is_mark(sign)}
        pointed = sum(
            stem not in form and stem in self._unpointed(form) for stem, form in pairs if stem
        )
        self._is_pointed = 4 * pointed > len(pairs)
        self._sources = _sources(
            contrasts, {letter for stem, _ in pairs for letter in letters.cut(stem)}
        )
        """For each text that forms have in place of letters of stems, those letters."""
        self._stands_for: dict[str, str] = {}
        for first, *others in self._sources.values():
            chosen = self._stands_for.setdefault(first, first)
            self._stands_for |= {other: chosen for other in others if other not in self._stands_for}
        self._alike: dict[str, list[str]] = {}
        for letter, chosen in self._stands_for.items():
            self._alike.setdefault(chosen, []).append(letter)
        for image, (first, *_) in self._sources.items():
            if set(letters.cut(image)) <= set(letters.alphabet) - self._stands_for.keys():
                self._alike[self._stands_for[first]].append(image)
        images = sorted(self._sources, key=len, reverse=True)
        self._image = re.compile("|".join(map(re.escape, images)))

    def read(self, form: str) -> str:
        """A form in the letters of stems. Of several that forms write alike, one stands for all."""
        text = decomposed(form)
        if self._sources:
            text = self._image.sub(lambda found: self._stands_for[self._sources[found[0]][0]], text)
        return self._unpointed(text) if self._is_pointed else text

    def of_stem(self, text: str) -> str:
        """What `read` would give, if a form had all of the stem."""
        if not self._sources:
            return text
        return "".join(self._stands_for.get(letter, letter) for letter in self._letters.cut(text))

    def stems(self, text: str) -> Iterable[str]:
        """The stems that `read` would give as this text."""
        if not self._sources:
            return (text,)
        options = (self._alike.get(letter, (letter,)) for letter in self._letters.cut(text))
        return map("".join, islice(product(*options), _MOST_STEMS))

    def _unpointed(self, text: str) -> str:
        return "".join([sign for sign in text if sign in self._kept_marks or not is_mark(sign)])


def _sources(contrasts: Sequence[Mapping[str, str]], used: set[str]) -> dict[str, list[str]]:
    images: dict[str, Counter[str]] = {}
    for forms in contrasts:
        for letter, form in forms.items():
            others = list(islice((f for f in forms.values() if f != form), _MOST_REFERENCES))
            if others:
                images.setdefault(letter, Counter())[_difference(form, others)] += 1
    seen = {letter for letter, counts in images.items() if any(letter in text for text in counts)}
    sources: dict[str, Counter[str]] = {}
    # Letters that no stem has yet are worth reading back only if that is the way of most.
    is_recoded = 2 * len(used - seen) > len(used)
    for letter in (sign for sign in images if sign not in seen and (is_recoded or sign in used)):
        least = _LEAST_SHARE * images[letter].total()
        kept: list[str] = []
        for image, count in images[letter].most_common():
            # More than a known image is that image with the doing of some rule.
            is_new = not any(known in image and not is_mark(image[-1]) for known in kept)
            if 0 < len(image) <= _LONGEST_IMAGE and count >= least and is_new:
                kept.append(image)
                if image not in seen and not is_mark(image[0]):
                    sources.setdefault(image, Counter())[letter] = count
    return {
        image: [letter for letter, n in counts.most_common() if n >= _LEAST_SHARE * counts.total()]
        or list(counts)
        for image, counts in sources.items()
    }


def _difference(form: str, others: list[str]) -> str:
    """The part of a form that most of the others have something else for."""
    start = median_low(Prefix.similarity(form, other) for other in others)
    end = median_low(Postfix.similarity(form, other) for other in others)
    return form[start : len(form) - end]
