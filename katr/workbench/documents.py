"""A document is a text that the page can open: the user's file, a bundled one, or a pasted text.

Saving one keeps the file's encoding and line ends, and never overwrites a change made on disk.
"""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from katr import bundled, charts
from katr.errors import KatrError, UsageError
from katr.files import atomic_write, read_bytes
from katr.limits import Limits
from katr.text.decoding import Decoder, decode
from katr.text.saving import in_style_of

STARTER, PASTED = "(starter)", "(pasted)"
_LABELS = {STARTER: "Start small", PASTED: "Paste your own"}

MAX_REQUEST_SIZE = 32_000_000
# A file may fill half of a request, as JSON takes more room than the text in it.
_READ_LIMITS = Limits(source_size=MAX_REQUEST_SIZE // 2)


class SaveConflict(KatrError):
    """The file on disk is not the version that was edited."""


@dataclass(frozen=True)
class PageDocument:
    """A file, or with no `path` a pasted text. Only the user's own file is `savable`."""

    path: Path | None = None
    encoding: str | None = None
    savable: bool = False

    @property
    def name(self) -> str:
        return self.path.name if self.path else "pasted.katr"

    @property
    def source_name(self) -> str:
        """The name in diagnostics, and the place from which #load looks."""
        return str(self.path or self.name)

    def may_read(self, file: Path) -> bool:
        # Unlike `Path.resolve`, this does not raise for a link that leads to itself.
        real = Path(os.path.realpath(file))
        if real.is_file() and bundled.is_bundled(str(real)):
            return True
        return self.path is not None and real.is_relative_to(self.path.parent.resolve())

    def read(self) -> tuple[str, str | None]:
        """The text, and the stamp of that version."""
        if not self.path:
            return "", None
        if self.is_too_large():
            raise UsageError(
                f"{self.path} is larger than the workbench's limit of "
                f"{_READ_LIMITS.source_size:,} bytes"
            )
        data = read_bytes(self.path, limits=_READ_LIMITS)
        return decode(data, self.source_name, self.encoding), _stamp(data)

    def is_too_large(self) -> bool:
        path = self.path
        return bool(path and path.is_file() and path.stat().st_size > _READ_LIMITS.source_size)

    def described(self, text: str, stamp: str | None) -> dict[str, object]:
        """One version of the text, for the page, which keeps its unsaved edits under the `key`."""
        known_as = {"name": self.name, "key": self.source_name, "savable": self.savable}
        return {**known_as, "text": text, "stamp": stamp}

    def stamp(self) -> str | None:
        """The stamp tells the version now on disk from others. It is None if there is no file."""
        return _stamp(self._bytes())

    def save(self, text: str, stamp: str | None) -> str | None:
        """Replace the version `stamp` with `text`. Returns the new stamp."""
        if not (self.path and self.savable):
            raise UsageError("this text has no file of its own", "download it instead")
        old = self._bytes()
        data = self._encode(text, old or b"")
        with atomic_write(self.path, is_edit=True) as stream:
            stream.write(data)
            # As late as can be, so that a change made during the write is seen too.
            if not stamp == _stamp(old) == self.stamp():
                raise SaveConflict(f"{self.name} has changed on disk")
        return _stamp(data)

    def _bytes(self) -> bytes | None:
        return read_bytes(self.path) if self.path and self.path.exists() else None

    def _encode(self, text: str, old: bytes) -> bytes:
        decoder = Decoder(self.source_name, self.encoding)
        before, encoding = decoder.decode(old), decoder.encoding
        if text.endswith("\n") and not before.endswith(("\n", "\r")):
            # The last line is still the same line when another is added below it.
            before += in_style_of(before, "\n").removeprefix("\ufeff")
        text = in_style_of(before, text)
        try:
            return text.encode(encoding)
        except UnicodeEncodeError as error:
            message = f"{self.name} is not saved, as {encoding} has no {text[error.start]!r}"
            raise UsageError(message, "to use that letter, convert the file to UTF-8") from None


def _stamp(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


def examples() -> dict[str, PageDocument]:
    """The documents that every workbench has. None of them is ever written."""
    files = bundled.theories() | {path.name: path for path in charts.bundled().values()}
    starter = PageDocument(Path(__file__).with_name("static") / "starter.katr")
    grammars = {name: PageDocument(path) for name, path in files.items()}
    return {STARTER: starter, PASTED: PageDocument(), **grammars}


def choice(name: str, document: PageDocument) -> dict[str, object]:
    """A document as the start page offers it."""
    return {
        "name": name,
        "label": _LABELS.get(name, document.name),
        "about": "" if document.savable else _summary(document),
        "isGrammar": not (name in _LABELS or document.savable),
    }


def _summary(document: PageDocument) -> str:
    if not document.path:
        return "A KATR or DATR theory, a paradigm chart, or a table of forms from a spreadsheet."
    return bundled.summary(document.path)
