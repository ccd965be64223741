"""The one place where users' bytes become text.

Each file is judged by itself: a byte-order mark, the NULs of UTF-16, strict UTF-8, and only then
the encoding that the user named. So a name meant for one file cannot garble another.
"""

from __future__ import annotations

import codecs
import re

from katr.errors import Diagnostic, InputError, Warn, input_error
from katr.text.characters import normalise

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_SIZE = 4096
_HINT = "save it as UTF-8, or name its encoding with --encoding"


def decode(data: bytes, name: str, *, encoding: str | None = None, warn: Warn) -> str:
    """A file's text in NFC, with line feeds as line ends."""
    return normalise(decode_as_written(data, name, encoding=encoding, warn=warn))


def decode_as_written(data: bytes, name: str, *, encoding: str | None = None, warn: Warn) -> str:
    """For a reader that normalises all its texts itself, which takes a while."""
    return decode_as(data, encoding_of(data, name, encoding=encoding, warn=warn), name)


def encoding_of(
    data: bytes, name: str, *, encoding: str | None = None, warn: Warn, first_line: int = 1
) -> str:
    """The encoding that `data` is in. If it has to be guessed, `warn` is told."""
    encoding = encoding and _standard_name(encoding, name)
    if evident := evident_encoding(data, encoding):
        return evident
    if data.isascii():
        # ISO 2022 spells every script with ASCII bytes, after an escape.
        return encoding if encoding and "2022" in encoding and b"\x1b" in data else "utf-8"
    try:
        data.decode()
        return "utf-8"
    except UnicodeDecodeError as error:
        fault = error
    sound, broken = _count_utf8_words(data, has_pairs=_has_pairs(data, encoding))
    if sound > broken or sound == broken == 1:
        raise invalid_text(fault, name, first_line)
    if encoding:
        if sound:
            _warn_of_mixture(data, encoding, name, first_line, warn)
        return encoding
    line = _line_of(fault, first_line)
    # Without a name to go by, even one sound word is too many to risk garbling.
    if sound or "\ufffd" in data.decode("cp1252", errors="replace"):
        raise input_error("encoding", "this line is not valid UTF-8", name, line, _HINT)
    message = "this file is not UTF-8, so it is read as Windows-1252"
    warn(Diagnostic("warning", "encoding", message, name, line, hint=_HINT))
    return "cp1252"


def evident_encoding(data: bytes, encoding: str | None = None) -> str | None:
    """The encoding that a byte-order mark or NULs give away. The start of a file is enough."""
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return marked
    start = data[:_SAMPLE_SIZE]
    if b"\0" not in start:
        return None
    named = encoding and codecs.lookup(encoding).name
    if named in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        return named
    even, odd = start[::2], start[1::2]
    # Outside the Latin script NULs are few, but most line feeds have one beside them.
    for guess, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        beside_feeds = [other for byte, other in zip(low, high, strict=False) if byte == 10]
        if 2 * beside_feeds.count(0) > len(beside_feeds):
            return guess
    if abs(even.count(0) - odd.count(0)) > max(len(start) // 16, 1):
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    return None


def decode_as(data: bytes, encoding: str, name: str, first_line: int = 1) -> str:
    """The text just as the file has it."""
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise invalid_text(error, name, first_line, encoding) from None


def invalid_text(
    error: UnicodeDecodeError, name: str, first_line: int, encoding: str = "utf-8"
) -> InputError:
    """The error for a bad byte in text whose encoding is known."""
    shown = encoding.upper() if encoding.startswith("utf") else encoding
    message = f"this line is not valid {shown}: it has the byte 0x{error.object[error.start]:02X}"
    hint = (
        f"the rest is {shown}, so type the damaged letter again"
        if encoding.startswith("utf")
        else "name the file's true encoding with --encoding"
    )
    return input_error("encoding", message, name, _line_of(error, first_line, encoding), hint)


def _line_of(error: UnicodeDecodeError, first_line: int, encoding: str = "utf-8") -> int:
    before = error.object[: error.start].decode(encoding, errors="replace")
    return first_line + before.count("\n") + before.count("\r") - before.count("\r\n")


def _standard_name(encoding: str, name: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise input_error("encoding", f"'{encoding}' is not a known text encoding", name) from None
    return codecs.lookup(encoding).name


def _has_pairs(data: bytes, encoding: str | None) -> bool:
    """Whether it is all valid in an encoding that spells a letter with two bytes, as GBK does."""
    try:
        return encoding is not None and len(data.decode(encoding)) < len(data)
    except UnicodeDecodeError:
        return False


def _warn_of_mixture(data: bytes, encoding: str, name: str, first_line: int, warn: Warn) -> None:
    """Chance seldom gives a whole word of UTF-8, or an accented letter within a Latin one."""
    text = data.decode(errors="surrogateescape")
    for found in re.finditer(r"[^\0-@\[-`{-\x7f]+", text):
        if (word := found[0]).isascii():
            continue
        is_latin = max(word) < "\u0250" and min(word).isascii()
        is_one_script = len(word) > 3 and ord(max(word)) - ord(min(word)) < 0x80
        if word.isalpha() and (is_latin or is_one_script):
            message = f"this file is read as {encoding}, but {word!r} seems to be in UTF-8"
            line = first_line + text.count("\n", 0, found.start())
            hint = "if so it will be garbled; save the whole file in one encoding"
            warn(Diagnostic("warning", "encoding", message, name, line, hint=hint))
            return


def _count_utf8_words(data: bytes, *, has_pairs: bool) -> tuple[int, int]:
    """How many runs of bytes outside ASCII are sound UTF-8, and how many are not.

    A legacy encoding gives some valid UTF-8 by chance, but seldom for a whole word.
    """
    sound = broken = 0
    text = data.decode(errors="surrogateescape")
    for before, run in re.findall(r"([A-Za-z]?)([^\0-\x7f]+)", text):
        bad_bytes = 0 if run.isprintable() else sum("\udc80" <= c <= "\udcff" for c in run)
        # In Windows-1252, the end of „Fuß“ is also the UTF-8 of one letter of another script.
        is_chance = before and len(run) == 1 and not (run < "\u0400" or "\u1d00" <= run < "\u2c00")
        # A fifth of the pairs of GBK or EUC are also letters of UTF-8: those that end in A1 to BF.
        may_be_pairs = has_pairs and all(c < "\u0800" and ord(c) & 0x3F > 0x20 for c in run)
        if bad_bytes:
            broken += 1
            # A word that was cut short within its last letter is still evidence.
            sound += len(run) > 4 * bad_bytes and not has_pairs
        elif not (is_chance or may_be_pairs):
            sound += 1
    return sound, broken
