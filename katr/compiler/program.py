"""A *program* is the tables that the machine runs. These are the passes that write one, in order.

sources.py has read the theory's text before. `katr.lexicon` adds any rows afterwards, to the
finished program, just as it adds them to one that was stored.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from katr.compiler.classes import AtomClasses
from katr.compiler.compilation import Compilation
from katr.compiler.differences import report_differences, report_perl_patterns
from katr.compiler.directives import write_declarations, write_queries, write_shows
from katr.compiler.nodes import TheoryNodes, hides_internal, write_nodes
from katr.compiler.rewrites import write_rewrites
from katr.compiler.vocabulary import write_vocabulary
from katr.compiler.writer import ProgramWriter, write_origins
from katr.errors import Diagnostic
from katr.vm.image import Image


class TheoryProgram:
    """The program for a theory's text. Some warnings wait until it is known what rows define."""

    def __init__(self, compilation: Compilation) -> None:
        self.compilation = compilation
        self.name = compilation.documents[0].name
        self.folder = os.path.dirname(self.name)
        self._writer = writer = ProgramWriter()

        writer.add("settings", is_katr=compilation.dialect == "katr")
        goals = compilation.sentences.set_goals_aside() if compilation.dialect == "datr" else []
        classes = AtomClasses(compilation, writer)
        self._names = names = TheoryNodes(compilation)
        atoms = write_nodes(compilation, writer, names, classes)
        write_rewrites(compilation, writer, classes)
        write_shows(compilation, writer, classes)
        write_queries(compilation, writer, names, goals)
        report_differences(compilation, names)
        classes.write()
        atoms = write_vocabulary(compilation, writer, classes, atoms, names.declared_atoms)
        write_declarations(compilation, writer, names, atoms)
        writer.add(
            "extension",
            own_nodes=compilation.sentences.node_count,
            hides_internal=hides_internal(compilation),
            next_place=compilation.next_place,
        )

    def finish(self) -> Image:
        """The whole program of a theory that has no rows."""
        self._names.report_undefined()
        report_perl_patterns(self.compilation, self._writer.strings.mentions)
        self._write_origins()
        self.compilation.sentences.clear()
        return self._writer.finish(self.name)

    def finish_before_rows(self) -> Image:
        """The program to add rows to. `findings_with_rows` gives the warnings that it lacks."""
        self._write_origins()
        return self._writer.finish(self.name)

    def findings_with_rows(
        self,
        is_row: Callable[[str], bool],
        row_names: Callable[[], Iterable[str]],
        is_in_an_atom: Callable[[str], bool],
    ) -> list[Diagnostic]:
        self.compilation.findings.clear()
        self._names.report_undefined(is_row, row_names)
        report_perl_patterns(self.compilation, is_in_an_atom)
        return self.compilation.findings

    def _write_origins(self) -> None:
        compilation = self.compilation
        compilation.stop_on_errors()
        documents, shown_names = compilation.documents, compilation.shown_names
        write_origins(self._writer, documents, compilation.findings, self.folder, shown_names)
