"""Cells that have the form of another cell, alone or with further words."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from katr.charts.model import Template
from katr.charts.theories.covering import Covering, Left, places
from katr.charts.theories.layers import Ways
from katr.results import Path

# A referral must hold in this share of the classes that have the cell.
_LEAST_SHARE = 0.75
_MOST_TARGETS = 12
_CLASSES_COMPARED = 64


class Referral(NamedTuple):
    """A path that starts with `old` has the form of the one with `new`, between two texts."""

    before: str
    old: Path
    new: Path
    after: str

    def target(self, path: Path) -> Path:
        return (*self.new, *path[len(self.old) :])

    def holds(self, ways: Ways, target: Ways) -> bool:
        if not (self.before or self.after):
            return ways == target
        return len(ways) == len(target) and all(
            (self.before, other, self.after) in _phrases(recipe)
            for recipe, other in zip(ways, target, strict=True)
        )


Referring: TypeAlias = tuple[Left, Referral]


def find_referrals(classes: Sequence[Sequence[Ways]], covering: Covering) -> list[Referring]:
    """Rules for the top node. A cell refers to a shorter or an earlier one, so none can loop."""
    options = list(_options(classes[:_CLASSES_COMPARED], covering.paths))
    uses = Counter(referral for found in options for referral in found)
    groups: dict[Referral, int] = defaultdict(int)
    for place, found in enumerate(options):
        if found:
            best = max(found, key=lambda each: (found[each], uses[each], -len(each.old)))
            groups[best] |= 1 << place
    rules = []
    for referral, cells in groups.items():
        lefts = {}
        for path in (covering.paths[place] for place in places(cells)):
            starts = (path[:length] for length in range(len(referral.old), len(path) + 1))
            if start := next((each for each in starts if not covering.under[each] & ~cells), None):
                lefts[start] = Left(start, False, covering.under[start])
        rules += [(left, referral) for left in lefts.values()]
    return rules


def _options(
    classes: Sequence[Sequence[Ways]], paths: Sequence[Path]
) -> Iterator[dict[Referral, int]]:
    """For each cell, its possible referrals, each with the number of classes in which it holds."""
    columns = list(zip(*classes, strict=True))
    usual = [next((ways[0] for ways in column if ways), ()) for column in columns]
    by_recipe = defaultdict(list)
    for place, recipe in enumerate(usual):
        by_recipe[recipe].append(place)
    for place, recipe in enumerate(usual):
        found = {}
        present = [at for at, ways in enumerate(columns[place]) if ways]
        for before, inner, after in _phrases(recipe) if recipe else ():
            targets = [at for at in by_recipe[inner] if before or after or at < place]
            targets.sort(key=lambda at: -_shared_end(paths[place], paths[at]))
            for target in targets[:_MOST_TARGETS]:
                source, goal = paths[place], paths[target]
                end = min(_shared_end(source, goal), len(source) - 1)
                referral = Referral(
                    before, source[: len(source) - end], goal[: len(goal) - end], after
                )
                count = sum(referral.holds(columns[place][c], columns[target][c]) for c in present)
                if count >= _LEAST_SHARE * len(present):
                    found[referral] = count
        yield found


def _shared_end(path: Path, other: Path) -> int:
    pairs = zip(reversed(path), reversed(other), strict=False)
    return next((at for at, (a, b) in enumerate(pairs) if a != b), min(len(path), len(other)))


def _phrases(recipe: Template) -> Iterator[tuple[str, Template, str]]:
    """Each way to take whole words off its ends, starting with none."""
    if len(recipe) < 2:
        yield "", recipe, ""
        return
    first, *middle, last = recipe
    starts: list[tuple[str, Template]] = [("", (first,))]
    ends: list[tuple[Template, str]] = [((last,), "")]
    if isinstance(first, str):
        starts += [(first[: m.end()], (first[m.end() :],)) for m in re.finditer(" ", first)]
    if isinstance(last, str):
        ends += [((last[: m.start()],), last[m.start() :]) for m in re.finditer(" ", last)]
    for before, start in starts:
        for end, after in ends:
            yield before, tuple(filter(None, (*start, *middle, *end))), after
