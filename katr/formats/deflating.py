"""Deflating a large member of a zip file on several threads, as pigz does."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from typing import IO

from katr.runtime.threads import ordered_map

Block = bytes | memoryview

# Rows repeat so much that the quickest level does nearly as well as the others.
LEVEL = 1


def _deflated(block: Block, flush: int = zlib.Z_SYNC_FLUSH) -> tuple[Block, bytes]:
    """A block that is flushed ends at a whole byte, so the next may simply follow it."""
    deflater = zlib.compressobj(LEVEL, wbits=-zlib.MAX_WBITS)
    return block, deflater.compress(block) + deflater.flush(flush)


class _Deflated:
    """Stands in for a compressor, and gives what has been deflated already."""

    ready = b""

    def compress(self, block: Block) -> bytes:
        return self.ready

    def flush(self) -> bytes:
        return _deflated(b"", zlib.Z_FINISH)[1]


def write_deflated(blocks: Iterable[Block], member: IO[bytes], jobs: int) -> None:
    """`member` is newly opened, with ZIP_DEFLATED. Its bytes do not depend on `jobs`."""
    # zipfile has no public way to take deflated bytes. Should it cease to read this attribute, it
    # would deflate each block itself, and the file would still be right.
    compressor = vars(member)["_compressor"] = _Deflated()
    for block, compressor.ready in ordered_map(_deflated, blocks, jobs):
        member.write(block)
