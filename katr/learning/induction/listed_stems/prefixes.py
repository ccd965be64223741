"""Separating prefixes and auxiliaries from the part of a form that starts with its stem."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from katr.text.characters import is_mark

Paradigm = Mapping[str, Sequence[str]]
LEAST_SHARE = 0.02
"""Of the lexemes that have a cell, the share that a prefix must occur with."""
LETTERS_COMPARED = 6


class Split(NamedTuple):
    prefix: str
    rest: str


def split_prefixes(paradigms: Sequence[Paradigm]) -> list[dict[str, list[Split]]]:
    inventory = _inventory(paradigms)
    return [_split(paradigm, inventory) for paradigm in paradigms]


def can_cut(text: str, place: int) -> bool:
    """A letter stays with its combining marks."""
    return place in (0, len(text)) or not is_mark(text[place])


def _core(forms: list[str]) -> str:
    """The longest text that all the forms hold; of those, the one that starts first."""
    shortest, best = min(forms, key=len), ""
    for start in range(len(shortest)):
        end = start + len(best) + 1
        while end <= len(shortest) and all(shortest[start:end] in form for form in forms):
            best, end = shortest[start:end], end + 1
    return best


def _inventory(paradigms: Sequence[Paradigm]) -> dict[str, dict[str, int]]:
    """Each cell's prefixes: what precedes many different cores there, and how many."""
    cores: dict[tuple[str, str], set[str]] = defaultdict(set)
    for paradigm in paradigms:
        forms = list(chain(*paradigm.values()))
        if len({form[:1] for form in forms}) > 1 and len(core := _core(forms)) > 1:
            for cell, variants in paradigm.items():
                for form in variants:
                    cores[cell, form[: form.rindex(core)]].add(core)
    lexemes = Counter(chain(*paradigms))
    inventory: dict[str, dict[str, int]] = defaultdict(dict)
    for (cell, prefix), found in cores.items():
        least = max(min(3, lexemes[cell] // 2 + 1), LEAST_SHARE * lexemes[cell])
        if prefix and len(found) >= least:
            inventory[cell][prefix] = len(found)
    return inventory


def _split(paradigm: Paradigm, inventory: Mapping[str, dict[str, int]]) -> dict[str, list[Split]]:
    """Cut each form where its rest starts most like the lexeme's other forms."""

    def options(cell: str, form: str) -> list[Split]:
        known = inventory.get(cell, {})
        prefixes = [p for p in sorted(known, key=lambda p: -known[p]) if form.startswith(p)]
        cuts = [len(p) for p in prefixes if len(p) < len(form) and can_cut(form, len(p))]
        return [Split(form[:cut], form[cut:]) for cut in [*cuts, 0]]

    def starts(split: Split) -> set[str]:
        return {split.rest[:length] for length in range(1, LETTERS_COMPARED + 1)}

    if not inventory:
        return {cell: [Split("", form) for form in forms] for cell, forms in paradigm.items()}
    choices = {cell: [options(cell, form) for form in forms] for cell, forms in paradigm.items()}
    votes = Counter(
        start for splits in chain(*choices.values()) for start in set().union(*map(starts, splits))
    )
    return {
        cell: [max(splits, key=lambda s: sum(votes[t] for t in starts(s))) for splits in variants]
        for cell, variants in choices.items()
    }
