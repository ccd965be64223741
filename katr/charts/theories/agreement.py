"""For plain DATR, which has no sets: a node that puts a cell's agreement after its other features.

In <2 sg pst act>, no start of a path stands for the past. In <pst act 2 sg>, one does.
"""

from __future__ import annotations

from itertools import chain, takewhile
from typing import NamedTuple

from katr.charts.theories.categories import category_of
from katr.charts.theories.notation import Line, Notation
from katr.results import Path

_AGREEMENT = "person", "number", "gender"


class Reordering(NamedTuple):
    """The node `name` has the rules `lines`, which use `variables`, and gives `paths`."""

    name: str
    variables: dict[str, list[str]]
    lines: list[Line]
    paths: list[Path]


def agreement_last(paths: list[Path], notation: Notation) -> Reordering | None:
    """None if it is last already."""
    parts = list(map(_parts, paths))
    reordered = [(*head, *rest, *agreement) for head, agreement, rest in parts]
    if reordered == paths or len(set(reordered)) < len(paths) or "Idem" in notation.lexemes:
        return None
    members: dict[str, list[str]] = {}
    for atom in dict.fromkeys(chain.from_iterable(agreement for _, agreement, _ in parts)):
        members.setdefault(category_of(atom), []).append(atom)
    names = {category: notation.variable(f"any_{category}") for category in members}
    lines = [Line("<>", "Idem")]
    for head, shape in dict.fromkeys((h, tuple(map(category_of, a))) for h, a, _ in parts if a):
        start, end = list(map(notation.speller.atom, head)), [names[each] for each in shape]
        lines.append(Line(f"<{' '.join(start + end)}>", " ".join([*start, "Idem:<>", *end])))
    variables = {names[category]: atoms for category, atoms in members.items()}
    return Reordering(notation.node("Reordered"), variables, lines, reordered)


def _parts(path: Path) -> tuple[Path, Path, Path]:
    """A word class, the agreement that comes next, and the rest."""
    start = int(not category_of(path[0]))
    pairs = zip(path[start:], _AGREEMENT, strict=False)
    stop = start + len(list(takewhile(lambda pair: category_of(pair[0]) == pair[1], pairs)))
    return path[:start], path[start:stop], path[stop:]
