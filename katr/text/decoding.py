"""The one place where users' bytes become text."""

from __future__ import annotations

import codecs
import re

from katr.errors import Diagnostic, Warn, input_error
from katr.text.characters import normalise

# UTF-32's little-endian mark starts with UTF-16's.
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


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
