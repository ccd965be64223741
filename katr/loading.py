"""Loading makes a `Theory` from a file or from text.

The compiler is imported only inside functions, as opening a `.katrc` file must not wait for it.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from katr.errors import input_error, raising_of
from katr.files import StrPath, read_bytes, with_ending
from katr.limits import DEFAULT_LIMITS, Limits
from katr.runtime.engine import Engine
from katr.syntax.items import Dialect
from katr.theory import Theory
from katr.vm.image import Image
from katr.vm.storage import looks_compiled

if TYPE_CHECKING:
    from pathlib import Path

    from katr.compiler.compilation import Compilation
    from katr.lexicon.additions import Additions
    from katr.syntax.source import Source
    from katr.tables.frames import AnyTable
    from katr.text.encodings import EncodingChoice, Encodings


class CompiledFile(NamedTuple):
    """A `.katrc` file that has been read. To open it is to unpack and check all of it."""

    name: str
    data: bytes
    limits: Limits
    strict: bool

    def open(self) -> Theory:
        image = Image(self.data, self.name, self.limits.source_size)
        return Theory.of(Engine(image, self.name, None, self.limits, self.strict))


def load(
    path: StrPath,
    *,
    dialect: Dialect | None = None,
    encoding: EncodingChoice = None,
    lexicons: AnyTable | Iterable[AnyTable] = (),
    lexemes: str | Iterable[str] = (),
    limits: Limits = DEFAULT_LIMITS,
    strict: bool = False,
) -> Theory:
    """Open a theory.

    Args:
        path: A source file, a `.katrc` file, or the bare name of a bundled theory.
        dialect: "datr" or "katr", in place of the file's name and #dialect.
        encoding: A mapping from files to their encodings. A name alone is for the one lexicon
            table, or for the theory's files if there is none.
        lexicons: A table of lexemes to add, or several. Each is a file's name, a list of rows as
            mappings, or a DataFrame.
        lexemes: One lexeme to add, such as "VerbA root=am", or several.
        limits: Bounds on the size of files and on the work for a query.
        strict: Whether a tie is an error.
    """
    name = _find(os.fspath(path))
    data = read_bytes(name, limits=limits)
    if _is_compiled(name, data):
        theory = CompiledFile(name, data, limits, strict).open()
        if encoding is None and all(isinstance(x, tuple) and not x for x in (lexicons, lexemes)):
            return theory  # Nothing more is imported.
        return theory.extended(lexemes, lexicons=lexicons, encoding=encoding)
    from katr.compiler.sources import source_from

    additions, compilation = _prepare(
        name, data, dialect, encoding, lexicons, lexemes, limits, None
    )
    source = source_from(name, data, compilation.encodings)
    del data
    return build(source, compilation, dialect, additions, strict)


def compile(
    text: str,
    *,
    path: StrPath = "<text>",
    dialect: Dialect | None = None,
    encoding: EncodingChoice = None,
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
        encoding: A mapping from files to their encodings. A name alone is for the one lexicon
            table, or for the theory's files if there is none.
        lexicons: A table of lexemes to add, or several. Each is a file's name, a list of rows as
            mappings, or a DataFrame.
        lexemes: One lexeme to add, such as "VerbA root=am", or several.
        limits: Bounds on the size of files and on the work for a query.
        strict: Whether a tie is an error.
        may_read: Asked about each file that #load or #lexicon names, as a Path with links resolved.
            Give it for text that you do not trust.
    """
    name = os.fspath(path)
    source = source_of(name, text, limits)
    additions, compilation = _prepare(
        name, source, dialect, encoding, lexicons, lexemes, limits, may_read
    )
    return build(source, compilation, dialect, additions, strict)


def _prepare(
    name: str,
    contents: bytes | Source,
    dialect: Dialect | None,
    encoding: EncodingChoice,
    lexicons: AnyTable | Iterable[AnyTable],
    lexemes: str | Iterable[str],
    limits: Limits,
    may_read: Callable[[Path], bool] | None,
) -> tuple[Additions, Compilation]:
    from katr.compiler.compilation import Compilation
    from katr.compiler.sources import settle_encodings
    from katr.lexicon.additions import read_additions
    from katr.syntax.parser import check_dialect
    from katr.text.encodings import Encodings

    check_dialect(dialect)
    additions = read_additions(lexicons, lexemes)
    encodings = settle_encodings(
        Encodings.given(encoding), [(name, contents)], additions.tables, dialect, limits, may_read
    )
    return additions, Compilation(encodings, limits, may_read)


def encodings_for(
    theories: Iterable[str], others: Iterable[str], settings: Mapping[str, Any]
) -> Encodings:
    """The encodings for a job that reads other files too. `settings` are keywords of `load`."""
    from katr.text.encodings import Encodings

    encodings = Encodings.given(settings.get("encoding"))
    if encodings.is_settled:
        return encodings
    from katr.compiler.sources import settle_encodings

    limits, sources = settings["limits"], []
    for name in map(_find, theories):
        # A pipe can be read only once, and that is for the compiler.
        data = read_bytes(name, limits=limits) if os.path.isfile(name) else b""
        if not _is_compiled(name, data):
            sources.append((name, data))
    tables = [*others, *settings.get("lexicons", ())]
    return settle_encodings(encodings, sources, tables, settings.get("dialect"), limits)


def _is_compiled(name: str, data: bytes) -> bool:
    return looks_compiled(data) or name.lower().endswith(".katrc")


def source_of(name: str, text: str, limits: Limits) -> Source:
    from katr.syntax.source import Source

    try:
        size = len(text.encode())
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise input_error("encoding", "this is not valid Unicode text", name, line) from None
    if size > limits.source_size:
        message = f"the text is larger than the limit of {limits.source_size:,} bytes"
        raise input_error("too-large", message, name, option=raising_of("source_size"))
    return Source(name, text)


def _find(name: str) -> str:
    if not name.isidentifier() or os.path.isfile(name):
        return name
    from katr.bundled import theories
    from katr.text.near_misses import did_you_mean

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
    compilation: Compilation,
    dialect: Dialect | None,
    additions: Additions,
    strict: bool,
) -> Theory:
    """Compile a source with its lexemes."""
    from katr.compiler.collection import without_garbage_collection
    from katr.compiler.file_patterns import tables_of
    from katr.compiler.program import TheoryProgram
    from katr.compiler.quoting import discreet_errors
    from katr.compiler.sources import read_sources

    private, shown_names = compilation.private_files, compilation.shown_names
    with without_garbage_collection(), discreet_errors(private, shown_names):
        read_sources(compilation, source, dialect)
        additions = additions._replace(tables=tables_of(compilation, additions.tables))
        program = TheoryProgram(compilation)
        # A lexicon that is missing may be what defines the nodes that seem undefined.
        if additions or compilation.has_directive("lexicon"):
            from katr.runtime.extending import finish_with_rows

            image = finish_with_rows(program, additions)
        else:
            image = program.finish()
    return Theory.of(Engine(image, source.name, program.folder, compilation.limits, strict))
