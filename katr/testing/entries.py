"""What a gold file expects."""

from collections.abc import Collection
from typing import NamedTuple

from katr.tables.codec import tsv_cell


class Group(NamedTuple):
    """Rows that belong together: those of a file, a named group in it, or of one lexeme.

    A row of a wide table `is_one_lexeme`, and so are the forms of a Paralex lexeme. Only the former
    has a `line`.
    """

    name: str = ""
    number: int = 0
    is_one_lexeme: bool = False
    line: int = 0


class Listing(NamedTuple):
    """A text that was `written` for a cell, and the `forms` that it is read as.

    A theory that gives the very text is right too, be it `!`, `a, b` or a form with padding.
    """

    forms: tuple[str, ...]
    written: str
    is_tsv: bool = False

    def spells(self, form: str) -> bool:
        return self.written == form or (self.is_tsv and self.written == tsv_cell(form))


class Entry(NamedTuple):
    """What a file says of one cell. If it lists and refuses no form, the cell must have none.

    If it `is_tagged`, `lexeme` and `cell` are a lemma and tags; if not, a node and a path. With
    `is_analysis`, they are the parts of `a+B+C` before and from the first `+`, and any of those
    parts may be the lemma.
    """

    lexeme: str
    cell: str
    is_tagged: bool
    listings: tuple[Listing, ...]
    refused: tuple[str, ...]
    file: str
    line: int
    group: Group = Group()
    is_analysis: bool = False

    @property
    def is_negative(self) -> bool:
        return not any(listing.forms for listing in self.listings)

    def accepted(self, given: Collection[str] = ()) -> tuple[str, ...]:
        """The forms that it lists, read in the light of those that the theory has `given`."""
        forms: list[str] = []
        for listing in self.listings:
            forms += [form for form in given if listing.spells(form)] or listing.forms
        return tuple(dict.fromkeys(forms))
