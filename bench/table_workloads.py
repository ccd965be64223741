"""Invented theories that strain the inflection tables, each in its own way.

As in workloads.py, their forms are also worked out by plain string handling.
"""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product
from math import prod

from workloads import CONSONANTS, VOWELS, declare, roots

# A row of suffixes. A and I take their sound from the vowel before, and D is t after p, t or k.
SLOTS = {
    "derived": {"plain": "", "agent": "mAn", "place": "DIk", "small": "nIt", "lack": "sAr"},
    "number": {"one": "", "two": "kA", "many": "lIm"},
    "owner": {"unowned": "", "my": "nI", "your": "DAs", "their": "rIp"},
    "case": {"nom": "", "acc": "gI", "gen": "nAn", "dat": "vA", "loc": "DI", "abl": "DAk"},
    "focus": {"unstressed": "", "even": "bIl", "only": "sA"},
    "tense": {"is": "", "was": "DI", "seems": "mAs", "if": "sIk"},
    "person": {"me": "m", "you": "n", "it": "", "we": "mIs", "they": "lAt"},
}


class Deep:
    forms_each = prod(map(len, SLOTS.values()))

    def theory(self, lexemes: int) -> str:
        suffixes = (pair for slot in SLOTS.values() for pair in slot.items())
        lines = [
            "#atom A I D .",
            *(declare(name, slot) for name, slot in SLOTS.items()),
            declare("c", CONSONANTS + "D"),
            "#vars $open: A I . #vars $front: e i . #vars $back: a u . #vars $hard: p t k .",
            f"#show <{' '.join(f'${name}' for name in SLOTS)}> .",
            'Noun: <> == "<root.>" Suffixes:<> .',
            "Suffixes: <> ==",
            *(f"  <{atom}> == {' '.join(text)} <>" for atom, text in suffixes),
            "  .",
            "#rewrite $open => $front // $front $c* _ .",
            "#rewrite $open => $back .",
            "#rewrite D => t / $hard _ .",
            "#rewrite D => d .",
        ]
        for number, root in enumerate(roots(lexemes)):
            lines.append(f"Word{number}: <root> == {' '.join(root)} <> == Noun .")
        return "\n".join(lines) + "\n"

    def rows(self, lexemes: int) -> Iterator[str]:
        for number, root in enumerate(roots(lexemes)):
            for path, ending in _endings(root[-2] in "ei", root[-1] in "ptk"):
                yield f"Word{number}\t{path}\t{root}{ending}\n"

    def some_forms(self, lexemes: int, count: int) -> Iterator[str]:
        chance = random.Random(count)
        for root in chance.choices(roots(lexemes), k=count):
            yield root + chance.choice(_endings(root[-2] in "ei", root[-1] in "ptk"))[1]


@cache
def _endings(is_front: bool, is_hard: bool) -> list[tuple[str, str]]:
    vowels = str.maketrans("AI", "ei" if is_front else "au")
    found = []
    for cell in product(*(slot.items() for slot in SLOTS.values())):
        word = "dt"[is_hard] + "".join(text for _, text in cell).translate(vowels)
        word = re.sub("(?<=[ptk])D", "t", word).replace("D", "d")
        found.append((" ".join(atom for atom, _ in cell), word[1:]))
    return found


CLASS_COUNT = 2000
# The cells of each part of speech. A class has only those of its own.
PARTS = {
    "noun": list(product(("sg", "pl"), SLOTS["case"])),
    "adjective": list(product(("masc", "fem", "neut", "pl"), SLOTS["case"])),
    "verb": list(product(SLOTS["tense"], SLOTS["person"])),
}


