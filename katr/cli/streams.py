"""A command reads lines from stdin, writes data to stdout or a file, and says all else on stderr.

All three streams are UTF-8, whatever the locale.
"""

import io
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import BinaryIO

from katr.errors import Option, UsageError
from katr.files import STDIN, atomic_write, refuse_promised_format, with_whole_writes

_STDIN_BLOCK = 1 << 17  # The answers to so much stay in the processor's cache.


def use_utf8() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # It is too late to change a stream that the calling program has read from.
            with suppress(io.UnsupportedOperation):
                errors = "replace" if stream is sys.stdin else "backslashreplace"
                stream.reconfigure(encoding="utf-8", errors=errors)


def guard_unbuffered_stdout() -> None:
    """With PYTHONUNBUFFERED, even `print` would overlook a full disk or a closed pipe."""
    if isinstance(sys.stdout, io.TextIOWrapper) and isinstance(sys.stdout.buffer, io.RawIOBase):
        whole = with_whole_writes(sys.stdout.detach())
        sys.stdout = sys.__stdout__ = io.TextIOWrapper(whole, "utf-8", write_through=True)  # type: ignore[misc]


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def stdin_chunks(prompt: str = "") -> Iterator[bytes]:
    """The bytes of stdin, as soon as they arrive. `prompt` tells a person what to type."""
    if prompt and sys.stdin.isatty():
        tell(f"{prompt}, one a line. End with Ctrl-D (Ctrl-Z on Windows).")
    read = partial(sys.stdin.buffer.read1, _STDIN_BLOCK)  # type: ignore[union-attr]
    yield from iter(read, b"")


def stdin_blocks(encoding: str | None, prompt: str = "") -> Iterator[bytes]:
    """Blocks of whole lines from stdin, as UTF-8 in NFC. Each line ends in a line feed."""
    from katr.text.streams import line_blocks, normal_lines

    for block in line_blocks(stdin_chunks(prompt), STDIN, encoding):
        yield normal_lines(block).encode()


def is_terminal(output: str | None) -> bool:
    """Whether the data goes to a terminal. Here and below, `output` is the value of -o."""
    return output in (None, "-") and sys.stdout.isatty()


def wants_color() -> bool:
    return not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def choose_format(
    format_name: str | None, output: str | None, extensions: Mapping[str, str], default: str
) -> str:
    """The format that --format names, or else the one that `extensions` has for -o (".svg")."""
    chosen = format_name or extensions.get(os.path.splitext(output or "")[1].lower())
    if output and not chosen:
        refuse_promised_format(output, default)
    return chosen or default


def not_text_error(format_name: str) -> UsageError:
    option = Option("--output", "name the output with -o")
    return UsageError(f"the format {format_name} is not text", option=option)


@contextmanager
def open_output(output: str | None, *, is_edit: bool = False) -> Iterator[BinaryIO]:
    """The file of -o, which is replaced only if the block succeeds; or stdout."""
    if output is None or output == "-":
        sys.stdout.flush()
        yield with_whole_writes(sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        with atomic_write(output, is_edit=is_edit) as stream:
            yield stream


def write_output(output: str | None, texts: Iterable[str]) -> None:
    with open_output(output) as stream:
        for text in texts:
            stream.write(text.encode())


def json_line(data: object) -> str:
    import json

    return json.dumps(data, ensure_ascii=False) + "\n"
