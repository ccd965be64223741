"""Writing where a program came from: its files, and the compiler's warnings."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from katr.compiler.quoting import shown_name, without_values
from katr.compiler.reading import Document
from katr.compiler.writer import Writer
from katr.errors import NOTE_MARK, Diagnostic
from katr.files import names_no_file


def write_origins(
    writer: Writer,
    documents: Iterable[Document],
    warnings: Iterable[Diagnostic],
    folder: str,
    shown_names: Mapping[str, str],
) -> None:
    """File names are kept relative to the theory, so that the bytes are the same anywhere."""

    def string(text: str) -> int:
        return writer.strings[text.replace("\0", "").encode(errors="replace").decode()]

    def file(name: str) -> int:
        shown = shown_name(name, shown_names)
        if names_no_file(name) or (shown != name and shown.startswith("$")):
            return string(shown)
        try:
            relative = os.path.relpath(shown, folder or os.curdir).replace(os.sep, "/")
        except ValueError:  # On another drive.
            return string(shown)
        # A name that starts with `$` would be taken to start with a variable.
        return string(f"./{relative}" if shown == name and relative[0] == "$" else relative)

    for document in documents:
        writer.add("files", name=file(document.name), place=document.first_place)
    for found in sorted(warnings, key=lambda w: (w.file, w.line, w.column)):
        warning = without_values(found, shown_names)
        writer.add(
            "warnings",
            code=string(NOTE_MARK * (warning.severity == "note") + warning.code),
            message=string(warning.message),
            file=file(warning.file),
            line=warning.line,
            column=warning.column,
            length=warning.length,
            source_line=string(warning.source_line),
            hint=string(warning.advice),
        )
