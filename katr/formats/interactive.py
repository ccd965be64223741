"""Paradigms for Python programs, which draw themselves at a prompt or in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from katr.arguments import TEXT, strings
from katr.formats.grids import Paradigm, arranger
from katr.formats.lexemes import laid_out
from katr.formats.request import Request
from katr.theory import Theory, check_theory


def paradigm(
    theory: Theory,
    node: str,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Paradigm:
    """The tables of one node.

    Args:
        theory: From `katr.load` or `katr.compile`.
        node: Its name.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
    """
    TEXT.check(node=node)
    found = paradigms(theory, [node], show=show, rows=rows, columns=columns)
    return next(found, Paradigm(node, ()))


def paradigms(
    theory: Theory,
    nodes: Iterable[str] | None = None,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Iterator[Paradigm]:
    """The tables of each node that has a form.

    Args:
        theory: From `katr.load` or `katr.compile`.
        nodes: One node's name or several. By default, all lexemes.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
    """
    check_theory(theory=theory)
    rows, columns = strings("rows", rows), strings("columns", columns)
    request = Request(theory, nodes, {"show": show}, rows=rows, columns=columns)
    return (Paradigm(lexeme.name, grids(lexeme)) for grids, lexeme in laid_out(request, arranger))
