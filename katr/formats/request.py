"""What a writer is asked to write."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from io import BufferedWriter
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from katr.errors import Diagnostic, Warn
from katr.results import Path
from katr.runtime.catalogue import empty_citation_error
from katr.runtime.selection import NO_EXTRAS, Extras, Selection
from katr.runtime.threads import PerThread
from katr.syntax.queries import parse_path
from katr.theory import Block, Theory, row_blocks
from katr.vm._machine import LineWriter, Rows, Style

if TYPE_CHECKING:
    from katr.vm.lines import Line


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
    lemmas: bool = False
    warn: Warn = lambda warning: None
    extras: Extras = NO_EXTRAS
    default_citations: Sequence[Path] = ()
    segmented: bool = False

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
                raise empty_citation_error(self.citation[0])
            if cited and has_lemmas == {False}:
                message = "no lexeme has a form for a cell of #citation, so names stand for lemmas"
                self.warn(Diagnostic("warning", "empty-declared-cell", message))

        cited = citations or self.default_citations
        selection = Selection(self.nodes, **self.selection)
        return checked(row_blocks(self.theory, selection, style, noted, cited, self.extras))

    def written_blocks(
        self, new_writer: Callable[[], LineWriter], write: Callable[[LineWriter, Rows], Block]
    ) -> Iterator[Block]:
        """Each thread has a writer of its own, which is given its blocks in their order."""
        writers = PerThread(new_writer)
        return self.blocks(writers.own().style, lambda rows: write(writers.own(), rows))

    def write_lines(self, line: "Line", stream: BinaryIO, header: str = "") -> None:
        blocks = self.written_blocks(lambda: LineWriter(line), LineWriter.write)
        if header:
            stream.write(header.encode())
        for block in blocks:
            # A caller's own stream may expect bytes, and not only what is like them.
            stream.write(block if type(stream) is BufferedWriter else bytes(block))

    def tsv(self) -> Iterator[bytes]:
        return self.theory.generate_tsv(self.nodes, atoms=self.atoms, **self.selection)
