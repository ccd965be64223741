"""Where the tables of a program lie, in memory and in a `.katrc` file. See docs/bytecode.md."""

from __future__ import annotations

import struct
import zlib

from katr.errors import input_error, raising_of
from katr.vm._machine import pack_columns, unpack_columns
from katr.vm.layout import LAST_TABLES, MAGIC, TABLES, VERSION

SECTIONS = ("text", *TABLES)
ALIGNMENT = 8
# Magic, version, checksum of all that follows it, and file size.
HEADER = struct.Struct("<8sIIQ")
CHECKED_FROM = 16
_ROW_COUNTS = struct.Struct(f"<{len(SECTIONS)}I")
MOST_BYTES = 1 << 31

Sections = dict[str, tuple[int, int]]
"""The offset and the number of rows of each."""


def row_size(section: str) -> int:
    return 4 * len(TABLES[section]) if section in TABLES else 1


def lay_out(rows: dict[str, int]) -> tuple[Sections, int]:
    """Places for sections of so many rows, and the whole size. A row of zeros precedes a table."""
    sections, size = {}, 0
    for section in SECTIONS:
        size += row_size(section) if section in TABLES else 0
        size += -size % ALIGNMENT
        sections[section] = size, rows[section]
        size += rows[section] * row_size(section)
    return sections, size


def looks_compiled(file: bytes) -> bool:
    return file.startswith(MAGIC[:6])


def file_of(data: bytes, sections: Sections) -> bytes:
    start, size = sections["text"]
    rows = _ROW_COUNTS.pack(*(sections[name][1] for name in SECTIONS))
    body = b"".join([rows, data[start : start + size], pack_columns(data, _columns(sections))])
    size = HEADER.size + len(body)
    checksum = zlib.crc32(body, zlib.crc32(HEADER.pack(MAGIC, VERSION, 0, size)[CHECKED_FROM:]))
    return HEADER.pack(MAGIC, VERSION, checksum, size) + body


def read_file(file: bytes, name: str, most_bytes: int) -> tuple[bytes, Sections, int]:
    """The program, its sections and the file's version. A damaged one raises ValueError."""
    version = _read_header(file, name)
    if version in LAST_TABLES:
        return file, _read_directory(file, version), version
    return *_unpack(file, name, most_bytes), version


def _read_header(file: bytes, name: str) -> int:
    if not file.startswith(MAGIC[: len(file)]):
        raise ValueError("it does not start as a .katrc file does")
    if len(file) < HEADER.size:
        raise ValueError("it is cut short")
    _, version, checksum, size = HEADER.unpack_from(file)
    if version != VERSION and version not in LAST_TABLES:
        known = f"{', '.join(map(str, LAST_TABLES))} and {VERSION}"
        message = f"this compiled theory has format version {version}; this katr reads {known}"
        raise input_error("version", message, name, hint="upgrade katr, or compile it again")
    if len(file) < size:
        raise ValueError("it is cut short")
    if len(file) > size or zlib.crc32(memoryview(file)[CHECKED_FROM:]) != checksum:
        raise ValueError("its checksum is wrong")
    return int(version)


def _numbers(layout: struct.Struct, file: bytes) -> tuple[int, ...]:
    if len(file) < HEADER.size + layout.size:
        raise ValueError("it is cut short")
    return layout.unpack_from(file, HEADER.size)


def _unpack(file: bytes, name: str, most_bytes: int) -> tuple[bytes, Sections]:
    sections, size = lay_out(dict(zip(SECTIONS, _numbers(_ROW_COUNTS, file), strict=True)))
    if size > MOST_BYTES:
        raise ValueError("its tables are too large")
    if size > most_bytes:
        message = f"this file unpacks to more than the limit of {most_bytes:,} bytes"
        raise input_error("too-large", message, name, option=raising_of("source_size"))
    body, text_size = memoryview(file)[HEADER.size + _ROW_COUNTS.size :], sections["text"][1]
    return unpack_columns(body[:text_size], body[text_size:], size, _columns(sections)), sections


def _columns(sections: Sections) -> list[tuple[int, int, int, bool]]:
    return [
        (start + 4 * place, row_size(table), rows, kind.startswith("*"))
        for table, fields in TABLES.items()
        for start, rows in [sections[table]]
        if rows
        for place, kind in enumerate(fields.values())
    ]


def _read_directory(file: bytes, version: int) -> Sections:
    """The sections of a file whose version is not packed, so that it is the program itself."""
    names = SECTIONS[: SECTIONS.index(LAST_TABLES[version]) + 1]
    directory = struct.Struct(f"<{2 * len(names)}I")
    numbers = _numbers(directory, file)
    # The checksum leaves the version out, but each version's text starts elsewhere.
    if numbers[0] != HEADER.size + directory.size:
        raise ValueError("its version is wrong")
    sections = dict(zip(names, zip(numbers[::2], numbers[1::2], strict=True), strict=True))
    for section, (offset, rows) in sections.items():
        width = row_size(section)
        end = offset + width * rows
        if offset % ALIGNMENT or offset < width or end > min(len(file), MOST_BYTES):
            raise ValueError("a table lies outside the file")
    return dict.fromkeys(SECTIONS, (0, 0)) | sections
