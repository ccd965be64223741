"""How likely a string of letters is, going by some forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import log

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
