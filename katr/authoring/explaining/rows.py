"""A derivation in words: a row for each rule that was tried."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from katr.authoring.explaining.walk import GAP_AT, Step, Walk, beaten_by
from katr.errors import LoopError
from katr.syntax.queries import atom_text, path_text, query_text
from katr.syntax.terms import takes_remainder
from katr.syntax.tree import Dialect
from katr.text.wording import abridged
from katr.traces import Attempt, Derivation, Rule

_MOST_HEIRS = 12
_FAILURES = {
    "no rule": "fails: no rule matches",
    "undefined": "fails: the node is not defined",
    "blocked": "fails: blocked by '!'",
    "failed": "fails",
    "error": "is unfinished",
}


class Row(NamedTuple):
    """A call that tried no rule has one row, with no `attempt`. A text that says nothing is ""."""

    step: Step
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
) -> Iterator[Row]:
    walk = Walk(derivation.call, depth=depth, folds=not full, is_whole=full)
    is_loop = isinstance(derivation.error, LoopError)
    for at, number in walk.attempts():
        step = walk.steps[at]
        call = step.call
        attempt = call.attempts[number] if call.attempts else None
        heirs = "".join(f"{atom_text(n, dialect)} → " for n in abridged(step.heirs, _MOST_HEIRS))
        failure = _FAILURES.get(call.outcome, "")
        if is_loop and call.outcome == "error" and not attempt:
            failure = "loops: it needs its own value"
        yield Row(
            step,
            number,
            attempt,
            heirs + query_text(call.node, abridged(call.path), dialect),
            "" if call.value is None else atoms_text(call.value, dialect),
            failure,
            _remainder(step, attempt, dialect) if attempt else "",
            [choice or "the empty alternative" for choice in attempt.choices] if attempt else [],
            beaten_by(call) if number == len(call.attempts) - 1 else [],
            walk.omitted if (at, number) == (GAP_AT, 0) else 0,
        )


def _remainder(step: Step, attempt: Attempt, dialect: Dialect) -> str:
    is_passed_on = takes_remainder(attempt.rule.syntax.right)
    if not is_passed_on or attempt.remainder in ((), step.call.path):
        return ""
    return path_text(abridged(attempt.remainder), dialect)


def atoms_text(atoms: Sequence[str], dialect: Dialect) -> str:
    return " ".join(atom_text(atom, dialect) for atom in abridged(atoms)) or "(empty)"
