"""Nodes that differ only in the atoms on their right sides share one shape.

Each run of such atoms is a slot that the node fills. The machine works a cell out once for a
shape, unless a slot's atoms get into a path. So a run with few different values, such as a
gender, which is likely to steer rules, stays in the code and splits the shape instead.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import compress
from typing import TypeAlias

from katr.compiler.names import Names
from katr.compiler.rules import ShapeRule, Step
from katr.syntax import tree

MOST_VALUES_OF_A_FEATURE = 32
FEWEST_NODES_FOR_EACH_VALUE = 4

Run: TypeAlias = tuple[str, ...]
# A right side with None in place of each run of atoms.
Outline: TypeAlias = "tuple[tree.Term | None, ...] | None"


@dataclass
class Shape:
    rules: list[ShapeRule]
    slots_of_nodes: dict[str, list[Run]]


def find_shapes(names: Names) -> list[Shape]:
    is_node = cache(names.is_node)

    def split(right: tuple[tree.Term, ...] | None, runs: list[Run]) -> Outline:
        if right is None:
            return None
        outline: list[tree.Term | None] = []
        run: list[str] = []
        for term in right:
            if type(term) is tree.Quoted:
                run.append(term.text)
            elif type(term) is str and not is_node(term):
                run.append(term)
            else:
                if run:
                    outline.append(None)
                    runs.append(tuple(run))
                    run = []
                outline.append(term)
        if run:
            outline.append(None)
            runs.append(tuple(run))
        return tuple(outline)

    families: dict[tuple[tuple[tree.Left, bool, Outline], ...], dict[str, list[Run]]]
    families = defaultdict(dict)
    for node, written in names.rules.items():
        runs: list[Run] = []
        key = [(rule.left, rule.operator == "=+=", split(rule.right, runs)) for _, rule in written]
        families[tuple(key)][node] = runs

    shapes = []
    for outlines, family in families.items():
        for features, slots_of_nodes in _split_by_features(family).items():
            first = names.rules[next(iter(slots_of_nodes))]
            rights = _fill([outline for _, _, outline in outlines], features)
            rules = [
                ShapeRule(left, keeps_match, right, (document, rule.offset))
                for (left, keeps_match, _), right, (document, rule) in zip(
                    outlines, rights, first, strict=True
                )
            ]
            shapes.append(Shape(rules, slots_of_nodes))
    return shapes


def _split_by_features(
    family: dict[str, list[Run]],
) -> dict[tuple[Run | None, ...], dict[str, list[Run]]]:
    """Each key has the runs that stay in the code, and None for the slots."""
    most = max(1, min(MOST_VALUES_OF_A_FEATURE, len(family) // FEWEST_NODES_FOR_EACH_VALUE))
    stays = [len(set(values)) <= most for values in zip(*family.values(), strict=True)]
    moves = [not each for each in stays]
    groups: dict[tuple[Run, ...], dict[str, list[Run]]] = defaultdict(dict)
    for node, runs in family.items():
        groups[tuple(compress(runs, stays))][node] = list(compress(runs, moves))

    def with_slots(features: tuple[Run, ...]) -> tuple[Run | None, ...]:
        remaining = iter(features)
        return tuple(next(remaining) if each else None for each in stays)

    return {with_slots(features): group for features, group in groups.items()}


def _fill(
    outlines: list[Outline], features: tuple[Run | None, ...]
) -> list[tuple[Step, ...] | None]:
    remaining, slots = iter(features), iter(range(len(features)))

    def steps(term: tree.Term | None) -> list[Step]:
        if term is not None:
            return [term]
        run = next(remaining)
        return [next(slots)] if run is None else [tree.Quoted(atom) for atom in run]

    return [
        None if outline is None else tuple(step for term in outline for step in steps(term))
        for outline in outlines
    ]
