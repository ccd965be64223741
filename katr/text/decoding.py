"""The one place where users' bytes become text.

A byte-order mark is obeyed. Without one, a file is in the encoding that was named for it, or else
in UTF-8. Nothing is guessed, and a byte that does not fit is an error.
"""

from __future__ import annotations

import codecs

import webencodings

from katr.errors import InputError, Option, input_error
from katr.text.characters import normalise, with_line_feeds
from katr.text.encodings import codec_name, flag_for

_LONGEST_MARK = 3


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """A file's text in NFC, with line feeds as line ends."""
    return normalise(decode_as_written(data, name, encoding))


def decode_as_written(data: bytes, name: str, encoding: str | None = None) -> str:
    """A file's text with its own mark, line ends and spelling of accents."""
    return Decoder(name, encoding).decode(data)


class Decoder:
    """Decodes one file, whole or as it arrives. `named_as` is what --encoding calls the file."""

    def __init__(self, name: str, encoding: str | None, named_as: str = "") -> None:
        self._name, self._named_as, self._line = name, named_as or name, 1
        # Python's codecs stand in for the web's, which read latin-1 as cp1252 and lack cp437.
        codec = codec_name(encoding or "utf-8")
        self._unless_marked = webencodings.Encoding(codec, codecs.lookup(codec))
        self._decoder = webencodings.IncrementalDecoder(self._unless_marked, errors="strict")

    @property
    def encoding(self) -> str:
        """The encoding that gives the same bytes again, once the file's start has been decoded."""
        return str(self._decoder.encoding.name)

    def decode(self, data: bytes, *, is_last: bool = True) -> str:
        """The next part of the text. A mark stays, as U+FEFF."""
        is_first = self._decoder.encoding is None
        # Whoever sends a short first line waits for its answer, so it cannot be held back.
        is_short_line = is_first and len(data) < _LONGEST_MARK and data.endswith(b"\n")
        try:
            text: str = self._decoder.decode(data, is_last or is_short_line)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(self.encoding, errors="replace")
            shown, byte = self.encoding.upper(), error.object[error.start]
            message = f"this line is not valid {shown}: it has the byte 0x{byte:02X}"
            raise self._error(message, before) from None
        if "\0" in text:
            message = "this line has a NUL, as in UTF-32, or in UTF-16 without a byte-order mark"
            raise self._error(message, text.partition("\0")[0], "utf-16-le")
        if not is_last:
            self._line += text.count("\n") or text.count("\r")
        return "\ufeff" + text if is_first and self._is_marked() else text

    def _is_marked(self) -> bool:
        return self._decoder.encoding not in (None, self._unless_marked)

    def _error(self, message: str, before: str, example: str = "cp1252") -> InputError:
        line = self._line + with_line_feeds(before).count("\n")
        hint, option = "save it as UTF-8", None
        if not self._is_marked():
            advice = f"give {flag_for(self._named_as)} with its encoding, such as {example}"
            option = Option("--encoding", advice)
        elif self.encoding == "utf-8":
            hint = "the file's byte-order mark says UTF-8, so type the damaged letter again"
        return input_error("encoding", message, self._name, line, hint, option)
