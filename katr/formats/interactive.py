"""Paradigms for Python programs, which draw themselves at a prompt or in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from katr.formats.grids import Arrangement, arrange
from katr.formats.terminal import draw_paradigm

if TYPE_CHECKING:
    from katr.theory import Theory


@dataclass(frozen=True, repr=False)
class Paradigm(Arrangement):
    """A lexeme's tables. It prints as text, and Jupyter shows it as HTML."""

    def __repr__(self) -> str:
        return draw_paradigm(self)

    def _repr_html_(self) -> str:
        from katr.formats.html import notebook_html

        return notebook_html(self)


def paradigm(
    theory: Theory,
    node: str,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Paradigm:
    """The tables of one node. `rows` and `columns` name variables of the #show paths."""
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
    """The tables of each of `nodes`, or of every lexeme, that has a form."""
    arranged = arrange(theory, theory.generate(nodes, show=show), show, rows, columns)
    return (Paradigm(each.lexeme, each.grids) for each in arranged)