class ManyClasses:
    """As a lexicon that was converted from a list of forms: each class lists its own endings."""

    forms_each = sum(map(len, PARTS.values())) / len(PARTS)

    def theory(self, lexemes: int) -> str:
        paths = (f"<{part} {' '.join(cell)}>" for part, cells in PARTS.items() for cell in cells)
        lines = [f"#show {' '.join(paths)} ."]
        entries = list(_entries(lexemes))
        for number in sorted({number for _, number in entries}):
            rules = (f'<{path}> == "<root.>" {ending}' for path, ending in _class(number))
            lines.append(f"Class{number}: {' '.join(rules)} .")
        for number, (root, parent) in enumerate(entries):
            lines.append(f"Word{number}: <root> == {root} <> == Class{parent} .")
        return "\n".join(lines) + "\n"

    def rows(self, lexemes: int) -> Iterator[str]:
        for number, (root, parent) in enumerate(_entries(lexemes)):
            for path, ending in _class(parent):
                yield f"Word{number}\t{path}\t{root}{ending}\n"

    def lexc(self, lexemes: int) -> str:
        """The same lexicon as foma's users would write it."""
        entries = list(_entries(lexemes))
        atoms = {atom for part, cells in PARTS.items() for cell in cells for atom in (part, *cell)}
        lines = [f"Multichar_Symbols {' '.join(f'+{atom}' for atom in sorted(atoms))}"]
        lines += ["LEXICON Root", *(f"{root} Class{parent} ;" for root, parent in entries)]
        for number in sorted({number for _, number in entries}):
            lines.append(f"LEXICON Class{number}")
            lines += (f"+{path.replace(' ', '+')}:{ending} # ;" for path, ending in _class(number))
        return "\n".join(lines) + "\n"


def _entries(lexemes: int) -> Iterator[tuple[str, int]]:
    """A few classes have most of the words, as in a real language."""
    weights = [1 / (rank + 1) for rank in range(CLASS_COUNT)]
    classes = random.Random(lexemes).choices(range(CLASS_COUNT), weights, k=lexemes)
    return zip(roots(lexemes), classes, strict=True)


@cache
def _class(number: int) -> list[tuple[str, str]]:
    part, choose = list(PARTS)[number % len(PARTS)], random.Random(number).choice
    return [
        (" ".join((part, *cell)), "".join(map(choose, (VOWELS, CONSONANTS, VOWELS))))
        for cell in PARTS[part]
    ]


@dataclass(frozen=True)
class TwoRoots:
    """Neighbouring forms have different stems, so they share no set of endings."""

    value: str
    forms: tuple[str, ...]
    slots = ("number", "owner", "case")

    @property
    def forms_each(self) -> int:
        return len(self.forms) * prod(len(SLOTS[name]) for name in self.slots)

    def theory(self, lexemes: int) -> str:
        suffixes = (pair for name in self.slots for pair in SLOTS[name].items())
        lines = [
            *(declare(name, SLOTS[name]) for name in self.slots),
            f"#show <{' '.join(f'${name}' for name in self.slots)}> .",
            f"Noun: <> == {self.value} .",
            "Suffixes: <> ==",
            *(f"  <{atom}> == {' '.join(text.lower())} <>" for atom, text in suffixes),
            "  .",
        ]
        for number, (first, second) in enumerate(pairwise(roots(lexemes + 1))):
            rules = f"<first> == {' '.join(first)} <second> == {' '.join(second)}"
            lines.append(f"Word{number}: {rules} <> == Noun .")
        return "\n".join(lines) + "\n"

    def rows(self, lexemes: int) -> Iterator[str]:
        cells = [
            (" ".join(atom for atom, _ in cell), "".join(text for _, text in cell).lower())
            for cell in product(*(SLOTS[name].items() for name in self.slots))
        ]
        for number, (first, second) in enumerate(pairwise(roots(lexemes + 1))):
            for (path, ending), form in product(cells, self.forms):
                text = form.format(first=first, second=second, ending=ending)
                yield f"Word{number}\t{path}\t{text}\n"


STYLES = {
    "deep": Deep(),
    "many-classes": ManyClasses(),
    "compounds": TwoRoots(
        '"<first.>" Suffixes "<second.>" Suffixes', ("{first}{ending}{second}{ending}",)
    ),
    "rival-stems": TwoRoots(
        '{"<first.>" | "<second.>"} Suffixes', ("{first}{ending}", "{second}{ending}")
    ),
}
