"""Reading forms in the letters of the stems, where a theory writes the two differently.

Its rules may put vowel points on a root's letters, or turn those into another script.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from statistics import median_low

from rapidfuzz.distance import Postfix, Prefix

from katr.analysis.guessing.letters import Letters, decomposed
from katr.text.characters import is_mark

_LONGEST_IMAGE = 4
_MOST_READINGS = 12
_MOST_REFERENCES = 5
# Of all that a letter turns into, and of all that turns into one text, less than this is noise.
_LEAST_SHARE = 0.15


class Script:
    """`pairs` are stems with their forms. Each of `contrasts` has the form of one cell for each
    letter that was put in one place of a stem.
    """

    def __init__(
        self,
        letters: Letters,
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
            contrasts, {each for stem, _ in pairs for each in letters.cut(stem)}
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
        """Of several letters that forms write alike, one stands for all."""
        text = decomposed(form)
        if self._sources:
            text = self._image.sub(lambda found: self._stands_for[self._sources[found[0]][0]], text)
        return self._unpointed(text) if self._is_pointed else text

    def of_stem(self, text: str) -> str:
        """What `read` would give, if a form had all of the stem."""
        if not self._sources:
            return text
        return "".join(self._stands_for.get(each, each) for each in self._letters.cut(text))

    def stems(self, text: str) -> Iterable[str]:
        """Those that are read as the text."""
        if not self._sources:
            return (text,)
        options = (self._alike.get(each, (each,)) for each in self._letters.cut(text))
        return map("".join, islice(product(*options), _MOST_READINGS))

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
    for letter in (each for each in images if each not in seen and (is_recoded or each in used)):
        least = _LEAST_SHARE * images[letter].total()
        kept: list[str] = []
        for image, count in images[letter].most_common():
            # More than a known image is that image with the doing of some rule.
            is_new = not any(each in image and not is_mark(image[-1]) for each in kept)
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
