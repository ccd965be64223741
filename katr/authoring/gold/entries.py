"""What a gold file expects."""

from typing import NamedTuple


class Entry(NamedTuple):
    """What a file says of one cell. With no `accepted` or `refused` forms, it must have none.

    If it `is_tagged`, `lexeme` and `cell` are a lemma and tags; if not, a node and a path.
    `written` are a table's cells untouched: a form that katr writes just so is right too.
    """

    lexeme: str
    cell: str
    is_tagged: bool
    accepted: tuple[str, ...]
    refused: tuple[str, ...]
    file: str
    line: int
    written: tuple[str, ...] = ()
