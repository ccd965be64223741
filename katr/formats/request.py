"""Every writer gets one request, which says what to write and gives the forms to write."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from io import BufferedWriter
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from katr.errors import Diagnostic, Warn
from katr.files import WholeWriter
from katr.results import Path
from katr.runtime.cell_errors import CellErrors
from katr.runtime.engine import Block
from katr.runtime.lexemes import empty_citation_error
from katr.runtime.selection import NO_EXTRAS, Extras, Selection
from katr.syntax.queries import parse_path
from katr.theory import Theory
from katr.vm._machine import Rows, Style

if TYPE_CHECKING:
    from katr.vm.lines import Line


class ExportRequest(NamedTuple):
    """A request has the theory, the `selection` of its cells, and the options of `export`.

    `width` and `color` are those of the terminal, if the output goes to one.
    """

    theory: Theory
    selection: Selection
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

    def with_cell_errors(self) -> tuple["ExportRequest", CellErrors]:
        """The same request, in which all errors of cells go to the one `CellErrors`."""
        errors = CellErrors(self.selection.on_error, strict=self.theory.strict)
        return self._replace(selection=self.selection._replace(on_error=errors.report)), errors

    def blocks(self, style: Style, make: Callable[[Rows], Block]) -> Iterator[Block]:
        """The blocks of rows in order, each as `make` returns it. That runs on several threads."""
        return self.theory.engine.row_blocks(self.selection, style, make, *self._naming)

    def write_lines(self, line: "Line", stream: BinaryIO, header: str = "") -> None:
        """Write `header`, and then a `line` for each form."""
        blocks = self.theory.engine.line_blocks(self.selection, line, *self._naming)
        if header:
            stream.write(header.encode())
        for block in blocks:
            # A caller's own stream may expect bytes, and not only what is like them.
            stream.write(block if type(stream) in (BufferedWriter, WholeWriter) else bytes(block))

    @property
    def _naming(self) -> tuple[Sequence[Path], Extras, Callable[[], None]]:
        citations = [parse_path(text, self.theory.dialect) for text in self.citation]
        return citations or self.default_citations, self.extras, self._report_no_lemma

    def _report_no_lemma(self) -> None:
        if self.citation:
            raise empty_citation_error(self.citation[0])
        if self.default_citations:
            message = "no lexeme has a form for a cell of #citation, so names stand for lemmas"
            self.warn(Diagnostic("warning", "empty-declared-cell", message))
