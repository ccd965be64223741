"""Walking the right side of a rule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from katr.syntax import tree


def in_any_way(terms: Iterable[tree.Term] | None) -> Iterator[tree.Term]:
    """`terms`, with the terms of all its alternatives in place of each choice."""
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
    """All of them, in the order of their first braces."""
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


def class_named_by(rule: tree.Rule) -> str:
    """The node in `<> == Class` or `<> == Class:<a>`; for any other rule, ""."""
    match rule.right:
        case (tree.Call(node=str() as name),) if not rule.left.elements:
            return name
    return ""


def is_default_parent(rule: tree.Rule) -> bool:
    """Whether it is `<> == Parent`, which hands every path on as it is."""
    match rule.right:
        case (tree.Call(node=str(), path=None | (), is_global=False, cut=False),):
            return not rule.left.elements and not rule.left.at_end
    return False
