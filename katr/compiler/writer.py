"""A program is a set of tables, which vm/layout.py describes. The writer collects their rows."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable, Mapping
from operator import attrgetter

from katr.compiler._bulk import StringTable
from katr.compiler.compilation import TheoryDocument
from katr.compiler.quoting import shown_name, without_values
from katr.errors import NOTE_MARK, Diagnostic
from katr.files import names_no_file
from katr.vm.image import Image
from katr.vm.layout import NONE, TABLES
from katr.vm.storage import lay_out, row_size

# These are made from `ProgramWriter.strings` at the end.
_STRING_SECTIONS = ("text", "strings", "index")
_DEFAULTS = {
    table: {field: NONE if kind[-1] == "?" else 0 for field, kind in fields.items()}
    for table, fields in TABLES.items()
}
_CHILDREN = {
    table: [(field, kind[1:]) for field, kind in fields.items() if kind[0] == "*"]
    for table, fields in TABLES.items()
}


class ProgramWriter:
    """The tables of one program. Add a row's children first: it owns those since the last row."""

    def __init__(self, base: Image | None = None) -> None:
        """Start with no rows, or go on from those of the program `base`."""
        self.strings = StringTable()
        self.words = {table: array("I") for table in TABLES if table not in _STRING_SECTIONS}
        if base:
            self.strings.load(base.section("text"), base.column("strings", "text"))
            for table, words in self.words.items():
                words.frombytes(base.section(table))

    def count(self, table: str) -> int:
        return len(self.words[table]) // len(TABLES[table])

    def add(self, table: str, **fields: int) -> int:
        """Add a row and return its number. A field that is left out is NONE, if it may be, or 0."""
        row = _DEFAULTS[table] | fields
        assert len(row) == len(TABLES[table]), f"not all are fields of {table}: {fields}"
        for field, child in _CHILDREN[table]:
            row[field] = self.count(child)
        self.words[table].extend(row.values())
        return self.count(table) - 1

    def set(self, table: str, field: str, row: int, value: int) -> None:
        self.words[table][row * len(TABLES[table]) + list(TABLES[table]).index(field)] = value

    def keep_first(self, table: str, rows: int) -> None:
        del self.words[table][rows * len(TABLES[table]) :]

    def add_atoms(self, table: str, atoms: Iterable[str]) -> None:
        self.words[table].extend(map(self.strings.__getitem__, atoms))

    def add_sequence(self, atoms: Iterable[str]) -> int:
        self.add_atoms("sequence_atoms", atoms)
        return self.add("sequences")

    def finish(self, name: str) -> Image:
        names = self.words["nodes"][:: len(TABLES["nodes"])]
        strings = dict(zip(_STRING_SECTIONS, self.strings.tables(names), strict=True))
        contents = {key: memoryview(content) for key, content in (self.words | strings).items()}
        sections, _ = lay_out({key: view.nbytes // row_size(key) for key, view in contents.items()})
        parts: list[bytes | memoryview] = []
        size = 0
        for section, (offset, _) in sections.items():
            parts += bytes(offset - size), contents[section]
            size = offset + contents[section].nbytes
        return Image.of_tables(b"".join(parts), sections, name)


def write_origins(
    writer: ProgramWriter,
    documents: Iterable[TheoryDocument],
    warnings: Iterable[Diagnostic],
    folder: str,
    shown_names: Mapping[str, str],
) -> None:
    """Write the files and the warnings. Names are relative, so the bytes are the same anywhere."""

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
    for found in sorted(warnings, key=attrgetter("file", "line", "column")):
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
