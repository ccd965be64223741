"""Telling which of a lexeme's own values its class refused, or failed to ask for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Protocol

from katr.errors import QueryError, QueryFailed
from katr.results import Path, ShownPath
from katr.runtime.catalogue import Catalogue
from katr.runtime.lexemes import parent_call
from katr.runtime.rulebook import Rulebook
from katr.runtime.shows import cells_in, first_cell
from katr.syntax.queries import path_text
from katr.syntax.terms import atoms_among, calls_in
from katr.text.wording import place
from katr.traces import Call, Derivation, Rule
from katr.vm.layout import NONE

_MOST_EXAMPLES = 3
_MOST_TRIED = 20


class Queryable(Protocol):
    """What this module needs of an `Engine`."""

    def shown_paths(self, node: str, *, show: str | None) -> list[ShownPath]: ...
    def query(self, node: str, path: Path) -> object: ...
    def trace(self, node: str, path: Path) -> Derivation: ...


def why_formless(
    theory: Queryable, catalogue: Catalogue, rulebook: Rulebook, node: str, show: str | None
) -> str:
    """Why a lexeme has no form. Its class may refuse it in its cells, or in #show's conditions."""
    cells = _first_cells(theory.shown_paths(node, show=None))
    conditions = catalogue.image.column("branches", "path")
    asked = cells or [catalogue.image.sequence(path) for path in conditions if path != NONE]
    errors = list(_errors(theory, node, asked))
    cause = ""
    if (
        errors
        and isinstance(errors[0], QueryFailed)
        and (show is None or len(errors) == len(asked))
    ):
        cause = _refusal(theory, catalogue, rulebook, errors[0])
    if show is not None:
        errors = list(_errors(theory, node, _first_cells(theory.shown_paths(node, show=show))))
    if not errors or not (cells or cause or show is not None):
        return "no condition of a #show holds for it, so it has no cells"
    return f"{cause}\n  {errors[0]}" if cause else str(errors[0])


def _first_cells(paths: list[ShownPath]) -> list[Path]:
    return [first_cell(path) for path in paths if cells_in(path)]


def _errors(theory: Queryable, node: str, paths: list[Path]) -> Iterator[QueryError]:
    for path in paths:
        try:
            theory.query(node, path)
        except QueryError as error:
            yield error


def _refusal(
    theory: Queryable, catalogue: Catalogue, rulebook: Rulebook, error: QueryFailed
) -> str:
    """A line to put before the error, if one of the lexeme's values is to do with it; or ""."""
    call = theory.trace(error.node, error.path).call
    own = rulebook.of_node(catalogue.require(error.node))
    if asking := _rule_without_quotes(call, own):
        path = path_text(error.failed_path, catalogue.dialect)
        where = f"{asking.node}: {asking.text} ({place(asking.file, asking.line)})"
        return f"only a path in quotes asks the lexeme for its {path}; see {where}"
    given = _rule_fed_to(call, error)
    default = next((rule for rule in own if parent_call([rule.syntax])), None)
    if given is None or default is None:
        return ""
    examples: dict[str, None] = {}
    for other in islice(_with_default(catalogue, rulebook, default), _MOST_TRIED):
        values = [_value(r) for r in other if r.syntax.left == given.syntax.left and _value(r)]
        if values:
            with suppress(QueryError):
                theory.query(other[0].node, error.path)
                examples[f"'{values[0]}'"] = None
        if len(examples) == _MOST_EXAMPLES:
            break
    parent = default.text.partition("==")[2].strip()
    heading = given.text.partition(" =")[0]
    takes = f"; it does take {', '.join(examples)}" if examples else ""
    return f"its class {parent} does not take the {heading} '{_value(given)}'{takes}"


def _rule_without_quotes(call: Call, own: list[Rule]) -> Rule | None:
    """The rule that asked its own node, in vain, for a path that the lexeme has."""
    rule = None
    while call.attempts and call.attempts[0].calls:
        rule, call = call.attempts[0].rule, call.attempts[0].calls[-1]
    if rule is None or call.outcome != "no rule" or call.node != rule.node or rule in own:
        return None
    is_local = any(not (inner.node or inner.is_global) for inner in calls_in(rule.syntax.right))
    lefts = (tuple(item for item, _, _ in given.syntax.left.elements) for given in own)
    has_it = any(left and call.path[: len(left)] == left for left in lefts)
    return rule if is_local and has_it else None


def _rule_fed_to(call: Call, error: QueryFailed) -> Rule | None:
    """The lexeme's rule whose value last went into a path, on the way to the failure."""
    fed = None
    while call.attempts and call.attempts[0].calls:
        *before, call = call.attempts[0].calls
        for earlier in before:
            for rule in _own_rules(earlier, error.node):
                if _holds(call.path, earlier.value) or _holds(call.path, [_value(rule)]):
                    fed = rule
    return fed if call.outcome in ("no rule", "blocked") and call.node != error.node else None


def _holds(path: Path, atoms: Sequence[str] | None) -> bool:
    """Whether a path holds the atoms, also cut into letters or turned round."""
    text, whole = "".join(atoms or ()), "".join(path)
    return bool(text) and (text in whole or text[::-1] in whole)


def _own_rules(call: Call, node: str) -> Iterator[Rule]:
    """The rules that gave the call some of the lexeme's text."""
    waiting = [call]
    while waiting:
        for attempt in waiting.pop().attempts[-1:]:
            if attempt.rule.node == node and _value(attempt.rule):
                yield attempt.rule
            waiting += attempt.calls


def _value(rule: Rule) -> str:
    """The text of a right side that is only atoms, or else ""."""
    atoms = atoms_among(rule.syntax.right)
    return "".join(atoms) if len(atoms) == len(rule.syntax.right or ()) else ""


def _with_default(catalogue: Catalogue, rulebook: Rulebook, default: Rule) -> Iterator[list[Rule]]:
    """The rules of each lexeme that has the same class."""
    shapes = catalogue.image.column("nodes", "shape")
    has_it: dict[int, bool] = {}
    for node in catalogue.image.defined_nodes(with_hidden=False):
        if shapes[node] not in has_it:
            has_it[shapes[node]] = any(r.text == default.text for r in rulebook.of_node(node))
        if has_it[shapes[node]]:
            yield rulebook.of_node(node)
