"""How unlike the theory's own words an entry is, as a cost: minus the log of a probability."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise
from math import log

from katr.analysis.guessing.entries import Values
from katr.analysis.guessing.examples import ExampleLexeme
from katr.analysis.guessing.letters import StemLetters, StemScript
from katr.lexicon.writing import NO_FORM, Value

_EDGE = "\0"
# Each estimate is mixed with a more general one, which counts as so many examples.
_PRIOR_WEIGHT = 4
# So many stems of a class may end in a letter by chance, and say little against the class's size.
_CHANCE_ENDINGS = 3
_CHANCE_OF_A_NEW_LETTER = 0.002
_CHANCE_OF_A_NEW_FIELD = 0.02
_COST_OF_ATOMS = 0.01
_COST_OF_A_HIDDEN_SIGN = 1.5


class EntryLikelihood:
    def __init__(
        self,
        examples: Sequence[ExampleLexeme],
        stems: Collection[str],
        letters: StemLetters,
        script: StemScript,
    ) -> None:
        self._letters, self._script = letters, script
        self._words: Counter[str] = Counter()
        self._fields: Counter[tuple[str, str]] = Counter()
        self._endings: dict[tuple[str, str], Counter[str]] = {}
        texts = set()
        for _, (parent, values), *_ in examples:
            self._words[parent] += 1
            for field, value in values:
                if field in stems and value != NO_FORM:
                    texts.add(text := letters.text(value))
                    self._fields[parent, field] += 1
                    self._endings.setdefault((parent, field), Counter())[text[-1:]] += 1
        self._pairs = Counter(pair for text in texts for pair in pairwise(f"{_EDGE}{text}{_EDGE}"))
        self._signs = Counter(sign for text in texts for sign in f"{text}{_EDGE}")
        self._total = self._signs.total()
        self._last_signs = Counter(text[-1:] for text in texts)
        self._text_count = len(texts)
        self._of_value = lru_cache(maxsize=65536)(self._value_cost)

    def cost(self, parent: str, stems: Values, seen: frozenset[str]) -> float:
        """The cost of some stems in a class. `seen` are the signs of the word's forms."""
        total = 0.0
        for field, value in stems:
            cost, last, usual, signs = self._of_value(value)
            cost += _COST_OF_A_HIDDEN_SIGN * len(signs - seen)
            given = self._fields.get((parent, field), 0)
            chance = (given + _CHANCE_OF_A_NEW_FIELD) / (self._words[parent] + 1)
            if given:
                # A class is often for stems that end in certain letters.
                found, expected = self._endings[parent, field][last], given * usual
                chance *= (found + _CHANCE_ENDINGS) / (expected + _CHANCE_ENDINGS)
            total += cost - log(chance)
        return total

    def _value_cost(self, value: Value) -> tuple[float, str, float, frozenset[str]]:
        """A value's cost, its last sign, the share of stems that end so, and all its signs."""
        text = self._letters.text(value)
        cost = 0.0 if isinstance(value, str) else _COST_OF_ATOMS
        for before, sign in pairwise(f"{_EDGE}{text}{_EDGE}"):
            alone = self._signs[sign] / (self._total + 1) + _CHANCE_OF_A_NEW_LETTER
            prior = _PRIOR_WEIGHT * len(self._signs) / 2 + 1
            cost -= log((self._pairs[before, sign] + prior * alone) / (self._signs[before] + prior))
        usual = (self._last_signs[text[-1:]] + 1) / (self._text_count + _PRIOR_WEIGHT)
        return cost, text[-1:], usual, frozenset(self._script.of_stem(text))
