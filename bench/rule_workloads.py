"""Invented theories with many rules, few of them alike, and few nodes of one shape."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from random import Random

RULES_OF_A_NODE = 40
FEATURES = (
    ("pres", "past", "fut", "perf", "imper"),
    ("ind", "subj", "cond"),
    ("act", "pass", "mid"),
    ("1", "2", "3"),
    ("sg", "du", "pl"),
    ("masc", "fem", "neut", "anim"),
)
CELLS = list(product(*FEATURES))
CLASSES = "#vars $vowel: a e i o u .\n#vars $stop: p t k .\n#vars $any .\n"

# It takes the chance, a cell, and the name of an earlier node.
WriteRule = Callable[[Random, tuple[str, ...], str], str]


def letters(chance: Random) -> list[str]:
    return chance.choices("aeiouptkmnslrāš", k=chance.randint(1, 5))


def path_rule(chance: Random, cell: tuple[str, ...], parent: str) -> str:
    return f'<{" ".join(cell)} $$> == "<root>" {"".join(letters(chance))}'


def set_rule(chance: Random, cell: tuple[str, ...], parent: str) -> str:
    elements = (chance.choice(["", "", "!"]) + atom for atom in chance.sample(cell, len(cell)))
    right = f"{parent}:<stem {chance.choice(cell)}> {' '.join(letters(chance))}"
    return f"{{{' '.join(elements)}}} {chance.choice(['==', '=+='])} {right}"


def choice_rule(chance: Random, cell: tuple[str, ...], parent: str) -> str:
    ways = (f'"<stem {chance.choice(cell)}>" {"".join(letters(chance))}' for _ in range(2))
    comment = chance.choice(["", f"  % as in {parent}", f"\n  /* see {parent} */"])
    return f"<{' '.join(cell)}> == {{{' | '.join(ways)}}}{comment}"


def variable_rule(chance: Random, cell: tuple[str, ...], parent: str) -> str:
    variable = chance.choice(["$vowel", "$stop", "$any"])
    left = [*letters(chance), *cell]
    left.insert(chance.randrange(3), variable)
    return f"<{' '.join(left)}> == {variable} <{' '.join(letters(chance))} {parent}:<{cell[0]}>>"


def datr_rule(chance: Random, cell: tuple[str, ...], parent: str) -> str:
    ending = f"'{''.join(letters(chance))}'"
    right = chance.choice([f'"<root>" {ending}', f'"{parent}:<{cell[0]} {cell[4]}>"', ending])
    return f"<mor {' '.join(cell)}> == {right}"


STYLES: dict[str, WriteRule] = {
    "paths": path_rule,
    "sets": set_rule,
    "choices": choice_rule,
    "variables": variable_rule,
    "datr": datr_rule,
}


def theory(style: str, rules: int) -> str:
    chance, write_rule = Random(0), STYLES[style]
    lines = ["#dialect datr." if style == "datr" else "", CLASSES, "#show <root> ."]
    lines.append("Class0: <root> == r <stem> == s .")
    for number in range(1, rules // RULES_OF_A_NODE + 1):
        parent = f"Class{chance.randrange(number)}"
        lines.append(f"Class{number}:\n  <> == {parent}")
        for cell in chance.sample(CELLS, RULES_OF_A_NODE - 1):
            lines.append(f"  {write_rule(chance, cell, parent)}")
        lines.append("  .")
    return "\n".join(lines) + "\n"
