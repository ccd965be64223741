"""A program in memory: its checks, and access to its tables from Python."""

from __future__ import annotations

import sys
from bisect import bisect_right

from katr.errors import InputError, input_error
from katr.syntax.items import Dialect
from katr.vm import _machine
from katr.vm.layout import ENUMS, NONE, TABLES, VERSION
from katr.vm.storage import MOST_BYTES, SECTIONS, Sections, file_of, read_file, row_size


def _damaged(cause: ValueError, name: str) -> InputError:
    message = f"this compiled theory is damaged: {cause}"
    return input_error("damaged", message, name, hint="compile it again from its source")


class Image:
    """A compiled theory whose every reference has been checked."""

    def __init__(self, file: bytes, name: str, most_bytes: int = MOST_BYTES) -> None:
        """Open a `.katrc` file. `most_bytes` is the limit on its size when it is unpacked."""
        try:
            self._take(*read_file(file, name, most_bytes), name)
        except ValueError as error:
            raise _damaged(error, name) from None

    @classmethod
    def of_tables(cls, data: bytes, sections: Sections, name: str) -> Image:
        image = cls.__new__(cls)
        try:
            image._take(data, sections, VERSION, name)
        except ValueError as error:  # Some damage to a file shows only once words are added to it.
            raise _damaged(error, name) from None
        return image

    def _take(self, data: bytes, sections: Sections, version: int, name: str) -> None:
        if sys.byteorder != "little":
            raise input_error("platform", "katr needs a little-endian processor", name)
        self.data, self.sections, self.version = data, sections, version
        self._columns: dict[tuple[str, str], memoryview] = {}
        self._verify_fields()
        self.program = _machine.Program(data, sections)
        self.program.check_structure()
        self.string = self.program.string
        self.dialect: Dialect = "katr" if self.get("settings", "is_katr", 0) else "datr"

    def __reduce__(self) -> tuple[type[Image], tuple[bytes, str]]:
        return Image, (self.file(), "<pickle>")

    def file(self) -> bytes:
        return file_of(self.data, self.sections)

    def digest(self) -> str:
        """A digest of the tables, in whichever version of the file they came."""
        from hashlib import sha256

        digest = sha256(repr([self.count(name) for name in SECTIONS]).encode())
        for name in SECTIONS:
            digest.update(self.section(name))
        return digest.hexdigest()

    def without_rewrites(self) -> Image:
        """A copy with no rewrites. It is not for saving, as it keeps their other tables."""
        twin = object.__new__(Image)
        vars(twin).update(vars(self), _columns={})
        twin.sections = self.sections | dict.fromkeys(("rewrites", "sound_rules"), (0, 0))
        twin.program = _machine.Program(self.data, twin.sections)
        return twin

    def _verify_fields(self) -> None:
        data, sections = self.data, self.sections
        for table, fields in TABLES.items():
            start, rows = sections[table]
            step = 4 * len(fields)
            for kind in fields.values() if start else ():
                if kind[0] == "*":
                    _machine.check_runs(data, start, step, rows, sections[kind[1:]][1])
                elif kind != "number":
                    target = kind.removesuffix("?")
                    limit = len(ENUMS[target]) if target in ENUMS else sections[target][1]
                    _machine.check_references(data, start, step, rows, limit, kind != target)
                start += 4

    def _padded(self, table: str, field: str) -> memoryview:
        """A column with the zero that comes before its first row."""
        if (table, field) not in self._columns:
            offset, rows = self.sections[table]
            width = len(TABLES[table])
            # A table that came with a later version has no place in the file.
            data, start = (self.data, offset - 4 * width) if offset else (bytes(4 * width), 0)
            words = memoryview(data)[start : start + 4 * width * (rows + 1)].cast("I")
            self._columns[table, field] = words[list(TABLES[table]).index(field) :: width]
        return self._columns[table, field]

    def count(self, table: str) -> int:
        return self.sections[table][1]

    def section(self, name: str) -> memoryview:
        offset, rows = self.sections[name]
        return memoryview(self.data)[offset : offset + row_size(name) * rows]

    def column(self, table: str, field: str) -> memoryview:
        return self._padded(table, field)[1:]

    def get(self, table: str, field: str, row: int) -> int:
        return self._padded(table, field)[row + 1]

    def row(self, table: str, row: int) -> dict[str, int]:
        return {field: self.get(table, field, row) for field in TABLES[table]}

    def run(self, table: str, child: str, row: int) -> range:
        """The rows of `child` that belong to a row of `table`."""
        ends = self._padded(table, child)
        return range(ends[row], ends[row + 1])

    def atoms(self, table: str, child: str, row: int) -> tuple[str, ...]:
        return tuple(self.string(self.get(child, "atom", at)) for at in self.run(table, child, row))

    def sequence(self, number: int) -> tuple[str, ...]:
        return self.atoms("sequences", "sequence_atoms", number)

    def name(self, table: str, row: int) -> str:
        return self.string(self.get(table, "name", row))

    def locate(self, place: int) -> tuple[int, int] | None:
        """The row of `files` that a place lies in, and the line there."""
        starts = self.column("files", "place")
        file = bisect_right(starts, place) - 1
        return (file, place - starts[file]) if file >= 0 else None

    def written_rules(self, shape: int) -> list[int]:
        """The rows of its rules, which are stored by rank, in written order."""
        written = self.column("rules", "written")
        return sorted(self.run("shapes", "rules", shape), key=written.__getitem__)

    def find_node(self, name: str) -> int | None:
        string = self.program.find_string(name.encode(errors="surrogatepass"))
        node = NONE if string is None else self.get("strings", "node", string)
        return None if node == NONE else node

    def defined_nodes(self, *, with_hidden: bool) -> memoryview:
        return memoryview(self.program.defined_nodes(with_hidden)).cast("I")
