"""The terms of a right side nest in paths and in choices. These functions walk them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.syntax import tree


def in_any_way(terms: Iterable[tree.Term] | None) -> Iterator[tree.Term]:
    """The terms, with the terms of all its alternatives in place of each choice."""
    for term in terms or ():
        if isinstance(term, tree.Choice):
            for alternative in term.alternatives:
                yield from in_any_way(alternative)
        else:
            yield term


def calls_in(terms: Iterable[tree.Term] | None) -> Iterator[tree.Call]:
    """The calls among `terms`, and those inside their paths."""
    for term in in_any_way(terms):
        if isinstance(term, tree.Call):
            yield term
            yield from calls_in(term.path)


def choices_in(terms: Iterable[tree.Term] | None) -> Iterator[tree.Choice]:
    """All the choices among `terms`, in the order of their first braces."""
    for term in terms or ():
        if isinstance(term, tree.Call):
            yield from choices_in(term.path)
        elif isinstance(term, tree.Choice):
            yield term
            for alternative in term.alternatives:
                yield from choices_in(alternative)


def atoms_among(terms: Iterable[tree.Term] | None) -> list[str]:
    """The atoms among `terms`, without those inside paths."""
    return [term.text for term in in_any_way(terms) if isinstance(term, tree.Quoted)]


def takes_remainder(terms: Iterable[tree.Term] | None) -> bool:
    return any(call.path is not None and not call.cut for call in calls_in(terms))
