"""Paradigms for Python programs, which draw themselves at a prompt or in a notebook."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import starmap

from katr.arguments import strings
from katr.errors import QueryError
from katr.formats.grids import Grid, Paradigm, arranger
from katr.formats.lexemes import Lexeme, laid_out_by_atoms
from katr.formats.request import Request
from katr.runtime.catalogue import shared_lemma_error
from katr.theory import Theory


def paradigm(
    theory: Theory,
    node: str,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    segmented: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
) -> Paradigm:
    """The tables of one node.

    Args:
        theory: From `katr.load` or `katr.compile`.
        node: Its name or its lemma.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
        segmented: Whether to put hyphens between the morphs of each form.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
    """
    named = theory.engine.nodes_named(node) or [node]
    if len(named) > 1:
        raise shared_lemma_error(node, named)
    found = paradigms(
        theory, named, show=show, rows=rows, columns=columns, segmented=segmented, on_error=on_error
    )
    return [*found, Paradigm(named[0], ())][0]


def paradigms(
    theory: Theory,
    nodes: Iterable[str] | None = None,
    *,
    show: str | None = None,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    segmented: bool = False,
    on_error: Callable[[QueryError], None] | None = None,
) -> Iterator[Paradigm]:
    """The tables of each node that has a form.

    Args:
        theory: From `katr.load` or `katr.compile`.
        nodes: One node's name or several. By default, all lexemes.
        show: Paths such as `<$a $b> <c>`, in place of the theory's #show.
        rows: The variables of the #show paths that go down a table.
        columns: The variables that go across.
        segmented: Whether to put hyphens between the morphs of each form.
        on_error: Gets each node's first loop, limit or tie, as in `Theory.generate`.
    """
    rows, columns = strings(rows), strings(columns)
    request = Request(
        theory,
        nodes,
        {"show": show, "on_error": on_error},
        rows=rows,
        columns=columns,
        segmented=segmented,
    )
    declared = theory.engine.declarations

    def made(grids: Callable[[Lexeme], tuple[Grid, ...]], lexeme: Lexeme) -> Paradigm:
        node, lemma, gloss = lexeme.headword or (lexeme.name, "", "")
        title, language = declared.title, declared.language
        return Paradigm(
            node, grids(lexeme), lemma=lemma, gloss=gloss, title=title, language=language
        )

    return starmap(made, laid_out_by_atoms(request, arranger))
