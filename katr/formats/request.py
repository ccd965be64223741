"""What a writer is asked to write."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from katr.errors import UsageError
from katr.runtime.selection import Selection
from katr.syntax.queries import parse_path
from katr.theory import Block, Theory, row_blocks
from katr.vm._machine import Rows, Style


class Request(NamedTuple):
    """All that a writer needs. `selection` holds the keywords of `Theory.generate`."""

    theory: Theory
    nodes: Iterable[str] | None
    selection: dict[str, Any]
    atoms: bool = False
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None
    language: str | None = None
    width: int | None = None
    color: bool = False

    @property
    def title(self) -> str:
        return os.path.splitext(os.path.basename(self.theory.name))[0]

    def blocks(self, style: Style, make: Callable[[Rows], Block]) -> Iterator[Block]:
        """What `make` makes of each block of rows, in order. It is called on several threads."""
        citations = [parse_path(text, self.theory.dialect) for text in self.citation]
        has_lemmas: set[bool] = set()

        def noted(rows: Rows) -> Block:
            if rows:
                has_lemmas.add(rows.has_lemma)
            return make(rows)

        def checked(blocks: Iterator[Block]) -> Iterator[Block]:
            yield from blocks
            if citations and has_lemmas == {False}:
                raise UsageError(f"no lexeme has a form for the citation cell {self.citation[0]!r}")

        selection = Selection(self.nodes, **self.selection)
        return checked(row_blocks(self.theory, selection, style, noted, citations))

    def tsv(self) -> Iterator[bytes]:
        return self.theory.generate_tsv(self.nodes, atoms=self.atoms, **self.selection)
