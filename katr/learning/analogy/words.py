"""Paradigms as the learner takes them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from unicodedata import normalize

from rapidfuzz.distance import LCSseq

from katr.grouping import spread
from katr.learning.analogy.examples import LEMMA, Word

Paradigms = Sequence[tuple[str, Mapping[str, Sequence[str]]]]
"""Each word's name, and its variants by cell."""

_WORDS_SAMPLED = 200
_LIKE_A_FORM, _LIKE_ANOTHER = 0.6, 0.3
_OTHERS_COMPARED = 8
_LEAST_EVIDENCE = 3


def in_letters(form: str) -> str:
    """With each Hangul syllable taken apart, as an affix may be a part of one."""
    return (
        form if form.isascii() else re.sub("[가-힣]+", lambda run: normalize("NFD", run[0]), form)
    )


def has_lemmas(paradigms: Paradigms) -> bool:
    """Whether the words are named by forms or roots, and not by glosses or numbers."""
    named = spread([(name, forms) for name, forms in paradigms if name and forms], _WORDS_SAMPLED)

    def is_like_a_form(name: str, forms: Iterable[Sequence[str]]) -> bool:
        shared = max(LCSseq.similarity(name, _plain(found[0])) for found in forms)
        return shared >= _LIKE_A_FORM * len(name)

    return 2 * sum(is_like_a_form(_plain(name), forms.values()) for name, forms in named) > len(
        named
    )


def cells_without_forms(paradigms: Paradigms) -> list[str]:
    """Those whose texts are unlike the rest of their words, as genders and translations are."""
    seen, alike = Counter[str](), Counter[str]()
    for name, forms in spread(list(paradigms), _WORDS_SAMPLED):
        texts = {cell: _plain(found[0]) for cell, found in forms.items()}
        sample = spread(list(texts), _OTHERS_COMPARED)
        for cell, text in texts.items():
            others = [_plain(name), *(texts[other] for other in sample if other != cell)]
            shared = (LCSseq.similarity(text, other) for other in others)
            seen[cell] += 1
            alike[cell] += any(
                count >= max(2, _LIKE_ANOTHER * len(other), _LIKE_ANOTHER * len(text) / 2)
                or text == other
                for count, other in zip(shared, others, strict=True)
            )
    odd = [cell for cell in seen if seen[cell] >= _LEAST_EVIDENCE and 4 * alike[cell] <= seen[cell]]
    return odd if 2 * len(odd) < len(seen) else []


def as_words(paradigms: Paradigms, *, with_lemmas: bool) -> list[Word]:
    """Of a cell's variants, the first is learned. A word with no name goes by its first form."""
    return [
        Word(
            name or next((found[0] for found in forms.values()), ""),
            ({LEMMA: name} if with_lemmas and name else {})
            | {cell: found[0] for cell, found in forms.items()},
        )
        for name, forms in paradigms
    ]


def _plain(text: str) -> str:
    return in_letters(text.lower())
