"""A theory's rows, and the tables that find them. Each table is made when it is first needed."""

from __future__ import annotations

from contextlib import suppress
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple

from katr import __version__
from katr.analysis._lines import LineTable, cell_names, columns
from katr.analysis.folding import caseless, loosened
from katr.analysis.index_file import read_index, write_index
from katr.analysis.rows import Naming, generate_rows
from katr.files import StrPath
from katr.results import Path
from katr.runtime.cell_errors import CellErrors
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
        self.rows, self.has_lemmas = rows, has_lemmas
        self._has_uppers = rows.count(b"\t", 0, rows.find(b"\n")) == _UPPER
        self.forms = columns(rows, _FORM, _FORM)
        self.no_row = b"\t" * (_UPPER if has_lemmas else _FORM) + b"\n"
        self._row_tables: dict[Matching, LineTable] = {}
        self._lookup_tables: dict[tuple[bool, Matching], LineTable] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Index, (self.rows, self.has_lemmas)

    def find(self, form: str, matching: Matching) -> list[Row]:
        if "\n" in form:
            return []
        key = self.folded(in_nfc(form.strip()).encode() + b"\n", matching)
        return rows_in(self.row_table(matching).answer(key, None, b"", b"", b"")[0])

    def tsv(self, lines: bytes, matching: Matching) -> tuple[bytes, int]:
        """Each line before each of its rows, and the number of lines that have none."""
        keys = self.folded(lines, matching)
        return self.row_table(matching).answer(keys, lines, b"\t", self.no_row, b"")

    def lookup(self, lines: bytes, sent: bytes, matching: Matching, protocol: Protocol) -> bytes:
        """What flookup prints. `sent` are the same lines, as they are to be echoed."""
        inverse, echo, separator, word_separator = protocol
        table, keys = self._lookup_table(inverse, matching), self.folded(lines, matching)
        return table.answer(keys, sent if echo else None, separator, b"+?\n", word_separator)[0]

    def row_table(self, matching: Matching) -> LineTable:
        if matching not in self._row_tables:
            self._row_tables[matching] = self.rows_by(self.folded(self.forms, matching))
        return self._row_tables[matching]

    def rows_by(self, keys: bytes) -> LineTable:
        """A new table. `keys` has a line for each row."""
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


def rows_in(lines: bytes) -> list[Row]:
    rows = (row.split("\t") for row in lines.decode(errors="replace").split("\n")[:-1])
    return [Row(node, tuple(path.split()), *rest) for node, path, *rest in rows]


def open_index(
    theory: Theory, file: StrPath | None, selection: Selection, naming: Naming | None
) -> Index:
    """The index in `file` if that is sound and up to date, or else a new one, saved there."""
    has_lemmas = naming is not None
    if file is None:
        return Index(generate_rows(theory, selection, naming), has_lemmas)
    from hashlib import sha256

    program = __version__, theory.fingerprint, theory.limits, theory.strict
    named = naming and (list(naming.citation), sorted((naming.tags or {}).items()))
    digest = sha256(ascii((program, selection.show, selection.all_nodes, named)).encode()).digest()
    if (saved := read_index(file, digest)) is not None:
        with suppress(ValueError):
            return Index(saved, has_lemmas)
    errors = CellErrors(selection.on_error, strict=theory.strict)
    rows = generate_rows(theory, selection._replace(on_error=errors.report), naming)
    errors.raise_held()
    index = Index(rows, has_lemmas)
    if not errors.nodes:  # Else the next run would take it for whole.
        write_index(file, digest, index.rows)
    return index
