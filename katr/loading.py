"""Making a `Theory` from a file or from text."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from katr.errors import Diagnostic, input_error
from katr.files import StrPath, read_bytes, with_ending
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.items import Dialect
from katr.theory import Theory
from katr.vm.image import Image
from katr.vm.storage import looks_compiled

if TYPE_CHECKING:
    from pathlib import Path

    from katr.compiler.lexicon_columns import Column, Lexicon
    from katr.compiler.reading import Reading
    from katr.syntax.source import Source
    from katr.tables.frames import AnyTable


def load(
    path: StrPath,
    *,
    dialect: Dialect | None = None,
    encoding: str | None = None,
    lexicons: AnyTable | Iterable[AnyTable] = (),
    lexemes: str | Iterable[str] = (),
    limits: Limits = DEFAULT_LIMITS,
    strict: bool = False,
) -> Theory:
    """Open a theory.

    Args:
        path: A source file, a `.katrc` file, or the bare name of a bundled theory.
        dialect: "datr" or "katr", in place of the file's name and #dialect.
        encoding: The encoding of files that are not UTF-8 or UTF-16.
        lexicons: A table of lexemes to add, or several. Each is a file's name, a list of rows as
            mappings, or a DataFrame.
        lexemes: One lexeme to add, such as "VerbA root=am", or several.
        limits: Bounds on the size of files and on the work for a query.
        strict: Whether a tie is an error.
    """
    _check_file_and_limits(path, limits)
    name = _find(os.fspath(path))
    data = read_bytes(name, limits=limits)
    if looks_compiled(data) or name.lower().endswith(".katrc"):
        theory = Theory(Image(data, name, limits.source_size), name, None, limits, strict, True)
        if all(isinstance(each, tuple) and not each for each in (lexicons, lexemes)):
            return theory  # Nothing more is imported.
        return theory.extended(lexemes, lexicons=lexicons, encoding=encoding)
    from katr.arguments import TEXT
    from katr.compiler.reading import Reading
    from katr.syntax.source import Source
    from katr.text.decoding import decode_as_written

    TEXT.check_optional(encoding=encoding)
    warnings: list[Diagnostic] = []
    source = Source(name, decode_as_written(data, name, encoding=encoding, warn=warnings.append))
    del data
    reading = Reading(encoding, limits, None)
    reading.findings += warnings
    return build(source, reading, dialect, lexicons, lexemes, strict)


def compile(
    text: str,
    *,
    path: StrPath = "<text>",
    dialect: Dialect | None = None,
    encoding: str | None = None,
    lexicons: AnyTable | Iterable[AnyTable] = (),
    lexemes: str | Iterable[str] = (),
    limits: Limits = DEFAULT_LIMITS,
    strict: bool = False,
    may_read: Callable[[Path], bool] | None = None,
) -> Theory:
    """Compile a theory's text.

    Args:
        text: The source.
        path: The file's name for messages, and the place from which #load and #lexicon look.
        dialect: "datr" or "katr", in place of the file's name and #dialect.
        encoding: The encoding of files that are not UTF-8 or UTF-16.
        lexicons: A table of lexemes to add, or several. Each is a file's name, a list of rows as
            mappings, or a DataFrame.
        lexemes: One lexeme to add, such as "VerbA root=am", or several.
        limits: Bounds on the size of files and on the work for a query.
        strict: Whether a tie is an error.
        may_read: Asked about each file that #load or #lexicon names, as a Path with links resolved.
            Give it for text that you do not trust.
    """
    from katr.arguments import FUNCTION, TEXT

    TEXT.check(text=text)
    TEXT.check_optional(encoding=encoding)
    FUNCTION.check_optional(may_read=may_read)
    _check_file_and_limits(path, limits)
    from katr.compiler.reading import Reading

    source = source_of(os.fspath(path), text, limits)
    return build(source, Reading(encoding, limits, may_read), dialect, lexicons, lexemes, strict)


def source_of(name: str, text: str, limits: Limits) -> Source:
    from katr.syntax.source import Source

    try:
        size = len(text.encode())
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise input_error("encoding", "this is not valid Unicode text", name, line) from None
    if size > limits.source_size:
        message = f"the text is larger than the limit of {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, hint="raise --max-source-size")
    return Source(name, text)


def _check_file_and_limits(path: StrPath, limits: Limits) -> None:
    """The usual arguments need no import, so that a `.katrc` file opens as fast as it can."""
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or limits is not DEFAULT_LIMITS:
        from katr.arguments import FILE, LIMITS

        FILE.check(path=path)
        LIMITS.check(limits=limits)


def _find(name: str) -> str:
    if not name.isidentifier() or os.path.isfile(name):
        return name
    from katr.bundled import theories
    from katr.text.wording import did_you_mean

    bundled = theories()
    if name in bundled:
        return str(bundled[name])
    if os.path.exists(name):
        return name
    hint = with_ending(name) or did_you_mean(name, bundled)
    hint = hint or f"the bundled theories are {', '.join(bundled)}"
    raise input_error("missing-file", "there is no such file or bundled theory", name, hint=hint)


def build(
    source: Source,
    reading: Reading,
    dialect: Dialect | None,
    lexicons: AnyTable | Iterable[AnyTable],
    lexemes: str | Iterable[str],
    strict: bool,
) -> Theory:
    from katr.compiler.additions import read_additions
    from katr.compiler.program import compile_source
    from katr.syntax.parser import check_dialect

    check_dialect(dialect)
    additions = read_additions(lexicons, lexemes)
    image = compile_source(source, reading, dialect, additions, _unread_columns)
    return Theory(image, source.name, os.path.dirname(source.name), reading.limits, strict, True)


def _unread_columns(image: Image, lexicons: list[Lexicon]) -> list[Column]:
    """Imported late, as only a theory with lexicons needs what watches the machine."""
    from katr.runtime.unread_columns import ColumnWatcher

    return ColumnWatcher(image).unread_columns(image, lexicons)
