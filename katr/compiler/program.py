"""The compiler's passes, in order."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from katr.compiler.classes import Classes
from katr.compiler.lexicons import add_lexemes
from katr.compiler.names import Names
from katr.compiler.nodes import write_nodes
from katr.compiler.output import write_queries, write_shows
from katr.compiler.reading import Reading
from katr.compiler.rewrites import write_rewrites
from katr.files import StrPath
from katr.syntax import tree
from katr.syntax.source import Source
from katr.vm.writer import Writer


def compile_source(
    source: Source,
    reading: Reading,
    dialect: tree.Dialect | None,
    lexicons: Sequence[StrPath],
    lexemes: Sequence[str],
) -> bytes:
    with _without_garbage_collection():
        reading.read(source, dialect)
        writer = Writer()
        writer.add("settings", is_katr=reading.dialect == "katr")
        classes = Classes(reading, writer)
        names = Names(reading)
        add_lexemes(reading, names, classes, lexicons, lexemes)
        write_nodes(reading, writer, names, classes)
        write_rewrites(reading, writer, classes)
        write_shows(reading, writer, classes)
        write_queries(reading, writer, names)
        classes.write()
        reading.stop_on_errors()
        _write_origins(reading, writer, os.path.dirname(source.name))
        return writer.finish()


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


def _write_origins(reading: Reading, writer: Writer, folder: str) -> None:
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
    for warning in sorted(reading.findings, key=lambda w: (w.file, w.line, w.column)):
        writer.add(
            "warnings",
            code=string(warning.code),
            message=string(warning.message),
            file=file(warning.file),
            line=warning.line,
            column=warning.column,
            length=warning.length,
            source_line=string(warning.source_line),
            hint=string(warning.hint),
        )
