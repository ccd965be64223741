"""A derivation arranged for showing, in the terminal, in a notebook or in the workbench.

Its *summary* has the form in pieces and the sound rules that changed it. Its *rows* tell of each
rule that was tried, and are followed by the rows of the calls that this rule made.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from katr.errors import LoopError
from katr.glossing.segmentation import SoundChange, segment
from katr.results import Path
from katr.runtime.lexemes import only_asks_parent
from katr.syntax.queries import atom_text, path_text, query_text
from katr.syntax.terms import takes_remainder
from katr.syntax.tree import Dialect
from katr.text.display import on_base
from katr.text.wording import abridged
from katr.traces import Attempt, Call, Derivation, Rule

# The most pieces, and sound changes, that are listed. A DATR program's value may have thousands.
MOST_LISTED = 30
_LONGEST_TEXT = 120
# A longer derivation keeps its start and its end, where a failure or a loop is.
_MOST_CALLS = 400
_GAP_AT = _MOST_CALLS // 2
_MOST_HEIRS = 12
_FAILURES = {
    "no rule": "fails: no rule matches",
    "undefined": "fails: the node is not defined",
    "blocked": "fails: blocked by '!'",
    "failed": "fails",
    "error": "is unfinished",
}


class PieceRow(NamedTuple):
    """A piece of a form. `rule` is None if the letters are the query's own, or the library's."""

    text: str
    asked: Path
    rule: Rule | None

    @property
    def shown(self) -> str:
        return shortened(on_base(self.text))


class FormSummary(NamedTuple):
    segmented: str
    pieces: list[PieceRow]
    changes: list[SoundChange]


def summary_of(derivation: Derivation, dialect: Dialect) -> FormSummary | None:
    """The summary of a derivation, or None if the query has no value."""
    if derivation.result is None:
        return None
    segmentation = segment(derivation, derivation.result, dialect)
    changes = [change for change in segmentation.changes() if change.before != change.after]
    pieces = [
        PieceRow(piece.text, piece.use.asked, piece.use.rule) for piece in segmentation.pieces
    ]
    return FormSummary(segmentation.text, pieces, changes)


def shortened(text: str) -> str:
    """A text without its middle if it is long, and ∅ if it has no letters."""
    half = _LONGEST_TEXT // 2
    return (text or "∅") if len(text) <= _LONGEST_TEXT else f"{text[:half]}…{text[-half:]}"


class PlacedCall(NamedTuple):
    """A call in its place in the tree. `made_by` counts the caller's attempts before its own.

    `heirs` are the nodes that handed the path on to it by default, if those are folded.
    """

    call: Call
    depth: int
    changes_context: bool
    made_by: int
    is_last: bool
    heirs: tuple[str, ...] = ()


class CallWalk:
    """The calls in the order of evaluation. `omitted` of them are missing from the middle."""

    def __init__(self, root: Call, *, depth: int | None, folds: bool, is_whole: bool) -> None:
        self.steps: list[PlacedCall] = []
        waiting = [PlacedCall(root, 0, False, 0, True)]
        while waiting:
            step = waiting.pop()
            self.steps.append(step := _folded(step) if folds else step)
            if depth is None or step.depth < depth:
                waiting += reversed(list(_below(step)))
        self.omitted = 0 if is_whole else max(len(self.steps) - _MOST_CALLS, 0)
        del self.steps[_GAP_AT : _GAP_AT + self.omitted]

    def attempts(self) -> Iterator[tuple[int, int]]:
        """The number of each step with those of its attempts. A step with none has attempt 0."""
        branch: list[tuple[int, list[int]]] = []

        def close(depth: int) -> Iterator[tuple[int, int]]:
            while branch and self.steps[branch[-1][0]].depth >= depth:
                number, later = branch.pop()
                yield from ((number, attempt) for attempt in later)

        for number, step in enumerate(self.steps):
            if self.omitted and number == _GAP_AT:
                branch.clear()  # The calls after the gap have other callers.
            yield from close(step.depth)
            if branch:
                caller, later = branch[-1]
                while later and later[0] <= step.made_by:
                    yield caller, later.pop(0)
            yield number, 0
            branch.append((number, list(range(1, len(step.call.attempts)))))
        yield from close(0)


def _below(step: PlacedCall) -> Iterator[PlacedCall]:
    attempts, context = step.call.attempts, (step.call.global_node, step.call.global_path)
    for number, attempt in enumerate(attempts):
        for call in attempt.calls:
            is_same = (call.global_node, call.global_path) == context
            is_last = attempt is attempts[-1] and call is attempt.calls[-1]
            yield PlacedCall(call, step.depth + 1, not is_same, number, is_last)


def _folded(step: PlacedCall) -> PlacedCall:
    """The step at the end of a chain of `<> == Parent` with no tie, fallback or error."""
    call, heirs = step.call, []
    while (
        len(call.attempts) == 1
        and call.attempts[0].calls
        and only_asks_parent(call.attempts[0].rule.syntax)
        and not beaten_by(call)
    ):
        heirs.append(call.node)
        (call,) = call.attempts[0].calls
    return step._replace(call=call, heirs=tuple(heirs))


def beaten_by(call: Call) -> list[Rule]:
    """The rules that match and were not tried."""
    tried = {attempt.rule.number for attempt in call.attempts}
    return [rule for rule in call.matches if rule.number not in tried]


class DerivationRow(NamedTuple):
    """One attempt of a call, in words. A call that tried no rule has a row with no `attempt`."""

    step: PlacedCall
    number: int  # of the attempt
    attempt: Attempt | None
    query: str
    value: str
    failure: str
    remainder: str
    choices: list[str]
    beaten: list[Rule]
    omitted_before: int

    @property
    def is_last_attempt(self) -> bool:
        return self.number >= len(self.step.call.attempts) - 1


def rows_of(
    derivation: Derivation, dialect: Dialect, *, depth: int | None = None, full: bool = False
) -> Iterator[DerivationRow]:
    walk = CallWalk(derivation.call, depth=depth, folds=not full, is_whole=full)
    is_loop = isinstance(derivation.error, LoopError)
    for at, number in walk.attempts():
        step = walk.steps[at]
        call = step.call
        attempt = call.attempts[number] if call.attempts else None
        heirs = "".join(f"{atom_text(n, dialect)} → " for n in abridged(step.heirs, _MOST_HEIRS))
        failure = _FAILURES.get(call.outcome, "")
        if is_loop and call.outcome == "error" and not attempt:
            failure = "loops: it needs its own value"
        yield DerivationRow(
            step,
            number,
            attempt,
            heirs + query_text(call.node, abridged(call.path), dialect),
            "" if call.value is None else atoms_text(call.value, dialect),
            failure,
            _remainder(step, attempt, dialect) if attempt else "",
            [choice or "the empty alternative" for choice in attempt.choices] if attempt else [],
            beaten_by(call) if number == len(call.attempts) - 1 else [],
            walk.omitted if (at, number) == (_GAP_AT, 0) else 0,
        )


def _remainder(step: PlacedCall, attempt: Attempt, dialect: Dialect) -> str:
    is_passed_on = takes_remainder(attempt.rule.syntax.right)
    if not is_passed_on or attempt.remainder in ((), step.call.path):
        return ""
    return path_text(abridged(attempt.remainder), dialect)


def atoms_text(atoms: Sequence[str], dialect: Dialect) -> str:
    return " ".join(atom_text(atom, dialect) for atom in abridged(atoms)) or "(empty)"
