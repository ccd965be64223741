"""The one place where users' bytes become text."""

from __future__ import annotations

import codecs
import os
import re
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import Literal

from katr.errors import Diagnostic, input_error
from katr.files import StrPath
from katr.limits import DEFAULT_LIMITS, Limits

Warn = Callable[[Diagnostic], None]

# UTF-32's little-endian mark starts with UTF-16's.
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Source:
    """A file's text in NFC, with line feeds as line ends."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = normalise(text)

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self.text.split("\n")[:-1]), initial=0))

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def diagnostic(
        self,
        severity: Literal["error", "warning", "note"],
        code: str,
        message: str,
        offset: int,
        length: int = 1,
        hint: str = "",
    ) -> Diagnostic:
        line = self.line_of(offset)
        start, end = self._line_starts[line - 1], self.text.find("\n", offset)
        text = self.text[start : end if end >= 0 else None]
        column = offset - start + 1
        return Diagnostic(severity, code, message, self.name, line, column, length, text, hint)


def in_nfc(text: str) -> str:
    if text.isascii():
        return text
    from unicodedata import combining, is_normalized, normalize

    if is_normalized("NFC", text):
        return text

    def in_order(run: re.Match[str]) -> str:
        return "".join(sorted("".join(normalize("NFD", mark) for mark in run[0]), key=combining))

    # `normalize` takes quadratic time to put a long run of combining marks in order.
    if len(text) > 1000 and (marks := [c for c in set(text) if combining(normalize("NFD", c)[0])]):
        text = re.sub(f"[{''.join(marks)}]{{32,}}", in_order, text)
    return normalize("NFC", text)


def normalise(text: str) -> str:
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return in_nfc(text.replace("\r\n", "\n").replace("\r", "\n"))


def read_bytes(path: StrPath, *, limits: Limits = DEFAULT_LIMITS) -> bytes:
    name = os.fspath(path)
    try:
        with open(name, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            data = b"" if size > limits.source_size else stream.read(size or limits.source_size + 1)
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(name) else getattr(error, "strerror", error)
        raise input_error("missing-file", f"cannot read this file: {cause}", name) from None
    if max(size, len(data)) > limits.source_size:
        message = f"this file is larger than the limit of {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, hint="raise --max-source-size")
    return data


def detect_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the NULs of UTF-16, give away."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2048]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if len(data) % 2 == 0 and abs(even - odd) > max(len(start) // 16, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, name: str, *, encoding: str | None = None, warn: Warn) -> str:
    known = detect_encoding(data) or encoding
    try:
        return normalise(data.decode(known or "utf-8"))
    except LookupError:
        raise input_error("encoding", f"'{known}' is not a known text encoding", name) from None
    except UnicodeDecodeError as error:
        line = len((data[: error.start] + b".").splitlines())
    hint = "save it as UTF-8, or name its encoding with --encoding"
    # Some real UTF-8 means a damaged or mixed file, which Windows-1252 would garble.
    mixed = re.search(rb"(?s)(?:[\xc2-\xdf][\x80-\xbf].*?){3}", data[:65536])
    if not known and not mixed:
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            message = "this file is not UTF-8, so it is read as Windows-1252"
            warn(Diagnostic("warning", "encoding", message, name, line, hint=hint))
            return normalise(text)
    raise input_error("encoding", f"this line is not valid {known or 'UTF-8'}", name, line, hint)


def read_source(
    path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS, warn: Warn
) -> Source:
    name = os.fspath(path)
    return Source(name, decode(read_bytes(name, limits=limits), name, encoding=encoding, warn=warn))
