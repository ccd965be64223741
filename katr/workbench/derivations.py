"""A derivation shows how a form comes about: its pieces, sound changes and each rule tried."""

from collections.abc import Sequence

from katr.authoring.derivations import (
    MOST_LISTED,
    DerivationRow,
    FormSummary,
    rows_of,
    shortened,
    summary_of,
)
from katr.glossing.examples import PACKAGES
from katr.glossing.glosser import Glosser
from katr.syntax.queries import query_text
from katr.text.wording import abridged, counted
from katr.theory import Theory
from katr.traces import Derivation, Rewrite, Rule
from katr.workbench.messages import for_page, notes, remark
from katr.workbench.views import Json, place


def explain(
    theory: Theory, node: str, path: Sequence[str] | None, variant: int | None, form: str | None
) -> Json:
    """Explain the form with the number `variant` in a cell, or else `form`, or else the first."""
    first = theory.trace(node, path)
    derivations = [first, *first.variants]
    forms = [derived.result.form for derived in derivations if derived.result]
    if variant is None or variant not in range(len(forms)):
        variant = _number_of(form or "", forms)
    derivation = derivations[variant]
    rows = list(rows_of(derivation, theory.dialect))
    summary = summary_of(derivation, theory.dialect) or FormSummary("", [], [])
    remarks = for_page(derivation.error) if derivation.error else []
    query = query_text(first.call.node, first.call.path, theory.dialect)
    remarks += notes(theory.engine.typos_in_query(query))
    if omitted := sum(row.omitted_before for row in rows):
        calls = counted(omitted, "call")
        remarks.append(remark(f"The middle of this derivation, {calls}, is left out."))
    if max(len(summary.pieces), len(summary.changes)) > MOST_LISTED:
        remarks.append(remark(f"Only the first {MOST_LISTED} pieces and sound changes are listed."))
    return {
        "query": query,
        "form": derivation.result and derivation.result.form,
        "forms": forms,
        "variant": variant,
        "remarks": remarks,
        "segmented": summary.segmented and shortened(summary.segmented),
        "pieces": [
            {"text": piece.shown, "asked": " ".join(abridged(piece.asked))}
            | _cited(theory, piece.rule)
            for piece in summary.pieces[:MOST_LISTED]
        ],
        "changes": [
            {"call": shortened(before), "value": shortened(after)} | _cited(theory, rule)
            for rule, before, after in summary.changes[:MOST_LISTED]
        ],
        "gloss": _gloss(theory, derivation) if len(summary.pieces) <= MOST_LISTED else None,
        "steps": [_step(theory, row) for row in rows],
    }


def _number_of(word: str, forms: list[str]) -> int:
    """The number of the form that has a word. One word of an #alternative is only some letters."""
    if word and word in forms:
        return forms.index(word)
    for number, form in enumerate(forms):
        letters = iter(form)
        if all(letter in letters for letter in word):
            return number
    return 0


def _gloss(theory: Theory, derivation: Derivation) -> Json | None:
    if derivation.result is None:
        return None
    example = Glosser(theory, None, loose=False).derived(derivation, derivation.result)
    return {
        "words": [[word.segmented, word.gloss] for word in example.words],
        "latex": "\n\n".join(f"% {name}\n{example.to_latex(name)}" for name in PACKAGES),
    }


def _cited(theory: Theory, rule: Rule | Rewrite | None) -> Json:
    if rule is None:
        return {"rule": "", "node": "", **place(theory.name, "", 0)}
    node = rule.node if isinstance(rule, Rule) else ""
    return {"rule": rule.text, "node": node, **place(theory.name, rule.file, rule.line)}


def _step(theory: Theory, row: DerivationRow) -> Json:
    said = ["new global context"] if row.step.changes_context else []
    said += [f"chooses {choice}" for choice in row.choices]
    if row.beaten:
        said.append(f"beats {counted(len(row.beaten), 'rule')}")
    if row.remainder:
        said.append(f"remainder {row.remainder}")
    step = _cited(theory, row.attempt.rule if row.attempt else None) | {
        "depth": row.step.depth,
        "call": row.query,
        "value": row.failure or row.value,
        "note": ", ".join(said),
    }
    if not row.is_last_attempt:
        step["value"] = "failed, so the next rule is tried"
    if not row.attempt and (node := row.step.call.node) in theory:
        step |= place(theory.name, *theory.position(node))
    return step
