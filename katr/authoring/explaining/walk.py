"""The order in which a derivation is shown: each rule that was tried, then the calls it made."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from katr.syntax.terms import is_default_parent
from katr.traces import Call, Rule

MOST_CALLS = 400
"""A longer derivation keeps its start and its end, where a failure or a loop is."""
GAP_AT = MOST_CALLS // 2


class Step(NamedTuple):
    """A call in its place in the tree. `made_by` counts the caller's attempts before its own.

    `heirs` are the nodes that handed the path on to it by default, if those are folded.
    """

    call: Call
    depth: int
    changes_context: bool
    made_by: int
    is_last: bool
    heirs: tuple[str, ...] = ()


class Walk:
    """`steps` are in the order of evaluation, but for `omitted` calls after `GAP_AT` of them."""

    def __init__(self, root: Call, *, depth: int | None, folds: bool, is_whole: bool) -> None:
        self.steps: list[Step] = []
        waiting = [Step(root, 0, False, 0, True)]
        while waiting:
            step = waiting.pop()
            self.steps.append(step := _folded(step) if folds else step)
            if depth is None or step.depth < depth:
                waiting += reversed(list(_below(step)))
        self.omitted = 0 if is_whole else max(len(self.steps) - MOST_CALLS, 0)
        del self.steps[GAP_AT : GAP_AT + self.omitted]

    def attempts(self) -> Iterator[tuple[int, int]]:
        """The number of a step and of one of its attempts. One without any still has attempt 0."""
        branch: list[tuple[int, list[int]]] = []

        def close(depth: int) -> Iterator[tuple[int, int]]:
            while branch and self.steps[branch[-1][0]].depth >= depth:
                number, later = branch.pop()
                yield from ((number, attempt) for attempt in later)

        for number, step in enumerate(self.steps):
            if self.omitted and number == GAP_AT:
                branch.clear()  # The calls after the gap have other callers.
            yield from close(step.depth)
            if branch:
                caller, later = branch[-1]
                while later and later[0] <= step.made_by:
                    yield caller, later.pop(0)
            yield number, 0
            branch.append((number, list(range(1, len(step.call.attempts)))))
        yield from close(0)


def _below(step: Step) -> Iterator[Step]:
    caller, attempts = step.call, step.call.attempts
    for number, attempt in enumerate(attempts):
        for call in attempt.calls:
            is_same = (call.global_node, call.global_path) == (
                caller.global_node,
                caller.global_path,
            )
            is_last = attempt is attempts[-1] and call is attempt.calls[-1]
            yield Step(call, step.depth + 1, not is_same, number, is_last)


def _folded(step: Step) -> Step:
    """A call stays apart if anything else happened there: a tie, a fallback or an error."""
    call, heirs = step.call, []
    while (
        len(call.attempts) == 1
        and call.attempts[0].calls
        and is_default_parent(call.attempts[0].rule.syntax)
        and not beaten_by(call)
    ):
        heirs.append(call.node)
        (call,) = call.attempts[0].calls
    return step._replace(call=call, heirs=tuple(heirs))


def beaten_by(call: Call) -> list[Rule]:
    """The rules that match and were not tried."""
    tried = {attempt.rule.number for attempt in call.attempts}
    return [rule for rule in call.matches if rule.number not in tried]
