"""The index of a theory's forms: how it is searched, generated and saved.

The index is one text, with a *row* for each form: node, path and form, with tabs between. A fourth
column has the cell's *upper side*, its name for flookup, if the first two do not spell that. Each
hash table over the rows is made when it is first needed. A saved index is a header and then the
rows.
"""

from __future__ import annotations

import os
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property
from io import BytesIO
from typing import Any, NamedTuple

from katr import __version__
from katr.analysis._lines import LineTable, cell_names, columns
from katr.analysis.folding import caseless, loosened
from katr.errors import Option, UsageError, input_error
from katr.features.tagging import Tagging, upper_tags
from katr.files import StrPath, atomic_write
from katr.results import Path
from katr.runtime.cell_errors import CellErrors
from katr.runtime.lexemes import empty_citation_error
from katr.runtime.selection import Extras, Selection
from katr.syntax.queries import parse_path
from katr.tables.codec import TSV_ESCAPES
from katr.text.characters import in_nfc
from katr.theory import Theory
from katr.vm._machine import Source
from katr.vm.lines import Field, Line, swaps_of

_FORM, _UPPER = 2, 3  # columns of the rows
_MAX_INDEX_SIZE = 2_000_000_000
_SWAPS = swaps_of(TSV_ESCAPES)

_MAGIC = b"\x89katr-index\n"
_FILE_VERSION = 2
# Magic, version, the digest of all that the rows depend on, their size and their CRC-32.
_HEADER = struct.Struct(f"<{len(_MAGIC)}sI32sQI")


class IndexRow(NamedTuple):
    """One row of an index. `upper` is "" if the index has no fourth column."""

    node: str
    path: Path
    form: str
    upper: str = ""


class LemmaNaming(NamedTuple):
    """A request to name cells by lemma and tags. Its fields override the theory's declarations."""

    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None


class Matching(Enum):
    """Which differences between a word and a form do not count."""

    EXACT = auto()
    CASELESS = auto()
    LOOSE = auto()

    @classmethod
    def chosen(cls, loose: bool, ignore_case: bool) -> Matching:
        return cls.LOOSE if loose else cls.CASELESS if ignore_case else cls.EXACT


class LookupProtocol(NamedTuple):
    """flookup's options."""

    inverse: bool
    echo: bool
    separator: bytes
    word_separator: bytes


class FormIndex:
    """Finds rows by their forms. The lines that it is asked are in NFC, and end in a line feed."""

    def __init__(self, rows: bytes, has_lemmas: bool) -> None:
        self.rows, self.has_lemmas = rows, has_lemmas
        self._has_uppers = rows.count(b"\t", 0, rows.find(b"\n")) == _UPPER
        self.forms = columns(rows, _FORM, _FORM)
        self.no_row = b"\t" * (_UPPER if has_lemmas else _FORM) + b"\n"
        self._row_tables: dict[Matching, LineTable] = {}
        self._lookup_tables: dict[tuple[bool, Matching], LineTable] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return FormIndex, (self.rows, self.has_lemmas)

    def find(self, form: str, matching: Matching) -> list[IndexRow]:
        if "\n" in form:
            return []
        key = self.folded(in_nfc(form.strip()).encode() + b"\n", matching)
        return rows_in(self.row_table(matching).answer(key, None, b"", b"", b"")[0])

    def tsv(self, lines: bytes, matching: Matching) -> tuple[bytes, int]:
        """The rows of each line with that line in front, and the number of lines that have none."""
        keys = self.folded(lines, matching)
        return self.row_table(matching).answer(keys, lines, b"\t", self.no_row, b"")

    def lookup(
        self, lines: bytes, sent: bytes, matching: Matching, protocol: LookupProtocol
    ) -> bytes:
        """What flookup prints. `sent` are the same lines, as they are to be echoed."""
        inverse, echo, separator, word_separator = protocol
        table, keys = self._lookup_table(inverse, matching), self.folded(lines, matching)
        return table.answer(keys, sent if echo else None, separator, b"+?\n", word_separator)[0]

    def row_table(self, matching: Matching) -> LineTable:
        if matching not in self._row_tables:
            self._row_tables[matching] = self.rows_by(self.folded(self.forms, matching))
        return self._row_tables[matching]

    def rows_by(self, keys: bytes) -> LineTable:
        """A new table that finds the rows by `keys`, which has a line for each row."""
        is_too_wide = self._has_uppers and not self.has_lemmas
        return LineTable(keys, columns(self.rows, 0, _FORM) if is_too_wide else self.rows)

    def _lookup_table(self, inverse: bool, matching: Matching) -> LineTable:
        if (inverse, matching) not in self._lookup_tables:
            rows = self.rows
            uppers = columns(rows, _UPPER, _UPPER) if self._has_uppers else cell_names(rows)
            keys, values = (uppers, self.forms) if inverse else (self.forms, uppers)
            table = LineTable(self.folded(keys, matching), values)
            # Lexemes may share a lemma, cells their tags, and a cell's forms a folded key.
            if self._has_uppers or matching is not Matching.EXACT:
                table.drop_repeats()
            self._lookup_tables[inverse, matching] = table
        return self._lookup_tables[inverse, matching]

    def folded(self, lines: bytes, matching: Matching) -> bytes:
        if matching is Matching.EXACT:
            return lines
        if matching is Matching.LOOSE:
            return loosened(lines)
        return caseless(lines, has_dotless_i=self.has_dotless_i)

    @cached_property
    def has_dotless_i(self) -> bool:
        return "ı".encode() in self.forms


