"""Finding the zones of a paradigm: sets of columns that are built on the same stem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from os.path import commonprefix
from typing import NamedTuple

from katr.charts.essence import numbered
from katr.learning.induction.listed_stems.prefixes import can_cut

Forms = Sequence[str | None]
STEM_COST = 0.5
"""What one more stem costs a pattern of inflection, counted in endings."""
PATTERNS_COMPARED = 250
COLUMNS_COMPARED = 120


def common_start(forms: Iterable[str | None]) -> str | None:
    """What the forms that exist all start with, in whole letters."""
    present = [form for form in forms if form is not None]
    if not present:
        return None
    length = len(commonprefix(present))  # noqa: RUF071
    while not all(can_cut(form, length) for form in present):
        length -= 1
    return present[0][:length]


def factored(forms: Forms) -> tuple[str | None, tuple[str | None, ...]]:
    """The longest stem of the forms, and the ending of each."""
    stem = common_start(forms)
    return stem, tuple(None if form is None else form[len(stem or "") :] for form in forms)


class _Zone(NamedTuple):
    """For each pattern, the zone's longest stem and a number for its set of endings."""

    columns: list[int]
    stems: Forms
    endings: tuple[int, ...]
    cost: float


def find_zones(paradigms: Sequence[Forms]) -> list[list[int]]:
    """Merge zones for as long as that shortens the description of the commonest patterns."""
    counts = Counter(factored(forms)[1] for forms in paradigms)
    patterns = [pattern for pattern, _ in counts.most_common(PATTERNS_COMPARED)]
    pair = lru_cache(maxsize=1 << 16)(factored)

    def zone(columns: list[int], stems: Forms, endings: tuple[int, ...]) -> _Zone:
        present = [e for e, stem in zip(endings, stems, strict=True) if stem is not None]
        cost = STEM_COST * len(present) + len(columns) * len(set(present))
        return _Zone(columns, stems, endings, cost)

    def merged(first: _Zone, second: _Zone) -> _Zone:
        stems, rests = zip(*map(pair, zip(first.stems, second.stems, strict=True)), strict=True)
        endings = numbered(zip(first.endings, second.endings, rests, strict=True))
        return zone(first.columns + second.columns, stems, endings)

    def agglomerated(start: list[_Zone]) -> list[_Zone]:
        zones: list[_Zone] = []
        alive: set[int] = set()
        gains: list[tuple[float, int, int]] = []

        def add(new: _Zone) -> None:
            for other in alive:
                change = merged(zones[other], new).cost - zones[other].cost - new.cost
                if change < 0:
                    heappush(gains, (change, other, len(zones)))
            alive.add(len(zones))
            zones.append(new)

        for new in start:
            add(new)
        while gains:
            _, first, second = heappop(gains)
            if {first, second} <= alive:
                alive -= {first, second}
                add(merged(zones[first], zones[second]))
        return [zones[place] for place in sorted(alive)]

    columns = enumerate(zip(*patterns, strict=True))
    singles = [zone([place], column, (0,) * len(patterns)) for place, column in columns]
    found: list[_Zone] = []
    for start in range(0, len(singles), COLUMNS_COMPARED):
        found = agglomerated(found + singles[start : start + COLUMNS_COMPARED])

    def mean_length(zone: _Zone) -> float:
        weighted = zip(zone.stems, patterns, strict=True)
        present = [(len(stem), counts[pattern]) for stem, pattern in weighted if stem is not None]
        return sum(n * count for n, count in present) / max(sum(count for _, count in present), 1)

    # The first stem should be the plainest, as the others are referred to it.
    found.sort(key=lambda zone: (round(2 * mean_length(zone)), -len(zone.columns)))
    return [sorted(zone.columns) for zone in found]
