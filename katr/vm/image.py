"""Opening a `.katrc` file: its header, its checks, and access to its tables from Python."""

from __future__ import annotations

import struct
import sys
import zlib
from bisect import bisect_right

from katr.errors import input_error
from katr.syntax.items import Dialect
from katr.vm import _machine
from katr.vm.layout import ENUMS, LAST_TABLES, MAGIC, NONE, TABLES, VERSION

# Magic, version, checksum of all that follows it, file size; then (offset, rows) for each section.
HEADER = struct.Struct("<8sIIQ")
CHECKED_FROM = 16
SECTIONS = ("text", *TABLES)
DIRECTORIES = {
    version: struct.Struct(f"<{2 * (SECTIONS.index(last) + 1)}I")
    for version, last in LAST_TABLES.items()
}
ALIGNMENT = 8


class Image:
    """A compiled theory whose every reference has been checked."""

    def __init__(self, data: bytes, name: str) -> None:
        if sys.byteorder != "little":
            raise input_error("platform", "katr needs a little-endian processor", name)
        self.data = data
        self._columns: dict[tuple[str, str], memoryview] = {}
        try:
            self.version, self._sections = _read_directory(data, name)
            self._verify_fields()
            self.program = _machine.Program(data, self._sections)
            self.program.check_structure()
        except ValueError as error:
            message = f"this compiled theory is damaged: {error}"
            hint = "compile it again from its source"
            raise input_error("damaged", message, name, hint=hint) from None
        self.string = self.program.string
        self.dialect: Dialect = "katr" if self.get("settings", "is_katr", 0) else "datr"

    def __reduce__(self) -> tuple[type[Image], tuple[bytes, str]]:
        return Image, (self.data, "<pickle>")

    def without_rewrites(self) -> Image:
        """It is for running, and not for saving, as it has the same `data`."""
        twin = object.__new__(Image)
        vars(twin).update(vars(self), _columns={})
        twin._sections = self._sections | dict.fromkeys(("rewrites", "sound_rules"), (0, 0))
        twin.program = _machine.Program(self.data, twin._sections)
        return twin

    def _verify_fields(self) -> None:
        data, sections = self.data, self._sections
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
            offset, rows = self._sections[table]
            width = len(TABLES[table])
            # A table that came with a later version has no place in the file.
            data, start = (self.data, offset - 4 * width) if offset else (bytes(4 * width), 0)
            words = memoryview(data)[start : start + 4 * width * (rows + 1)].cast("I")
            self._columns[table, field] = words[list(TABLES[table]).index(field) :: width]
        return self._columns[table, field]

    def count(self, table: str) -> int:
        return self._sections[table][1]

    def section(self, name: str) -> memoryview:
        offset, rows = self._sections[name]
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


def looks_compiled(data: bytes) -> bool:
    return data.startswith(MAGIC[:6])


def row_size(section: str) -> int:
    return 4 * len(TABLES[section]) if section in TABLES else 1


def _read_directory(data: bytes, name: str) -> tuple[int, dict[str, tuple[int, int]]]:
    """The version, and the offset and number of rows of each section."""
    if not data.startswith(MAGIC[: len(data)]):
        raise ValueError("it does not start as a .katrc file does")
    if len(data) < HEADER.size:
        raise ValueError("it is cut short")
    _, version, checksum, size = HEADER.unpack_from(data)
    if version not in DIRECTORIES:
        message = (
            f"this compiled theory has format version {version}; this katr reads 1 to {VERSION}"
        )
        raise input_error("version", message, name, hint="upgrade katr, or compile it again")
    if len(data) < max(size, HEADER.size + DIRECTORIES[version].size):
        raise ValueError("it is cut short")
    if len(data) > size or zlib.crc32(memoryview(data)[CHECKED_FROM:]) != checksum:
        raise ValueError("its checksum is wrong")
    numbers = DIRECTORIES[version].unpack_from(data, HEADER.size)
    # The checksum leaves the version out, but each version's text starts elsewhere.
    if numbers[0] != HEADER.size + DIRECTORIES[version].size:
        raise ValueError("its version is wrong")
    sections = dict(zip(SECTIONS, zip(numbers[::2], numbers[1::2], strict=True), strict=False))
    for section, (offset, rows) in sections.items():
        width = row_size(section)
        if offset % ALIGNMENT or offset < width or offset + width * rows > min(size, 1 << 31):
            raise ValueError("a table lies outside the file")
    return version, dict.fromkeys(SECTIONS, (0, 0)) | sections
