"""Where a command writes, and in which format."""

import io
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from katr.files import atomic_write, refuse_promised_format
from katr.theory import Theory


def use_utf8() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # It is too late to change a stream that the calling program has read from.
            with suppress(io.UnsupportedOperation):
                errors = "replace" if stream is sys.stdin else "backslashreplace"
                stream.reconfigure(encoding="utf-8", errors=errors)


def tell(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


def choose_format(
    format_name: str | None, output: str | None, extensions: Mapping[str, str], default: str
) -> str:
    """--format if given, else the format that `extensions` gives the suffix of -o (".svg")."""
    chosen = format_name or extensions.get(os.path.splitext(output or "")[1].lower())
    if output and not chosen:
        refuse_promised_format(output, default)
    return chosen or default


@contextmanager
def open_output(output: str | None, *, is_edit: bool = False) -> Iterator[BinaryIO]:
    """The file of -o, replaced only if the block succeeds; or stdout."""
    if output is None or output == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        with atomic_write(output, is_edit=is_edit) as stream:
            yield stream


def print_statistics(theory: Theory, seconds: float) -> None:
    counts = theory.statistics
    tell(
        f"{counts.forms:,} forms from {counts.queries:,} queries in {seconds:.3f} s: "
        f"{counts.forms / max(seconds, 1e-9):,.0f} forms a second\n"
        f"{counts.calls:,} calls, {counts.memo_hits:,} memo hits, "
        f"{counts.shared_cells:,} cells shared between lexemes",
    )
