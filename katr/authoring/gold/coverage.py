"""Which of a theory's rules are the cells of its lexicon."""

from __future__ import annotations

import os
from functools import cache

from katr.theory import Theory, rulebook_of

_SOURCE_SUFFIXES = (".katr", ".dtr", ".datr")


def rules_and_cells(theory: Theory) -> tuple[set[int], set[int]]:
    """The numbers of the rules that were written as such, and of those that rows gave."""
    rulebook = rulebook_of(theory)
    families = rulebook.families()
    rules: set[int] = set()
    cells: set[int] = set()

    @cache
    def is_source(file: str) -> bool:
        # A program keeps only the names of its files. Its first rule is never from a row.
        first = families[0][0].first.file
        suffix, own = (os.path.splitext(name)[1].lower() for name in (file, first))
        return file in (first, theory.name) or bool(suffix and suffix in (*_SOURCE_SUFFIXES, own))

    for family in families:
        for numbers in zip(*(rule.numbers for rule in family), strict=True):
            file, _ = theory.position(rulebook.node_name(numbers[0]))
            (rules if is_source(file) else cells).update(numbers)
    return rules, cells
