"""Paradigms for Python programs, which draw themselves at a prompt or in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from katr.arguments import TEXT, strings
from katr.formats.grids import Arrangement, arranger, take_apart
from katr.formats.lexemes import laid_out
from katr.formats.request import Request
from katr.formats.terminal import draw_tables
from katr.theory import Theory, check_theory


@dataclass(frozen=True, repr=False)
class Paradigm(Arrangement):
    """A lexeme's tables. It prints as text, and Jupyter shows it as HTML."""

    def __repr__(self) -> str:
        return draw_paradigm(self)

    def _repr_html_(self) -> str:
        from katr.formats.html import notebook_html

        layout, texts, cells = take_apart(self)
        return notebook_html(layout, texts, [cell.syncretic for cell in cells])


def draw_paradigm(paradigm: Paradigm, *, width: int | None = None, color: bool = False) -> str:
    """A lexeme's tables. One that is wider than `width` is cut into bands of columns."""
    layout, texts, _ = take_apart(paradigm)
    return draw_tables(layout, texts, width, color)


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
