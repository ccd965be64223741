"""Theories of any size for the benchmarks, with their forms worked out by plain string handling."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import product

CONSONANTS, VOWELS = "bdfgklmnprstv", "aeiou"
TENSES = {"present": "", "past": "ba", "future": "Ire", "perfect": "vi"}
ENDINGS = {"sg 1": "m", "sg 2": "Is", "sg 3": "t", "pl 1": "mus", "pl 2": "tis", "pl 3": "nt"}
VOICES = {"active": "", "passive": "ur"}
THEMES = "aei"
SANDHI = {"aI": "a", "eI": "e", "I": "i", "ii": "ī", "mur": "r", "sur": "ris", "ant": "ānt"}


def roots(count: int) -> list[str]:
    choose = random.Random(count).choice
    found: dict[str, None] = {}
    while len(found) < count:
        found["".join(map(choose, (CONSONANTS, VOWELS) * 3 + (CONSONANTS,)))] = None
    return list(found)


def theory(lexemes: int) -> str:
    """An invented conjugation with set rules and sandhi, 48 cells for each lexeme."""

    def node(name: str, values: dict[str, str]) -> str:
        rules = (f"{{{cell}}} == {' '.join(value)}" for cell, value in values.items())
        return f"{name}: {' '.join(rules)} ."

    lines = [
        "#atom I .",
        f"#vars $voice: {' '.join(VOICES)} . #vars $tense: {' '.join(TENSES)} .",
        "#vars $number: sg pl . #vars $person: 1 2 3 .",
        "#show <$voice $tense $number $person> .",
        'Verb: <> == "<root>" "<theme>" Tense Ending Voice .',
        node("Tense", TENSES),
        node("Ending", ENDINGS),
        node("Voice", VOICES),
        *(f"Class{theme}: <theme> == {theme} <> == Verb ." for theme in THEMES),
        *(f"#sandhi {' '.join(old)} => {' '.join(new)} ." for old, new in SANDHI.items()),
    ]
    for number, root in enumerate(roots(lexemes)):
        lines.append(f"Word{number}: <root> == {' '.join(root)} <> == Class{THEMES[number % 3]} .")
    return "\n".join(lines) + "\n"


def rows(lexemes: int) -> Iterator[str]:
    """What `katr generate` must print for `theory(lexemes)`."""
    for number, root in enumerate(roots(lexemes)):
        for voice, tense, ending in product(VOICES, TENSES, ENDINGS):
            form = root + THEMES[number % 3] + TENSES[tense] + ENDINGS[ending] + VOICES[voice]
            for old, new in SANDHI.items():
                form = form.replace(old, new)
            yield f"Word{number}\t{voice} {tense} {ending}\t{form}\n"
