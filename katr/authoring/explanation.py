"""A query's derivation, as a proof tree to read or as data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from katr.arguments import INTEGER
from katr.authoring.attempts import GAP_AT, MOST_CALLS, Position, attempts_in_order
from katr.errors import LoopError, QueryError
from katr.results import Path, Result
from katr.syntax.queries import atom_text, path_text, query_text
from katr.syntax.terms import takes_remainder
from katr.syntax.tree import Dialect
from katr.text.display import printable
from katr.text.wording import abridged, counted, place
from katr.theory import Theory, check_theory
from katr.traces import Attempt, Call, Derivation, Rewrite, Rule

MOST_INDENTS = 24
MOST_BEATEN = 4
MOST_FORMS = 8
_OUTCOMES = {
    "no rule": "fails: no rule matches",
    "undefined": "fails: the node is not defined",
    "blocked": "fails: blocked by '!'",
    "failed": "fails",
    "error": "is unfinished",
}


class _Step(NamedTuple):
    """A call in its place in the tree. `attempt` counts the caller's attempts before its own."""

    call: Call
    depth: int
    caller: Call | None
    attempt: int
    is_last: bool


def explain(theory: Theory, node: str, path: str | Sequence[str] | None = None) -> Explanation:
    """How the theory answers a query, or why it has no answer.

    Args:
        theory: From `katr.load` or `katr.compile`.
        node: A node's name or, with no `path`, a whole query.
        path: The atoms, as one text or as a list.
    """
    check_theory(theory=theory)
    return Explanation(theory.trace(node, path), theory.dialect)


