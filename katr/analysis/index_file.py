"""A saved index: a header, a line for each column, a blank line, and then the columns.

A line has the column's start, its size and its name. Equal columns are stored once.
"""

from __future__ import annotations

import os
import struct
import zlib
from typing import NamedTuple

from katr.analysis._search import MappedFile
from katr.analysis.index import Columns
from katr.errors import input_error
from katr.files import StrPath, atomic_write

_MAGIC = b"\x89katr-index\n"
_VERSION = 3
# Magic, version, the digest of all that the index depends on, and the size and CRC-32 of the rest.
_HEADER = struct.Struct(f"<{len(_MAGIC)}sI32sQI")
_MOST_DIRECTORY_BYTES = 8192


class MappedIndex(NamedTuple):
    columns: Columns
    file: MappedFile


def map_index(path: StrPath, digest: bytes) -> MappedIndex | None:
    """The saved index, or None if it is absent, damaged or out of date."""
    try:
        with open(path, "rb", buffering=0) as stream:
            header = stream.read(_HEADER.size)
            if not _MAGIC.startswith(header[: len(_MAGIC)]):
                message = "this is not a katr index, so it was left as it is"
                hint = "name another file, or delete this one"
                raise input_error("index", message, os.fspath(path), hint=hint)
            _, version, saved_digest, size, checksum = _HEADER.unpack(header)
            if (version, saved_digest) != (_VERSION, digest):
                return None
            file = MappedFile(stream.fileno())
        body = memoryview(file)[_HEADER.size :]
        is_whole = len(body) == size and zlib.crc32(body) == checksum
        return MappedIndex(_columns_in(body), file) if is_whole else None
    except (FileNotFoundError, ValueError, struct.error):
        return None


def _columns_in(body: memoryview) -> Columns:
    directory, _, _ = bytes(body[:_MOST_DIRECTORY_BYTES]).partition(b"\n\n")
    data = body[len(directory) + 2 :]
    lines = (line.split(" ", 2) for line in directory.decode().split("\n"))
    return {name: data[int(start) : int(start) + int(size)] for start, size, name in lines}


def write_index(path: StrPath, digest: bytes, columns: Columns) -> None:
    starts: dict[bytes | memoryview, int] = {}
    directory, size = "", 0
    for name, column in columns.items():
        if column not in starts:
            starts[column] = size
            size += len(column)
        directory += f"{starts[column]} {len(column)} {name}\n"
    body = b"".join([f"{directory}\n".encode(), *starts])
    with atomic_write(path) as stream:
        stream.write(_HEADER.pack(_MAGIC, _VERSION, digest, len(body), zlib.crc32(body)))
        stream.write(body)
