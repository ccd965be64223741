"""Placing rules in the grouping tree so that as few as possible need to be stated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from katr.charts.grouping import Join


def place(values: Sequence[str | None], joins: Sequence[Join]) -> Iterator[tuple[int, str]]:
    """The nodes that must state a value for each class to inherit its own; None is any value.

    This is Fitch's small parsimony. Nodes are numbered as in `Join`.
    """
    best = [{value} if value is not None else set() for value in values]
    for left, right, _ in joins:
        best.append(best[left] & best[right] or best[left] | best[right])
    counts: dict[str | None, int] = {}
    for value in values:
        counts[value] = counts.get(value, 0) + 1
    inherited: list[str | None] = [None] * len(best)
    for node in reversed(range(len(best))):
        value = inherited[node]
        if best[node] and value not in best[node]:
            value = max(sorted(best[node]), key=counts.__getitem__)
            yield node, value
        if node >= len(values):
            left, right, _ = joins[node - len(values)]
            inherited[left] = inherited[right] = value


def chain_of(size: int) -> list[Join]:
    """A tree that adds the classes one by one, for a chart with too many to compare in pairs."""
    return [Join(size + n - 2 if n > 1 else 0, n, 0) for n in range(1, size)]