class Explanation:
    """Made by `explain`. It has either a `result` or an `error`.

    If the cell has several forms, `result` is the first, and `variants` explains the others.
    """

    def __init__(self, derivation: Derivation, dialect: Dialect) -> None:
        self._derivation = derivation
        self._dialect = dialect
        self.result: Result | None = derivation.result
        self.error: QueryError | None = derivation.error
        self.variants = [Explanation(variant, dialect) for variant in derivation.variants]

    def __str__(self) -> str:
        return self.to_text()

    def to_dict(self, *, depth: int | None = None, full: bool = False) -> dict[str, Any]:
        """Data for JSON. The calls are a flat list, as parsers refuse deep nesting.

        Args:
            depth: How many calls below the query to go. By default, all.
            full: Whether to keep the middle of a very long derivation.
        """
        INTEGER.check_optional(depth=depth)
        steps, omitted = self._steps(depth, full)
        root, result = self._derivation.call, self.result
        return {
            "node": root.node,
            "path": list(root.path),
            "value": result and list(result.value),
            "form": result and result.form,
            "error": self.error and str(self.error),
            "calls": [_call_data(step) for step in steps],
            "omitted_calls": omitted,
            "rewrites": [
                {**_rule_data(step.rewrite), "before": list(step.before), "after": list(step.after)}
                for step in self._derivation.rewrites
            ],
            "variants": [variant.to_dict(depth=depth, full=full) for variant in self.variants],
        }

    def to_text(self, *, depth: int | None = None, full: bool = False) -> str:
        """The derivation as a tree; one for each form.

        Args:
            depth: How many calls below the query to go. By default, all.
            full: Whether to keep the middle of a very long derivation.
        """
        INTEGER.check_optional(depth=depth)
        if not self.variants:
            return self._text(depth, full)
        shown = [self, *self.variants][: None if full else MOST_FORMS]
        total = 1 + len(self.variants)
        texts = [
            f"form {number} of {total}\n{form._text(depth, full)}"
            for number, form in enumerate(shown, 1)
        ]
        if len(shown) < total:
            texts.append(f"… {counted(total - len(shown), 'form')} left out; --full shows them")
        return "\n\n".join(texts)

    def _text(self, depth: int | None, full: bool) -> str:
        lines = list(self._tree(depth, full))
        for step in self._derivation.rewrites:
            lines += ["", _cited(step.rewrite)]
            lines += [f"   {self._atoms(step.before)}  →  {self._atoms(step.after)}"]
        query = self._query(self._derivation.call.node, self._derivation.call.path)
        lines += ["", f"{query} = {self.result.form}" if self.result else f"error: {self.error}"]
        return "\n".join(map(printable, lines))

    def _steps(self, depth: int | None, full: bool) -> tuple[list[_Step], int]:
        steps = []
        waiting = [_Step(self._derivation.call, 0, None, 0, True)]
        while waiting:
            steps.append(step := waiting.pop())
            if depth is None or step.depth < depth:
                attempts = step.call.attempts
                below = [(call, n) for n, attempt in enumerate(attempts) for call in attempt.calls]
                for from_end, (call, n) in enumerate(reversed(below)):
                    is_last = from_end == 0 and n == len(attempts) - 1
                    waiting.append(_Step(call, step.depth + 1, step.call, n, is_last))
        omitted = 0 if full else max(len(steps) - MOST_CALLS, 0)
        del steps[GAP_AT : GAP_AT + omitted]
        return steps, omitted

    def _tree(self, depth: int | None, full: bool) -> Iterator[str]:
        steps, omitted = self._steps(depth, full)
        positions = (Position(step.depth, step.attempt, len(step.call.attempts)) for step in steps)
        margins: dict[int, str] = {}  # by depth, for the calls whose lines are being written
        for at, attempt in attempts_in_order(positions, has_gap=bool(omitted)):
            step = steps[at]
            if attempt == 0:
                if omitted and at == GAP_AT:
                    yield f"… {counted(omitted, 'call')} left out; --full shows them"
                    margins.clear()
                heading, outer = self._heading(step), margins.get(step.depth - 1)
                if outer is not None and step.depth % MOST_INDENTS:
                    yield f"{outer}{'└─ ' if step.is_last else '├─ '}{heading}"
                    margins[step.depth] = outer + ("   " if step.is_last else "│  ")
                else:
                    # A deep tree returns to the left edge, where a number gives its depth.
                    yield f"[{step.depth}] {heading}" if step.depth else heading
                    margins[step.depth] = ""
            if step.call.attempts:
                yield from self._attempt(
                    step.call, attempt, margins[step.depth], step.depth == depth
                )

    def _heading(self, step: _Step) -> str:
        call = step.call
        if call.value is not None:
            ending = f"= {self._atoms(call.value)}"
        elif call.outcome == "error" and not call.attempts and isinstance(self.error, LoopError):
            ending = "loops: it needs its own value"
        else:
            ending = _OUTCOMES[call.outcome]
        text = f"{self._query(call.node, call.path)} {ending}"
        if _changes_context(step):
            text += "  [new global context]"
        return text

    def _attempt(self, call: Call, number: int, margin: str, is_folded: bool) -> Iterator[str]:
        attempt, is_last = call.attempts[number], number == len(call.attempts) - 1
        has_calls = bool(attempt.calls) and not is_folded
        margin += "│ " if has_calls or not is_last else "  "
        verb = "falls back to" if number else "by"
        yield f"{margin}{verb} {_cited(attempt.rule)}{self._remainder(call, attempt)}"
        for alternative in attempt.choices:
            yield f"{margin}chooses {alternative or 'the empty alternative'}"
        beaten = _beaten(call) if is_last else []
        for rule in beaten[:MOST_BEATEN]:
            verb = "ties with" if rule.rank == attempt.rule.rank else "beats"
            yield f"{margin}{verb} {_cited(rule)}"
        if len(beaten) > MOST_BEATEN:
            yield f"{margin}and {counted(len(beaten) - MOST_BEATEN, 'more rule')}"
        if attempt.calls and is_folded:
            yield f"{margin}… {counted(len(attempt.calls), 'call')} folded"

    def _remainder(self, call: Call, attempt: Attempt) -> str:
        is_passed_on = takes_remainder(attempt.rule.syntax.right)
        if not is_passed_on or attempt.remainder in ((), call.path):
            return ""
        return f"  remainder {path_text(abridged(attempt.remainder), self._dialect)}"

    def _query(self, node: str, path: Path) -> str:
        return query_text(node, abridged(path), self._dialect)

    def _atoms(self, atoms: Path) -> str:
        return " ".join(atom_text(atom, self._dialect) for atom in abridged(atoms)) or "(empty)"


def _beaten(call: Call) -> list[Rule]:
    tried = {attempt.rule.number for attempt in call.attempts}
    return [rule for rule in call.matches if rule.number not in tried]


def _changes_context(step: _Step) -> bool:
    call, caller = step.call, step.caller or step.call
    return (call.global_node, call.global_path) != (caller.global_node, caller.global_path)


def _cited(rule: Rule | Rewrite) -> str:
    return f"{rule.text}  ({place(rule.file, rule.line)})" if rule.file else rule.text


def _rule_data(rule: Rule | Rewrite) -> dict[str, Any]:
    return {"text": rule.text, "file": rule.file, "line": rule.line}


def _call_data(step: _Step) -> dict[str, Any]:
    call = step.call
    return {
        "depth": step.depth,
        "attempt": step.attempt,
        "node": call.node,
        "path": list(call.path),
        "global_node": call.global_node,
        "global_path": list(call.global_path),
        "changes_context": _changes_context(step),
        "outcome": call.outcome,
        "value": None if call.value is None else list(call.value),
        "attempts": [
            {
                "rule": _rule_data(attempt.rule),
                "remainder": list(attempt.remainder),
                "choices": attempt.choices,
            }
            for attempt in call.attempts
        ],
        "beaten": [_rule_data(rule) for rule in _beaten(call)],
    }
