"""The order in which a derivation is shown: each rule that was tried, then the calls it made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

MOST_CALLS = 400
"""A longer derivation keeps its start and its end, where a failure or a loop is."""
GAP_AT = MOST_CALLS // 2


class Position(NamedTuple):
    """A call's place in the tree, which of its caller's attempts made it, and its own count."""

    depth: int
    made_by: int
    attempts: int


def attempts_in_order(calls: Iterable[Position], *, has_gap: bool) -> Iterator[tuple[int, int]]:
    """The number of a call and of one of its attempts. A call without any still has attempt 0."""
    branch: list[tuple[int, int, list[int]]] = []

    def close(depth: int) -> Iterator[tuple[int, int]]:
        while branch and branch[-1][1] >= depth:
            number, _, later = branch.pop()
            yield from ((number, attempt) for attempt in later)

    for number, call in enumerate(calls):
        if has_gap and number == GAP_AT:
            branch.clear()  # The calls after the gap have other callers.
        yield from close(call.depth)
        if branch:
            caller, _, later = branch[-1]
            while later and later[0] <= call.made_by:
                yield caller, later.pop(0)
        yield number, 0
        branch.append((number, call.depth, list(range(1, call.attempts))))
    yield from close(0)
