"""Writing the lines of a request on all of its threads."""

from __future__ import annotations

from _thread import get_ident
from collections.abc import Callable, Iterator
from io import BufferedWriter
from typing import TYPE_CHECKING, BinaryIO

from katr.vm._machine import LineWriter, Rows

if TYPE_CHECKING:
    from katr.formats.request import Request
    from katr.theory import Block
    from katr.vm.lines import Line


def written_blocks(
    request: Request,
    new_writer: Callable[[], LineWriter],
    write: Callable[[LineWriter, Rows], Block],
) -> Iterator[Block]:
    """Each thread has a writer of its own, which is given its blocks in their order."""
    writers: dict[int, LineWriter] = {}

    def make(rows: Rows) -> Block:
        if get_ident() not in writers:
            writers[get_ident()] = new_writer()
        return write(writers[get_ident()], rows)

    return request.blocks(new_writer().style, make)


def write_lines(request: Request, line: Line, stream: BinaryIO, header: str = "") -> None:
    blocks = written_blocks(request, lambda: LineWriter(line), LineWriter.write)
    if header:
        stream.write(header.encode())
    for block in blocks:
        # A caller's own stream may expect bytes, and not only what is like them.
        stream.write(block if type(stream) is BufferedWriter else bytes(block))
