"""The compiler's passes over a theory's text, in order."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from katr.compiler.classes import Classes
from katr.compiler.collection import without_garbage_collection
from katr.compiler.declarations import write_declarations
from katr.compiler.differences import report_differences
from katr.compiler.file_patterns import tables_of
from katr.compiler.names import Names
from katr.compiler.nodes import hides_internal, write_nodes
from katr.compiler.origins import write_origins
from katr.compiler.output import write_queries, write_shows
from katr.compiler.perl_patterns import report_perl_patterns
from katr.compiler.quoting import discreet_errors
from katr.compiler.reading import Reading
from katr.compiler.rewrites import write_rewrites
from katr.compiler.sources import read_sources
from katr.compiler.vocabulary import VocabularyWriter
from katr.compiler.writer import Writer
from katr.lexicon.additions import Additions
from katr.syntax import tree
from katr.syntax.source import Source
from katr.vm.image import Image

if TYPE_CHECKING:
    from collections.abc import Callable

    from katr.lexicon.row_trials import Trials


@without_garbage_collection()
def compile_source(
    source: Source,
    reading: Reading,
    dialect: tree.Dialect | None,
    additions: Additions,
    trials_of: Callable[[Image], Trials],
) -> Image:
    """Lexicons are added to the finished program, just as they are to one that was stored."""
    with discreet_errors(reading.private_files, reading.shown_names):
        read_sources(reading, source, dialect)
        additions = additions._replace(tables=tables_of(reading, additions.tables))
        writer = Writer()
        names = _write_text(reading, writer)
        folder = os.path.dirname(source.name)
        # A lexicon that is missing may be what defines the nodes that seem undefined.
        has_rows = bool(additions) or any(reading.directives("lexicon"))
        if not has_rows:
            names.report_undefined()
            report_perl_patterns(reading, writer.strings.mentions)
        reading.stop_on_errors()
        write_origins(writer, reading.documents, reading.findings, folder, reading.shown_names)
        if not has_rows:
            reading.sentences.clear()
            return writer.finish(source.name)
        image = writer.finish(source.name)

        from katr.lexicon.cells import Interpreter
        from katr.lexicon.extension import Extension

        extension = Extension(
            image,
            Interpreter(image),
            folder,
            reading.encodings,
            reading.limits,
            reading.shown_names,
        )
        extension.add(additions, reading.own_lexicons)
        reading.findings.clear()
        names.report_undefined(extension.has_row, extension.row_names)
        report_perl_patterns(reading, extension.has_atom_with)
        return extension.finish(source.name, trials_of(image), reading.findings)


def _write_text(reading: Reading, writer: Writer) -> Names:
    writer.add("settings", is_katr=reading.dialect == "katr")
    goals = reading.sentences.set_goals_aside() if reading.dialect == "datr" else []
    classes = Classes(reading, writer)
    names = Names(reading)
    vocabulary = VocabularyWriter(names)
    write_nodes(reading, writer, names, classes, vocabulary)
    write_rewrites(reading, writer, classes)
    write_shows(reading, writer, classes)
    write_queries(reading, writer, names, goals)
    report_differences(reading, names)
    classes.write()
    write_declarations(reading, writer, names, vocabulary.write(reading, writer, classes))
    writer.add(
        "extension",
        own_nodes=reading.sentences.node_count,
        hides_internal=hides_internal(reading),
        next_place=reading.next_place,
    )
    return names
