"""The compiler's passes, in order."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from katr.compiler.classes import Classes
from katr.compiler.names import Names
from katr.compiler.nodes import write_nodes
from katr.compiler.output import write_queries, write_shows
from katr.compiler.reading import Reading
from katr.compiler.rewrites import write_rewrites
from katr.errors import NOTE_MARK, Diagnostic
from katr.syntax import tree
from katr.syntax.source import Source
from katr.vm.image import Image
from katr.vm.writer import Writer

if TYPE_CHECKING:
    from katr.compiler.lexicon_columns import Column, Lexicon
    from katr.tables.reader import TableSource


def compile_source(
    source: Source,
    reading: Reading,
    dialect: tree.Dialect | None,
    tables: Sequence[TableSource],
    lexemes: Sequence[str],
    find_unread: Callable[[Image, list[Lexicon]], list[Column]],
) -> Image:
    """`find_unread` runs the program, to see which columns of its lexicons are not read."""
    with _without_garbage_collection():
        reading.read(source, dialect)
        writer = Writer()
        writer.add("settings", is_katr=reading.dialect == "katr")
        classes = Classes(reading, writer)
        names = Names(reading)
        lexicons: list[Lexicon] = []
        internal: set[str] = set()
        if tables or lexemes or any(reading.directives("lexicon")):
            from katr.compiler.lexicons import add_lexemes, row_classes

            lexicons = add_lexemes(reading, names, classes, tables, lexemes)
            internal = row_classes(names, lexicons)
        write_nodes(reading, writer, names, classes, internal)
        write_rewrites(reading, writer, classes)
        write_shows(reading, writer, classes)
        write_queries(reading, writer, names)
        classes.write()
        reading.stop_on_errors()

        def finish(unread: Collection[Column]) -> Image:
            warnings = list(reading.findings)
            for column in (column for lexicon in lexicons for column in lexicon.columns):
                warnings += column.warnings(is_unread=column in unread)
            _write_origins(reading, writer, warnings, os.path.dirname(source.name))
            return Image(writer.finish(), source.name)

        image = finish(())
        if lexicons and (unread := find_unread(image, lexicons)):
            for table in ("files", "warnings", "index"):
                del writer.words[table][:]
            image = finish(set(unread))
        return image


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A large tree has no cycles, and looking for them would take half of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _write_origins(
    reading: Reading, writer: Writer, warnings: list[Diagnostic], folder: str
) -> None:
    """File names are kept relative to the theory, so that the bytes are the same anywhere."""

    def string(text: str) -> int:
        return writer.strings[text.replace("\0", "").encode(errors="replace").decode()]

    def file(name: str) -> int:
        try:
            return string(os.path.relpath(name, folder or os.curdir).replace(os.sep, "/"))
        except ValueError:  # On another drive.
            return string(name)

    for document in reading.documents:
        writer.add("files", name=file(document.name), place=document.first_place)
    for warning in sorted(warnings, key=lambda w: (w.file, w.line, w.column)):
        writer.add(
            "warnings",
            code=string(NOTE_MARK * (warning.severity == "note") + warning.code),
            message=string(warning.message),
            file=file(warning.file),
            line=warning.line,
            column=warning.column,
            length=warning.length,
            source_line=string(warning.source_line),
            hint=string(warning.hint),
        )
