"""Collecting the rows of a program's tables and writing them as a `.katrc` file."""

from __future__ import annotations

import zlib
from array import array
from collections.abc import Iterable
from itertools import accumulate

from katr.vm import _machine
from katr.vm.image import ALIGNMENT, CHECKED_FROM, DIRECTORY, HEADER
from katr.vm.layout import MAGIC, NONE, TABLES, VERSION


class Strings(dict[str, int]):
    """Looking a string up gives it a number."""

    def __missing__(self, text: str) -> int:
        number = self[text] = len(self)
        return number


class Writer:
    """Add a row's children before the row: it owns those added since the previous row."""

    def __init__(self) -> None:
        self.strings = Strings()
        self.words = {table: array("I") for table in TABLES}

    def count(self, table: str) -> int:
        return len(self.words[table]) // len(TABLES[table])

    def add(self, table: str, **fields: int) -> int:
        """Add a row and return its number. A field that is left out is NONE, if it may be, or 0."""
        self.words[table].extend(
            [
                self.count(kind[1:])
                if kind[0] == "*"
                else fields.pop(field, NONE if kind[-1] == "?" else 0)
                for field, kind in TABLES[table].items()
            ]
        )
        assert not fields, f"not fields of {table}: {fields}"
        return self.count(table) - 1

    def add_atoms(self, table: str, atoms: Iterable[str]) -> None:
        self.words[table].extend(map(self.strings.__getitem__, atoms))

    def add_sequence(self, atoms: Iterable[str]) -> int:
        self.add_atoms("sequence_atoms", atoms)
        return self.add("sequences")

    def finish(self) -> bytes:
        texts = [text.encode() for text in self.strings]
        rows = self.words["strings"] = array("I", [NONE]) * (2 * len(texts))
        rows[::2] = array("I", accumulate(map(len, texts)))
        for node, name in enumerate(self.words["nodes"][:: len(TABLES["nodes"])]):
            rows[2 * name + 1] = node
        self.words["index"].frombytes(_machine.build_index(texts))

        data = bytearray(HEADER.size + DIRECTORY.size)
        directory: list[int] = []

        def add_section(content: bytes, count: int, lead: int) -> None:
            data.extend(bytes(lead + -(len(data) + lead) % ALIGNMENT))
            directory.extend((len(data), count))
            data.extend(content)

        text = b"".join(texts)
        add_section(text, len(text), 0)
        for table, fields in TABLES.items():
            add_section(self.words[table].tobytes(), self.count(table), 4 * len(fields))
        DIRECTORY.pack_into(data, HEADER.size, *directory)
        HEADER.pack_into(data, 0, MAGIC, VERSION, 0, len(data))
        HEADER.pack_into(data, 0, MAGIC, VERSION, zlib.crc32(data[CHECKED_FROM:]), len(data))
        return bytes(data)
