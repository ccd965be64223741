"""A theory's rows, and the tables that find them. Each table is made when it is first needed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property, partial
from hashlib import sha256
from typing import NamedTuple

from katr import __version__
from katr.files import StrPath
from katr.lookup._lines import LineTable, cell_names, columns
from katr.lookup.folding import caseless, loosened
from katr.lookup.index_file import read_index, write_index
from katr.lookup.rows import Naming, generate_rows
from katr.results import Path
from katr.runtime.selection import Selection
from katr.text.characters import in_nfc
from katr.theory import Theory

_FORM, _UPPER = 2, 3  # columns of the rows


class Row(NamedTuple):
    """`upper` is the cell's name by lemma and tags, if the index has those."""

    node: str
    path: Path
    form: str
    upper: str = ""


class Matching(Enum):
    EXACT = auto()
    CASELESS = auto()
    LOOSE = auto()

    @classmethod
    def chosen(cls, loose: bool, ignore_case: bool) -> Matching:
        return cls.LOOSE if loose else cls.CASELESS if ignore_case else cls.EXACT


class Protocol(NamedTuple):
    """flookup's options."""

    inverse: bool
    echo: bool
    separator: bytes
    word_separator: bytes


class Index:
    """The lines that it is asked are in NFC, and end in a line feed."""

    def __init__(self, rows: bytes, has_lemmas: bool) -> None:
        self.rows, self._has_lemmas = rows, has_lemmas
        self._has_uppers = rows.count(b"\t", 0, rows.find(b"\n")) == _UPPER
        self._forms = columns(rows, _FORM, _FORM)
        self._row_tables: dict[Matching, LineTable] = {}
        self._lookup_tables: dict[tuple[bool, Matching], LineTable] = {}

    def find(self, form: str, matching: Matching) -> list[Row]:
        if "\n" in form:
            return []
        key = self._folded(in_nfc(form.strip()).encode() + b"\n", matching)
        found = self._row_table(matching).answer(key, None, b"", b"", b"")[0]
        rows = (row.split("\t") for row in found.decode(errors="replace").split("\n")[:-1])
        return [Row(node, tuple(path.split()), *rest) for node, path, *rest in rows]

    def tsv(self, lines: bytes, matching: Matching) -> tuple[bytes, int]:
        """Each line before each of its rows, and the number of lines that have none."""
        no_row = b"\t" * (_UPPER if self._has_lemmas else _FORM) + b"\n"
        keys = self._folded(lines, matching)
        return self._row_table(matching).answer(keys, lines, b"\t", no_row, b"")

    def lookup(self, lines: bytes, sent: bytes, matching: Matching, protocol: Protocol) -> bytes:
        """What flookup prints. `sent` are the same lines, as they are to be echoed."""
        inverse, echo, separator, word_separator = protocol
        table, keys = self._lookup_table(inverse, matching), self._folded(lines, matching)
        return table.answer(keys, sent if echo else None, separator, b"+?\n", word_separator)[0]

    def _row_table(self, matching: Matching) -> LineTable:
        if matching not in self._row_tables:
            is_too_wide = self._has_uppers and not self._has_lemmas
            rows = columns(self.rows, 0, _FORM) if is_too_wide else self.rows
            self._row_tables[matching] = LineTable(self._folded(self._forms, matching), rows)
        return self._row_tables[matching]

    def _lookup_table(self, inverse: bool, matching: Matching) -> LineTable:
        if (inverse, matching) not in self._lookup_tables:
            rows = self.rows
            uppers = columns(rows, _UPPER, _UPPER) if self._has_uppers else cell_names(rows)
            keys, values = (uppers, self._forms) if inverse else (self._forms, uppers)
            table = LineTable(self._folded(keys, matching), values)
            # Lexemes may share a lemma, cells their tags, and a cell's forms a folded key.
            if self._has_uppers or matching is not Matching.EXACT:
                table.drop_repeats()
            self._lookup_tables[inverse, matching] = table
        return self._lookup_tables[inverse, matching]

    def _folded(self, lines: bytes, matching: Matching) -> bytes:
        if matching is Matching.EXACT:
            return lines
        return loosened(lines) if matching is Matching.LOOSE else self._caseless(lines)

    @cached_property
    def _caseless(self) -> Callable[[bytes], bytes]:
        return partial(caseless, has_dotless_i="ı".encode() in self._forms)


def open_index(
    theory: Theory, file: StrPath | None, selection: Selection, naming: Naming | None
) -> Index:
    """The index in `file` if that is sound and up to date, or else a new one, saved there."""
    has_lemmas = naming is not None
    if file is None:
        return Index(generate_rows(theory, selection, naming), has_lemmas)
    program = __version__, theory.fingerprint, theory.limits, theory.strict
    named = naming and (list(naming.citation), sorted((naming.tags or {}).items()))
    digest = sha256(ascii((program, selection.show, selection.all_nodes, named)).encode()).digest()
    if (saved := read_index(file, digest)) is not None:
        with suppress(ValueError):
            return Index(saved, has_lemmas)
    index = Index(generate_rows(theory, selection, naming), has_lemmas)
    write_index(file, digest, index.rows)
    return index
