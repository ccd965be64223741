"""Which file each encoding that a user names is for.

A name may come with its file. A bare name is for the one table or text of the user's that is read,
or for the theory's files if there is none.
"""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from katr.errors import Option, UsageError
from katr.files import STDIN, StrPath
from katr.text.wording import some_of

# These would write a mark that the file did not have.
_WITHOUT_MARK = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_NOT_TEXT = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet")


class Encodings(NamedTuple):
    """The named encodings, by real path. Once `is_settled`, a `bare` one is the theory's."""

    by_file: Mapping[str, str] = {}
    bare: str | None = None
    is_settled: bool = False

    @classmethod
    def given(cls, encoding: EncodingChoice) -> Encodings:
        """The encodings that the argument `encoding` of a public function names."""
        if isinstance(encoding, Encodings):
            return encoding
        if not isinstance(encoding, Mapping):
            return cls.named([(None, encoding)] if encoding else [])
        return cls.named(encoding.items())

    @classmethod
    def named(cls, pairs: Iterable[tuple[StrPath | None, str]]) -> Encodings:
        """The encodings of these files. A bare name has None for its file."""
        names: dict[str, str] = {}
        for file, name in pairs:
            codec = codec_name(name)
            if names.setdefault("" if file is None else _key(file), codec) != codec:
                whose = "without a file" if file is None else f"for {file}"
                raise UsageError(f"two encodings are named {whose}")
        bare = names.pop("", None)
        return cls(names, bare, is_settled=not (names or bare))

    def settled(
        self, tables: Iterable[object], sources: Iterable[str] = (), *, are_all: bool = True
    ) -> Encodings:
        """The encodings for a job that reads these tables or texts, and these files of a theory.

        `are_all` is false if there may be more files, as when the theory has an error.
        """
        if self.is_settled:
            return self
        files = _files_among(tables)
        own = {_key(file): file for file in (*files, *sources) if not _is_bundled(file)}
        for file in self.by_file:
            if _is_bundled(file):
                raise UsageError(f"{file} is part of katr, and is always read as UTF-8")
            if are_all and file not in own:
                hint = f"name one of {some_of(list(own.values()), 5)}" if own else ""
                raise UsageError(f"an encoding is named for {file}, which is not read", hint)
        meant = self.unnamed(files)
        if not (self.bare and meant):
            return self._replace(is_settled=True)
        meant = [file for file in meant if not file.lower().endswith(_NOT_TEXT)] or meant[:1]
        if len(meant) > 1:
            message = f"the encoding {self.bare} could be for any of {some_of(meant, 5)}"
            advice = f"name each file that is in it, as in {flag_for(meant[0], self.bare)}"
            raise UsageError(message, option=Option("--encoding", advice))
        return Encodings({**self.by_file, _key(meant[0]): self.bare}, None, is_settled=True)

    def unnamed(self, tables: Iterable[object]) -> list[str]:
        """The files among them that a bare name could be for."""
        files = {_key(file): file for file in _files_among(tables) if not _is_bundled(file)}
        return [file for key, file in files.items() if key not in self.by_file]

    def of(self, table: object) -> str | None:
        """The encoding of a table or a text. Rows in memory have none."""
        files = _files_among([table]) if self.by_file else []
        return self.by_file.get(_key(files[0])) if files else None

    def of_source(self, file: str) -> str | None:
        """The encoding of a theory's file, or a chart's."""
        return self.of(file) or (self.bare if self.bare and not _is_bundled(file) else None)


EncodingChoice = str | Mapping[Any, str] | Encodings | None
"""An encoding's name, or a mapping from files to such names."""


def codec_name(name: str) -> str:
    try:
        # Such codecs as idna take no handler of errors, and are not for files.
        "a".encode(name, errors="replace")
    except (LookupError, ValueError):
        raise UsageError(f"{name!r} is not a known text encoding") from None
    standard = codecs.lookup(name).name
    return _WITHOUT_MARK.get(standard, standard)


def flag_for(file: str, name: str = "NAME") -> str:
    from shlex import quote

    return "--encoding " + quote(f"{'-' if file == STDIN else file}={name}")


def _files_among(tables: Iterable[object]) -> list[str]:
    return [os.fspath(table) for table in tables if isinstance(table, str | os.PathLike)]


def _key(file: StrPath) -> str:
    # A path with a NUL names no file, which is reported where it is opened.
    return STDIN if file == STDIN else os.path.realpath(os.fspath(file).replace("\0", "\ufffd"))


def _is_bundled(file: str) -> bool:
    from katr.bundled import is_bundled

    return is_bundled(_key(file))
