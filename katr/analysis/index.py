"""The index of a theory's forms, which is its inflection tables with keys to search them by.

Its size follows the lexemes and the tables, and not the forms. It is a dict of *columns*, which
_search.pyx writes and searches. A search gives *hits*: rows of lexeme, cell and form, packed as
bytes. Only the keys for exact matching are built with the index; others are made when first needed.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from katr.analysis._search import (
    Folding,
    IndexTables,
    Part,
    RowField,
    RowMaker,
    RowWriter,
    Search,
    SearchByCell,
    SearchByForm,
    form_keys,
    packed,
    packed_text,
    put_cells,
    put_strings,
    shorten_names,
)
from katr.analysis.folding import Matching
from katr.features.tagging import Tagging, upper_tags
from katr.results import Path
from katr.runtime.selection import Extras, Selection
from katr.tables.codec import TSV_ESCAPES
from katr.text.characters import in_nfc
from katr.theory import Theory

Columns = dict[str, bytes | memoryview]


class IndexRow(NamedTuple):
    """A hit. `lemma` is the node's name unless the index names cells by lemma."""

    node: str
    path: Path
    form: str
    lemma: str
    word_class: str


class LemmaNaming(NamedTuple):
    """A request to name cells by lemma and tags. Its fields override the theory's declarations."""

    citation: Sequence[str] = ()
    tags: Mapping[str, str] | None = None


class LookupProtocol(NamedTuple):
    """flookup's options."""

    inverse: bool
    echo: bool
    separator: bytes
    word_separator: bytes


def build_columns(theory: Theory, selection: Selection, naming: LemmaNaming | None) -> Columns:
    from katr.runtime.lexemes import empty_citation_error

    engine = theory.engine.with_real_words()
    citation, tags = naming or LemmaNaming()
    citations = engine.citation_cells(citation) if naming else ()

    def refuse() -> None:
        if citation:
            raise empty_citation_error(citation[0])

    tables = engine.tabulate(selection, citations, Extras(distinct=True), refuse)
    columns: Columns = {
        name: packed_text(column) if isinstance(column, bytes) else packed(column)
        for name, column in tables.columns.items()
    }
    classes = engine.word_classes(tags, selection.show)
    numbers = map(classes.numbers.__getitem__, tables.nodes) if classes.numbers else ()
    columns["lexeme classes"] = packed(array("I", numbers))
    put_strings(columns, "word classes", classes.tags)
    put_cells(columns, tables.cells)
    del tables
    shorten_names(columns)
    return columns | form_keys(IndexTables(columns), None)


class FormIndex:
    """Finds rows by their forms, and forms by their cells. What it is asked must be in NFC.

    With a `tagging`, cells are named by lemma and tags.
    """

    def __init__(self, columns: Columns, tagging: Tagging | None) -> None:
        self.columns, self.tagging = columns, tagging
        self.tables = IndexTables(columns)
        self.rows = RowMaker(self.tables, IndexRow).rows
        self.no_row = b"\t\t\t" if tagging else b"\t\t"
        self._searches: dict[tuple[bool, Matching], Search] = {
            (False, Matching.EXACT): SearchByForm(self.tables, None, columns)
        }

    def hits(self, form: str, matching: Matching) -> bytes:
        """The hits of a form as it is, or else without the white space round it."""
        find, form = self._search(False, matching).find, in_nfc(form)
        hits, _ = find(form.encode())
        return hits if hits or form == form.strip() else find(form.strip().encode())[0]

    def find(self, form: str, matching: Matching) -> list[IndexRow]:
        return self.rows(self.hits(form, matching))

    def tsv(self, lines: bytes, matching: Matching) -> tuple[bytes, int]:
        """The rows of each line with that line in front, and the number of lines that have none."""
        search = self._search(False, matching)
        return search.answer(lines, lines, self.tsv_writer, b"\t", self.no_row, b"", False)

    def lookup(
        self, lines: bytes, sent: bytes, matching: Matching, protocol: LookupProtocol
    ) -> bytes:
        """What flookup prints. `sent` are the same lines, as they are to be echoed."""
        inverse, echo, separator, word_separator = protocol
        search = self._search(inverse, matching)
        writer = self._form_writer if inverse else self._name_writer
        echoes = sent if echo else None
        # Lexemes may share a lemma, cells their tags, and a cell's forms a key.
        may_repeat = self.tagging is not None or matching is not Matching.EXACT
        return search.answer(lines, echoes, writer, separator, b"+?", word_separator, may_repeat)[0]

    def tags(self, path: Path, word_class: str) -> str:
        """What follows the lemma in a cell's name, such as `+N+Pl`."""
        return "".join(upper_tags(path, self.tagging, word_class))

    def key_of(self, matching: Matching, letter: str) -> str:
        return matching.key_of(letter, has_dotless_i=self.has_dotless_i)

    def search_by_form(self, folding: Folding) -> SearchByForm:
        return SearchByForm(self.tables, folding, form_keys(self.tables, folding))

    @cached_property
    def has_dotless_i(self) -> bool:
        return "ı" in self.tables.letters()

    @cached_property
    def tsv_writer(self) -> RowWriter:
        node, form = RowField(Part.NODE, TSV_ESCAPES), RowField(Part.FORM, TSV_ESCAPES)
        path = RowField(Part.CELL, TSV_ESCAPES, lambda path, _: " ".join(path))
        name: list[str | RowField] = ["\t", *self._name_fields()] if self.tagging else []
        return RowWriter(self.tables, [node, "\t", path, "\t", form, *name])

    @cached_property
    def _name_writer(self) -> RowWriter:
        return RowWriter(self.tables, self._name_fields())

    @cached_property
    def _form_writer(self) -> RowWriter:
        return RowWriter(self.tables, [RowField(Part.FORM, TSV_ESCAPES)])

    def _name_fields(self) -> list[RowField]:
        return [RowField(Part.LEMMA, TSV_ESCAPES), RowField(Part.CELL, TSV_ESCAPES, self.tags)]

    def _search(self, inverse: bool, matching: Matching) -> Search:
        search = self._searches.get((inverse, matching))
        if search is None:
            folding = Folding(partial(self.key_of, matching))
            if inverse:
                exact, by_class = matching is Matching.EXACT, self.tagging is not None
                search = SearchByCell(self.tables, None if exact else folding, by_class, self.tags)
            else:
                search = self.search_by_form(folding)
            self._searches[inverse, matching] = search
        return search
