"""Walking the right side of a rule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.syntax import tree


def calls_in(terms: Iterable[tree.Term] | None) -> Iterator[tree.Call]:
    """The calls among `terms`, and those inside their paths."""
    for term in terms or ():
        if isinstance(term, tree.Call):
            yield term
            yield from calls_in(term.path)


def atoms_among(terms: Iterable[tree.Term] | None) -> list[str]:
    """The atoms among `terms`, without those inside paths."""
    return [term.text for term in terms or () if isinstance(term, tree.Quoted)]


def takes_remainder(terms: Iterable[tree.Term] | None) -> bool:
    return any(call.path is not None and not call.cut for call in calls_in(terms))