def rows_in(lines: bytes) -> list[IndexRow]:
    rows = (row.split("\t") for row in lines.decode(errors="replace").split("\n")[:-1])
    return [IndexRow(node, tuple(path.split()), *rest) for node, path, *rest in rows]


def open_index(
    theory: Theory, file: StrPath | None, selection: Selection, naming: LemmaNaming | None
) -> FormIndex:
    """The index in `file` if that is sound and up to date, or else a new one, saved there."""
    has_lemmas = naming is not None
    if file is None:
        return FormIndex(_generate_rows(theory, selection, naming), has_lemmas)
    from hashlib import sha256

    program = __version__, theory.fingerprint, theory.limits, theory.strict
    named = naming and (list(naming.citation), sorted((naming.tags or {}).items()))
    digest = sha256(ascii((program, selection.show, selection.all_nodes, named)).encode()).digest()
    if (saved := _read_index(file, digest)) is not None:
        with suppress(ValueError):
            return FormIndex(saved, has_lemmas)
    errors = CellErrors(selection.on_error, strict=theory.strict)
    rows = _generate_rows(theory, selection._replace(on_error=errors.report), naming)
    errors.raise_held()
    index = FormIndex(rows, has_lemmas)
    if not errors.nodes:  # Else the next run would take it for whole.
        write_index(file, digest, index.rows)
    return index


def _generate_rows(theory: Theory, selection: Selection, naming: LemmaNaming | None) -> bytes:
    theory, rows = Theory.of(theory.engine.with_real_words()), BytesIO()
    blocks = (
        _named_blocks(theory, selection, naming) if naming else _plain_blocks(theory, selection)
    )
    for block in blocks:
        rows.write(block)
        if rows.tell() > _MAX_INDEX_SIZE:
            raise UsageError(
                f"the index would pass the limit of {_MAX_INDEX_SIZE:,} bytes",
                option=Option("--show", "choose fewer cells with --show"),
            )
    return rows.getvalue()


def _plain_blocks(theory: Theory, selection: Selection) -> Iterator[memoryview]:
    shown = theory.shown_paths(show=selection.show)
    node, form = Field(Source.NODE, _SWAPS), Field(Source.FORM, _SWAPS)
    line: list[str | Field] = [node, "\t", Field(" ".join, _SWAPS), "\t", form]
    atoms = (atom for path in shown for dimension in path.dimensions for atom in dimension.atoms)
    if not all(atom and " " not in atom for atom in atoms):  # The path would not show its atoms.
        line += ["\t", node, Field(lambda path: "".join(upper_tags(path)), _SWAPS)]
    return theory.engine.line_blocks(selection, [*line, "\n"], (), Extras(distinct=True))


def _named_blocks(
    theory: Theory, selection: Selection, naming: LemmaNaming
) -> Iterator[memoryview]:
    declared = theory.engine.declarations
    classes = theory.engine.word_classes(naming.tags, selection.show)
    line = _line_with_lemma(Tagging(declared.tags, naming.tags))
    given = [parse_path(text, theory.dialect) for text in naming.citation]

    def refuse() -> None:
        if given:
            raise empty_citation_error(naming.citation[0])

    citations = given or declared.citations
    return theory.engine.line_blocks(selection, line, citations, classes.extras(), refuse)


def _line_with_lemma(tagging: Tagging) -> Line:
    """The layout of a row with its upper side. The machine puts the word class before each path."""
    path = Field(lambda path: " ".join(path[1:]), _SWAPS)
    tags = Field(lambda path: "".join(upper_tags(path[1:], tagging, path[0])), _SWAPS)
    node, form, lemma = (
        Field(source, _SWAPS) for source in (Source.NODE, Source.FORM, Source.LEMMA)
    )
    return [node, "\t", path, "\t", form, "\t", lemma, tags, "\n"]


def _read_index(path: StrPath, digest: bytes) -> bytes | None:
    """The saved rows, or None if the index is absent, damaged or out of date."""
    try:
        with open(path, "rb", buffering=0) as stream:
            header = stream.read(_HEADER.size)
            if not _MAGIC.startswith(header[: len(_MAGIC)]):
                message = "this is not a katr index, so it was left as it is"
                raise input_error("index", message, os.fspath(path), hint="name another file")
            if len(header) < _HEADER.size:
                return None
            _, version, saved_digest, size, checksum = _HEADER.unpack(header)
            on_disk = os.fstat(stream.fileno()).st_size - _HEADER.size
            if (version, saved_digest, size) != (_FILE_VERSION, digest, on_disk):
                return None
            rows = stream.readall()
    except FileNotFoundError:
        return None
    return rows if zlib.crc32(rows) == checksum else None


def write_index(path: StrPath, digest: bytes, rows: bytes) -> None:
    with atomic_write(path) as stream:
        stream.write(_HEADER.pack(_MAGIC, _FILE_VERSION, digest, len(rows), zlib.crc32(rows)))
        stream.write(rows)
