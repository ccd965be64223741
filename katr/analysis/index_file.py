"""The saved index: a header, then its rows as text."""

from __future__ import annotations

import os
import struct
import zlib

from katr.errors import input_error
from katr.files import StrPath, atomic_write

_MAGIC = b"\x89katr-index\n"
_VERSION = 2
# Magic, version, the digest of all that the rows depend on, their size and their CRC-32.
_HEADER = struct.Struct(f"<{len(_MAGIC)}sI32sQI")


def read_index(path: StrPath, digest: bytes) -> bytes | None:
    """The saved rows, or None if the index is absent, damaged or out of date."""
    try:
        with open(path, "rb", buffering=0) as stream:
            header = stream.read(_HEADER.size)
            if not _MAGIC.startswith(header[: len(_MAGIC)]):
                message = "this is not a katr index, so it was left as it is"
                raise input_error("index", message, os.fspath(path), hint="name another file")
            if len(header) < _HEADER.size:
                return None
            _, version, saved_digest, size, checksum = _HEADER.unpack(header)
            on_disk = os.fstat(stream.fileno()).st_size - _HEADER.size
            if (version, saved_digest, size) != (_VERSION, digest, on_disk):
                return None
            rows = stream.readall()
    except FileNotFoundError:
        return None
    return rows if zlib.crc32(rows) == checksum else None


def write_index(path: StrPath, digest: bytes, rows: bytes) -> None:
    with atomic_write(path) as stream:
        stream.write(_HEADER.pack(_MAGIC, _VERSION, digest, len(rows), zlib.crc32(rows)))
        stream.write(rows)
