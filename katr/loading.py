"""Making a `Theory` from a file or from text."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from katr.errors import Diagnostic, UsageError, input_error
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.tree import Dialect
from katr.theory import Theory
from katr.vm.image import Image, looks_compiled

if TYPE_CHECKING:
    from pathlib import Path

    from katr.compiler.lexicon_columns import Column, Lexicon
    from katr.syntax.source import Source


def load(
    path: StrPath,
    *,
    dialect: Dialect | None = None,
    encoding: str | None = None,
    lexicons: Sequence[StrPath] = (),
    lexemes: Sequence[str] = (),
    limits: Limits = DEFAULT_LIMITS,
    strict: bool = False,
) -> Theory:
    """Open a theory: a source file, a `.katrc` file, or a bundled theory by its bare name."""
    name = _find(os.fspath(path))
    data = read_bytes(name, limits=limits)
    if looks_compiled(data) or name.lower().endswith(".katrc"):
        if lexicons or lexemes:
            raise UsageError(f"{name} is compiled; to add lexemes, give the theory's source")
        return Theory(Image(data, name), name, None, limits, strict, True)
    from katr.syntax.source import Source
    from katr.text.decoding import decode

    warnings: list[Diagnostic] = []
    source = Source(name, decode(data, name, encoding=encoding, warn=warnings.append))
    return _build(source, warnings, dialect, encoding, lexicons, lexemes, limits, strict, None)


def compile(
    text: str,
    *,
    path: StrPath = "<text>",
    dialect: Dialect | None = None,
    encoding: str | None = None,
    lexicons: Sequence[StrPath] = (),
    lexemes: Sequence[str] = (),
    limits: Limits = DEFAULT_LIMITS,
    strict: bool = False,
    may_read: Callable[[Path], bool] | None = None,
) -> Theory:
    """Compile a theory's text, as if it were the file `path`.

    `may_read` is asked about each file that #load or #lexicon names, with links resolved.
    """
    from katr.syntax.source import Source

    name = os.fspath(path)
    try:
        size = len(text.encode())
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise input_error("encoding", "this is not valid Unicode text", name, line) from None
    if size > limits.source_size:
        message = f"the text is larger than the limit of {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, hint="raise --max-source-size")
    source = Source(name, text)
    return _build(source, [], dialect, encoding, lexicons, lexemes, limits, strict, may_read)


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
    hint = did_you_mean(name, bundled) or f"the bundled theories are {', '.join(bundled)}"
    raise input_error("missing-file", "there is no such file or bundled theory", name, hint=hint)


def _build(
    source: Source,
    warnings: list[Diagnostic],
    dialect: Dialect | None,
    encoding: str | None,
    lexicons: Sequence[StrPath],
    lexemes: Sequence[str],
    limits: Limits,
    strict: bool,
    may_read: Callable[[Path], bool] | None,
) -> Theory:
    from katr.compiler.program import compile_source
    from katr.compiler.reading import Reading

    if dialect not in (None, "datr", "katr"):
        raise UsageError(f"the dialect must be 'datr' or 'katr', not {dialect!r}")
    reading = Reading(encoding, limits, may_read, findings=warnings)
    image = compile_source(source, reading, dialect, lexicons, lexemes, _unread_columns)
    return Theory(image, source.name, os.path.dirname(source.name), limits, strict, True)


def _unread_columns(image: Image, lexicons: list[Lexicon]) -> list[Column]:
    """Imported late, as only a theory with lexicons needs what watches the machine."""
    from katr.runtime.unread_columns import unread_columns

    return unread_columns(image, lexicons)
