"""Turning the machine's account of a query without a value into an exception."""

from __future__ import annotations

from typing import TYPE_CHECKING

from katr.errors import LimitError, LoopError, QueryError, QueryFailed, TieError, raising_of
from katr.limits import Limits
from katr.results import Path
from katr.runtime.catalogue import Catalogue
from katr.syntax.queries import query_text
from katr.text.near_misses import suggestion
from katr.vm._machine import Status

if TYPE_CHECKING:
    from katr.vm._machine import Fault

MOST_ATOMS_SHOWN = 12
MOST_CALLS_SHOWN = 8
FAILURES = {
    Status.NO_RULE: "no rule matches {}",
    Status.UNKNOWN_NAME: "{} names no node",
    Status.BLOCKED: "a '!' rule blocks {}",
    Status.UNBOUND: "the rule for {} uses a variable that its left side lacks",
}
LIMITS = {
    Status.DEPTH: ("depth", "nested calls"),
    Status.STEPS: ("steps", "steps"),
    Status.PATH_LENGTH: ("path_length", "atoms in a path"),
    Status.VALUE_LENGTH: ("value_length", "characters in a value"),
    Status.WAYS: ("ways", "ways of taking its choices"),
}


def call_text(catalogue: Catalogue, node: str, path: Path) -> str:
    shown = path if len(path) <= MOST_ATOMS_SHOWN else (*path[:MOST_ATOMS_SHOWN], "…")
    return query_text(node, shown, catalogue.dialect)


def misspelling(atom: str, meant: list[str]) -> str:
    return f"no rule names '{atom}', {suggestion(meant)}"


def _unnamed_atoms(catalogue: Catalogue, path: Path, *, only_slips: bool = False) -> str:
    """A hint about the atoms of a query that no rule names."""
    clauses, unknown = [], []
    for atom in dict.fromkeys(path[:MOST_ATOMS_SHOWN]):
        if atom in catalogue.path_atoms:
            continue
        if meant := catalogue.meant_atoms(atom):
            clauses.append(misspelling(atom, meant))
        elif len(atom) > 1 and not (
            only_slips or catalogue.is_named(atom) or catalogue.has_atom(atom)
        ):
            unknown.append(f"'{atom}'")
    if unknown:
        clauses.insert(0, f"no rule names {' or '.join(unknown)}")
    return "; ".join(clauses)


def failure(
    catalogue: Catalogue, status: Status, query: tuple[str, Path], call: tuple[str, Path]
) -> QueryFailed:
    if status == Status.UNDEFINED:
        cause, hint = catalogue.not_defined(call[0])
    else:
        cause = FAILURES[status].format(call_text(catalogue, *call))
        # Without #show, the failure may only mean that a feature has no rule yet, as it says.
        hint = _unnamed_atoms(catalogue, query[1], only_slips=not catalogue.image.count("shows"))
    error = QueryFailed(f"{call_text(catalogue, *query)} has no value: {cause}", *query, hint)
    error.failed_node, error.failed_path = call
    return error


def exception(catalogue: Catalogue, limits: Limits, fault: Fault) -> QueryError:
    status, path = fault.status, fault.path
    name = catalogue.image.name("nodes", fault.node)
    calls = tuple((catalogue.image.name("nodes", asked), at) for asked, at in fault.calls)
    if status in FAILURES or status == Status.UNDEFINED:
        return failure(catalogue, status, (name, path), calls[0])
    query = call_text(catalogue, name, path)
    hint = _unnamed_atoms(catalogue, path)
    steps = [call_text(catalogue, *call) for call in calls[:MOST_CALLS_SHOWN]]
    if status == Status.LOOP:
        steps += ["…"] * (len(calls) > MOST_CALLS_SHOWN) + steps[:1]
        loop = LoopError(f"{query} loops: {' -> '.join(steps)}", name, path, hint)
        loop.cycle = calls
        return loop
    if status == Status.TIE:
        places = (catalogue.image.get("rule_places", "place", rule) for rule in fault.rules)
        tied = " and ".join("{}:{}".format(*catalogue.position(place)) for place in places)
        message = f"{query} meets a tie: the rules at {tied} match {steps[0]}"
        return TieError(message, name, path, hint)
    if status == Status.UNSUPPORTED:
        cause = "a theory runs no command and uses no file, clock or chance"
        return QueryError(
            f"{query} reaches {steps[-1]}, which is not supported: {cause}", name, path, hint
        )
    if status == Status.ENDLESS:
        cycle = [asked for asked, _ in calls]
        if len(cycle) > MOST_CALLS_SHOWN + 1:
            cycle[MOST_CALLS_SHOWN:-1] = ["…"]
        endless = LimitError(
            f"{query} never ends: it keeps going round {' -> '.join(cycle)} with a longer path, "
            f"as at {call_text(catalogue, *calls[-1])}",
            name,
            path,
            hint,
        )
        endless.limit, endless.cycle = "path_length", calls[:-1]
        return endless
    limit, unit = LIMITS[status]
    where = f" at {call_text(catalogue, *calls[-1])}" if calls else ""
    nodes = [asked for asked, _ in calls]
    if nodes and nodes[0] in nodes[1:]:
        cycle = nodes[: nodes.index(nodes[0], 1) + 1]
        where += f", going round {' -> '.join(cycle)}"
    option = raising_of(limit)
    if status != Status.WAYS:
        option = option._replace(advice=f"if it is not endless, {option.advice}")
    message = f"{query} passes the limit of {getattr(limits, limit):,} {unit}{where}"
    error = LimitError(message, name, path, hint, option)
    error.limit = limit
    return error
