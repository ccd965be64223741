"""Which files a theory reads, so that each encoding that was named can be given to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from katr.compiler.file_patterns import tables_of
from katr.compiler.quoting import error_without_values
from katr.compiler.reading import Reading
from katr.compiler.sources import read_sources
from katr.errors import InputError, UsageError
from katr.limits import Limits
from katr.syntax.source import Source
from katr.syntax.tree import Dialect
from katr.text.decoding import decode_as_written
from katr.text.encodings import Encodings

if TYPE_CHECKING:
    from pathlib import Path


def settle_encodings(
    encodings: Encodings,
    theories: Iterable[tuple[str, bytes | Source]],
    tables: Iterable[object],
    dialect: Dialect | None,
    limits: Limits,
    may_read: Callable[[Path], bool] | None = None,
) -> Encodings:
    """For a job that reads theories, given by name and contents, and other tables or texts."""
    if encodings.is_settled:
        return encodings
    theories, tables = list(theories), list(tables)
    shown_names: dict[str, str] = {}
    # A bare name is the theory's only if that names no table, which takes reading it to know.
    for trial in (encodings._replace(bare=None), encodings):
        sources: list[str] = []
        lexicons: list[object] = []
        are_all = True
        for name, contents in theories:
            reading = Reading(trial, limits, may_read)
            try:
                read_sources(reading, source_from(name, contents, trial), dialect)
            except InputError:
                are_all = False  # It is reported when the theory is compiled.
            sources += [name, *(document.name for document in reading.documents)]
            lexicons += tables_of(reading, ())
            shown_names |= reading.shown_names
        if not encodings.bare or encodings.unnamed([*tables, *lexicons]):
            break
    try:
        return encodings.settled([*tables, *lexicons], sources, are_all=are_all)
    except UsageError as error:
        raise error_without_values(error, shown_names) from None


def source_from(name: str, contents: bytes | Source, encodings: Encodings) -> Source:
    if isinstance(contents, Source):
        return contents
    return Source(name, decode_as_written(contents, name, encodings.of_source(name)))
