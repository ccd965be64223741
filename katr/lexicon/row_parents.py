"""A row's parent: a node, or a node with a path, as in `Noun:<first>`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache

from katr.compiler.names import has_ascii_capital, has_capital
from katr.syntax import tree
from katr.syntax.terms import calls_in


@lru_cache(maxsize=1024)
def _parsed(text: str, dialect: tree.Dialect) -> tree.Call | None:
    from katr.syntax.parser import parse
    from katr.syntax.source import Source

    _, statements, faults = parse(Source("", f"Row: <> == {text} ."), dialect, dialect)
    match statements:
        case [tree.Sentence(rules=[tree.Rule(right=[tree.Call() as call])])] if not faults:
            return call if call.node and not call.is_global else None
    return None


def parent_call(
    text: str, dialect: tree.Dialect, is_defined: Callable[[str], bool], atoms: set[str]
) -> tree.Call | None:
    """With all its words settled as atoms or nodes. None if `text` is no node with a path.

    `atoms` are those that #atom declares.
    """

    def settled(term: tree.Term) -> tree.Term:
        if isinstance(term, tree.Call):
            return term._replace(path=term.path and tuple(map(settled, term.path)))
        if not isinstance(term, str):
            return term
        is_node = has_ascii_capital(term) or (has_capital(term) and is_defined(term))
        return tree.Call(term, None) if is_node and term not in atoms else tree.Quoted(term)

    call = _parsed(text, dialect) if text.endswith(">") and not is_defined(text) else None
    if call is None:
        return None
    terms = (term for inner in calls_in([call]) for term in inner.path or ())
    if any(isinstance(term, tree.Variable | tree.Choice) for term in terms):
        return None
    return call._replace(path=tuple(map(settled, call.path or ())))


def nodes_in(call: tree.Call) -> Iterator[str]:
    """Its own node comes first."""
    return (inner.node for inner in calls_in([call]) if inner.node)
