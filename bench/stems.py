"""Finds the stems of a theory's lexemes and invents others like them, knowing no language."""

from __future__ import annotations

import random
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import takewhile
from typing import NamedTuple

import katr
from katr.syntax.tree import Quoted, Rule

Letters = tuple[str, ...]
Rules = tuple[Rule, ...]
# With fewer letters than this in one position, roots must be very long to be distinct.
FEW_LETTERS = 6


class Model(NamedTuple):
    """A lexeme to copy. `stems` are indexes into `rules`, and the first is the root's."""

    rules: Rules
    stems: tuple[int, ...]
    forms: list[str]

    @property
    def root(self) -> Letters:
        return opening(self.rules[self.stems[0]])


def opening(rule: Rule) -> Letters:
    """The atoms that a rule's right side starts with."""
    atoms = takewhile(lambda term: isinstance(term, Quoted), rule.right or ())
    return tuple(atom.text for atom in atoms if atom.text)


def is_letter(atom: str) -> bool:
    """Capitals, digits and signs are left alone, since theories use them as markers."""
    marks = all(unicodedata.category(character)[0] in "LM" for character in atom)
    return marks and atom[:1].isalpha() and atom == atom.lower()


def with_opening(rules: Rules, at: int, atoms: Letters) -> Rules:
    rest = rules[at].right[len(opening(rules[at])) :]
    return (*rules[:at], rules[at]._replace(right=(*map(Quoted, atoms), *rest)), *rules[at + 1 :])


def find_models(
    lexemes: list[tuple[Rules, list[str]]], generate: Callable[[list[Rules]], list[list[str]]]
) -> list[Model]:
    """`lexemes` are rules with their forms, and `generate` gives the forms for other rules.

    Unlike a gloss, a root changes most forms when it is swapped for another lexeme's. Unlike a
    gender or a class, it differs from one lexeme to the next.
    """
    values: dict[object, Counter[Letters]] = defaultdict(Counter)
    for rule in (rule for rules, _ in lexemes for rule in rules if opening(rule)):
        values[rule.left.elements][opening(rule)] += 1

    def swapped(rules: Rules, at: int) -> Rules:
        own = opening(rules[at])
        others = (value for value in values[rules[at].left.elements] if value != own)
        return with_opening(rules, at, next(others, own * 2))

    places = [[at for at, rule in enumerate(rules) if opening(rule)] for rules, _ in lexemes]
    both = list(zip(lexemes, places, strict=True))
    results = iter(generate([swapped(rules, at) for (rules, _), own in both for at in own]))
    models = []
    for (rules, forms), own in both:
        peers = {at: values[rules[at].left.elements] for at in own}
        scores = {at: len(set(forms) - set(next(results))) * len(peers[at]) for at in own}
        if not any(scores.values()):
            continue
        root = max(own, key=scores.__getitem__)
        # Further stems, such as a past one, look like the root and belong to this lexeme alone.
        unique = (at for at in own if at != root and peers[at][opening(rules[at])] == 1)
        others = (at for at in unique if _look(rules[at]) == _look(rules[root]))
        models.append(Model(rules, (root, *others), forms))
    return models


def _look(rule: Rule) -> tuple[str, bool]:
    atoms = opening(rule)
    return atoms[0][0], len(atoms) > 1


class Speller:
    """Makes new stems from the letters that the models' roots have in like positions."""

    def __init__(self, theory: katr.Theory, models: list[Model]) -> None:
        self._random = random.Random(1)
        self._classes = sorted(theory.variables.values(), key=len)
        # Some theories write `w a l k` and others `walk`.
        self._spaced = 2 * sum(len(model.root) > 1 for model in models) >= len(models)
        roots = [self._letters(model.root) for model in models]
        self._inner = self._widened(letter for root in roots for letter in root[:-1] or root)
        self._last = self._widened(root[-1] for root in roots) or self._inner
        if not self._inner:
            raise ValueError("no lexeme has a stem to vary")
        # A letter goes where it is commoner, which mostly parts consonants from vowels.
        first, second = (Counter(x for root in roots for x in root[at : at + 1]) for at in (0, 1))
        self._first = self._widened(first - second) or self._inner
        self._second = self._widened(second - first) or self._inner

    def syllable(self) -> Letters:
        return self._random.choice(self._first), self._random.choice(self._second)

    def lengthened(self, model: Model, prefix: Letters) -> Model:
        """The stems keep their ends, which are what classes and sandhi mostly depend on."""
        stems = {at: (*prefix, *self._letters(opening(model.rules[at]))) for at in model.stems}
        return self._with_stems(model, stems)

    def respelled(self, model: Model) -> Model:
        """Another root of the same length."""
        letters = self._letters(model.root)
        pools = [self._inner] * (len(letters) - 1) + [self._last]
        places = zip(letters, pools, strict=True)
        root = tuple(self._random.choice(pool) if is_letter(old) else old for old, pool in places)
        return self._with_stems(model, {model.stems[0]: root})

    def _letters(self, atoms: Letters) -> Letters:
        return atoms if self._spaced else (*atoms[0], *atoms[1:])

    def _with_stems(self, model: Model, stems: dict[int, Letters]) -> Model:
        rules = model.rules
        for at, letters in stems.items():
            end = len(letters) - len(opening(rules[at])) + 1
            atoms = letters if self._spaced else ("".join(letters[:end]), *letters[end:])
            rules = with_opening(rules, at, atoms)
        return model._replace(rules=rules)

    def _widened(self, letters: Iterable[str]) -> list[str]:
        """A small lexicon shows few letters, so the theory's narrowest classes supply their kin."""
        found = set(filter(is_letter, letters))
        for members in self._classes:
            if len(found) < FEW_LETTERS and found.intersection(members):
                found.update(m for m in members if len(m) == 1 and is_letter(m))
        return sorted(found)
