"""A derivation as the rows that the page lists."""

from collections.abc import Iterator, Sequence
from itertools import islice

from katr.observations import Attempt, Call, Derivation
from katr.syntax.printer import path_text, query_text
from katr.theory import Theory
from katr.workbench.views import Json, place

MOST_STEPS = 1000
_LONGEST_TEXT = 300


def explain(theory: Theory, node: str, path: Sequence[str] | None) -> Json:
    derivation = theory.trace(node, path)
    steps = list(islice(_steps(theory, derivation), MOST_STEPS + 1))
    remarks = [str(derivation.error)] if derivation.error else []
    if len(steps) > MOST_STEPS:
        remarks.append(f"Only the first {MOST_STEPS:,} steps are shown.")
    return {
        "query": query_text(derivation.call.node, derivation.call.path, theory.dialect),
        "form": derivation.result.form if derivation.result else None,
        "remarks": remarks,
        "steps": steps[:MOST_STEPS],
    }


def _steps(theory: Theory, derivation: Derivation) -> Iterator[Json]:
    root = derivation.call
    pending: list[tuple[int, Call, Attempt | None, Call]] = []

    def schedule(depth: int, call: Call, caller: Call) -> None:
        attempts: Sequence[Attempt | None] = call.attempts or [None]
        pending.extend((depth, call, attempt, caller) for attempt in reversed(attempts))

    schedule(0, root, root)
    while pending:
        depth, call, attempt, caller = pending.pop()
        yield {"depth": depth, **_call_row(theory, call, attempt, caller)}
        for inner in reversed(attempt.calls if attempt else []):
            schedule(depth + 1, inner, call)
    for step in derivation.rewrites:
        yield {
            "depth": 0,
            "call": _short(" ".join(step.before)),
            "value": _short(" ".join(step.after)),
            "rule": step.rewrite.text,
            **place(theory.name, step.rewrite.file, step.rewrite.line),
        }


def _call_row(theory: Theory, call: Call, attempt: Attempt | None, caller: Call) -> Json:
    dialect = theory.dialect
    value = call.outcome if call.value is None else " ".join(call.value) or "∅"
    notes = []
    if (call.global_node, call.global_path) != (caller.global_node, caller.global_path):
        notes.append("new global context")
    if attempt is None:
        position = theory.position(call.node) if call.node in theory else ("", 0)
    else:
        position = attempt.rule.file, attempt.rule.line
        if attempt is not call.attempts[-1]:
            value = "failed, so the next rule is tried"
        elif beaten := len(call.matches) - len(call.attempts):
            notes.append(f"beats {beaten} rule{'s' * (beaten > 1)}")
        if attempt.remainder and attempt.remainder != call.path and attempt.calls:
            notes.append(f"remainder {path_text(attempt.remainder, dialect)}")
    return {
        "call": _short(query_text(call.node, call.path, dialect)),
        "value": _short(value),
        "rule": _short(attempt.rule.text) if attempt else "",
        "note": _short(", ".join(notes)),
        **place(theory.name, *position),
    }


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
