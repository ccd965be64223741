"""Collecting the rows of a program's tables."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from katr.compiler._bulk import StringTable
from katr.vm.image import Image
from katr.vm.layout import NONE, TABLES
from katr.vm.storage import lay_out, row_size

# These are made from `Writer.strings` at the end.
_STRING_SECTIONS = ("text", "strings", "index")
_DEFAULTS = {
    table: {field: NONE if kind[-1] == "?" else 0 for field, kind in fields.items()}
    for table, fields in TABLES.items()
}
_CHILDREN = {
    table: [(field, kind[1:]) for field, kind in fields.items() if kind[0] == "*"]
    for table, fields in TABLES.items()
}


class Writer:
    """Add a row's children before the row: it owns those added since the previous row."""

    def __init__(self, base: Image | None = None) -> None:
        """With a `base`, it goes on from the rows of that program."""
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
