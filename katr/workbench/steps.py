"""An explanation as the rows that the page lists: one for each rule tried, and each rewrite."""

from collections.abc import Iterator, Sequence

from katr.authoring.explanation import explain as explanation_of
from katr.syntax.printer import path_text, query_text
from katr.text.wording import abridged, counted
from katr.theory import Theory
from katr.workbench.views import Json, place


def explain(theory: Theory, node: str, path: Sequence[str] | None) -> Json:
    found = explanation_of(theory, node, path).to_dict()
    remarks = [found["error"]] if found["error"] else []
    if omitted := found["omitted_calls"]:
        remarks.append(f"The middle of this derivation, {counted(omitted, 'call')}, is left out.")
    steps = [_call_row(theory, call, attempt) for call, attempt in _attempts(found["calls"])]
    return {
        "query": query_text(found["node"], found["path"], theory.dialect),
        "form": found["form"],
        "remarks": remarks,
        "steps": steps + [_rewrite_row(theory, rewrite) for rewrite in found["rewrites"]],
    }


def _attempts(calls: list[Json]) -> Iterator[tuple[Json, int]]:
    """Each call with the number of each of its attempts, followed by that attempt's calls."""
    branch: list[tuple[Json, list[int]]] = []

    def close(depth: int) -> Iterator[tuple[Json, int]]:
        while branch and branch[-1][0]["depth"] >= depth:
            call, later = branch.pop()
            yield from ((call, attempt) for attempt in later)

    for call in calls:
        yield from close(call["depth"])
        if branch:
            caller, later = branch[-1]
            while later and later[0] <= call["attempt"]:
                yield caller, later.pop(0)
        yield call, 0
        branch.append((call, list(range(1, len(call["attempts"])))))
    yield from close(0)


def _call_row(theory: Theory, call: Json, number: int) -> Json:
    node, attempts = call["node"], call["attempts"]
    value = call["outcome"] if call["value"] is None else _atoms(call["value"])
    notes = ["new global context"] if call["changes_context"] else []
    text = ""
    position = theory.position(node) if node in theory else ("", 0)
    if attempts:
        rule, remainder = attempts[number]["rule"], attempts[number]["remainder"]
        text, position = rule["text"], (rule["file"], rule["line"])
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
