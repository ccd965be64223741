"""Writing where a program came from: its files, and the compiler's warnings."""

from __future__ import annotations

import os
from collections.abc import Iterable

from katr.compiler.reading import Document
from katr.compiler.writer import Writer
from katr.errors import NOTE_MARK, Diagnostic
from katr.files import names_no_file


def write_origins(
    writer: Writer, documents: Iterable[Document], warnings: Iterable[Diagnostic], folder: str
) -> None:
    """File names are kept relative to the theory, so that the bytes are the same anywhere."""

    def string(text: str) -> int:
        return writer.strings[text.replace("\0", "").encode(errors="replace").decode()]

    def file(name: str) -> int:
        if names_no_file(name):
            return string(name)
        try:
            return string(os.path.relpath(name, folder or os.curdir).replace(os.sep, "/"))
        except ValueError:  # On another drive.
            return string(name)

    for document in documents:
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
