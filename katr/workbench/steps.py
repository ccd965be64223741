"""An explanation as the rows that the page lists: one for each rule tried, and each rewrite."""

from collections.abc import Sequence

from katr.authoring.attempts import Position, attempts_in_order
from katr.authoring.explanation import explain as explanation_of
from katr.syntax.queries import path_text, query_text
from katr.text.wording import abridged, counted
from katr.theory import Theory
from katr.workbench.messages import without_flags
from katr.workbench.views import Json, place


def explain(
    theory: Theory, node: str, path: Sequence[str] | None, variant: int | None, form: str | None
) -> Json:
    """Of a cell's forms, the one with the number `variant`, or else `form`, or else the first."""
    first = explanation_of(theory, node, path)
    explanations = [first, *first.variants]
    forms = [each.result.form for each in explanations if each.result]
    if variant is None or variant not in range(len(forms)):
        variant = _number_of(form or "", forms)
    found = explanations[variant].to_dict()
    remarks = [without_flags(found["error"])] if found["error"] else []
    if omitted := found["omitted_calls"]:
        remarks.append(f"The middle of this derivation, {counted(omitted, 'call')}, is left out.")
    calls = found["calls"]
    positions = (Position(call["depth"], call["attempt"], len(call["attempts"])) for call in calls)
    order = attempts_in_order(positions, has_gap=bool(omitted))
    steps = [_call_row(theory, calls[at], attempt) for at, attempt in order]
    return {
        "query": query_text(found["node"], found["path"], theory.dialect),
        "form": found["form"],
        "forms": forms,
        "variant": variant,
        "remarks": remarks,
        "steps": steps + [_rewrite_row(theory, rewrite) for rewrite in found["rewrites"]],
    }


def _number_of(word: str, forms: list[str]) -> int:
    """An analysis may be one word of an #alternative, whose letters lie among those of its form."""
    if word and word in forms:
        return forms.index(word)
    for number, form in enumerate(forms):
        letters = iter(form)
        if all(letter in letters for letter in word):
            return number
    return 0


def _call_row(theory: Theory, call: Json, number: int) -> Json:
    node, attempts = call["node"], call["attempts"]
    value = call["outcome"] if call["value"] is None else _atoms(call["value"])
    notes = ["new global context"] if call["changes_context"] else []
    text = ""
    position = theory.position(node) if node in theory else ("", 0)
    if attempts:
        rule, remainder = attempts[number]["rule"], attempts[number]["remainder"]
        text, position = rule["text"], (rule["file"], rule["line"])
        for alternative in attempts[number]["choices"]:
            notes.append(f"chooses {alternative or 'the empty alternative'}")
        if number < len(attempts) - 1:
            value = "failed, so the next rule is tried"
        elif call["beaten"]:
            notes.append(f"beats {counted(len(call['beaten']), 'rule')}")
        if remainder not in ([], call["path"]):
            notes.append(f"remainder {path_text(abridged(tuple(remainder)), theory.dialect)}")
    return {
        "depth": call["depth"],
        "call": query_text(node, abridged(tuple(call["path"])), theory.dialect),
        "value": value,
        "rule": text,
        "note": ", ".join(notes),
        **place(theory.name, *position),
    }


def _rewrite_row(theory: Theory, rewrite: Json) -> Json:
    return {
        "depth": 0,
        "call": _atoms(rewrite["before"]),
        "value": _atoms(rewrite["after"]),
        "rule": rewrite["text"],
        **place(theory.name, rewrite["file"], rewrite["line"]),
    }


def _atoms(atoms: list[str]) -> str:
    return " ".join(abridged(tuple(atoms))) or "(empty)"
