"""An explanation as data for JSON."""

from __future__ import annotations

from typing import Any

from katr.authoring.explaining.summary import Summary
from katr.authoring.explaining.walk import Step, Walk, beaten_by
from katr.traces import Derivation, Rewrite, Rule

Record = dict[str, Any]


def record_of(derivation: Derivation, summary: Summary | None, walk: Walk) -> Record:
    result = derivation.result
    return {
        "node": derivation.call.node,
        "path": list(derivation.call.path),
        "value": result and list(result.value),
        "form": result and result.form,
        "error": derivation.error and str(derivation.error),
        "segmented": summary and summary.segmented,
        "pieces": [
            {
                "text": text,
                "asks_for": list(asked),
                "node": rule and rule.node,
                "rule": rule and _rule(rule),
            }
            for text, asked, rule in (summary.pieces if summary else ())
        ],
        "sound_changes": [
            {**_rule(rule), "before": before, "after": after}
            for rule, before, after in (summary.changes if summary else ())
        ],
        "calls": [_call(step) for step in walk.steps],
        "omitted_calls": walk.omitted,
        "rewrites": [
            {**_rule(step.rewrite), "before": list(step.before), "after": list(step.after)}
            for step in derivation.rewrites
        ],
    }


def _rule(rule: Rule | Rewrite) -> Record:
    return {"text": rule.text, "file": rule.file, "line": rule.line}


def _call(step: Step) -> Record:
    call = step.call
    return {
        "depth": step.depth,
        "attempt": step.made_by,
        "node": call.node,
        "path": list(call.path),
        "global_node": call.global_node,
        "global_path": list(call.global_path),
        "changes_context": step.changes_context,
        "outcome": call.outcome,
        "value": None if call.value is None else list(call.value),
        "attempts": [
            {
                "rule": _rule(attempt.rule),
                "remainder": list(attempt.remainder),
                "choices": attempt.choices,
            }
            for attempt in call.attempts
        ],
        "beaten": [_rule(rule) for rule in beaten_by(call)],
    }
