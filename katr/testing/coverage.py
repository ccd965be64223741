"""Which of a theory's rules are the cells of its lexicon."""

from __future__ import annotations

from katr.theory import Theory


def rules_and_cells(theory: Theory) -> tuple[set[int], set[int]]:
    """The numbers of the rules that were written as such, and of those that rows gave."""
    image = theory.engine.image
    count = image.count("rule_places")
    # A program of format version 1 does not say where its rows start.
    own_nodes = next(iter(image.column("extension", "own_nodes")), image.count("nodes"))
    first_cell = image.get("nodes", "rule_places", own_nodes - 1)
    return set(range(first_cell)), set(range(first_cell, count))
