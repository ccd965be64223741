"""*Additions* are the lexemes that a caller asks to have added to a theory.

Every compilation needs this file, so it imports no reader of tables until there is a table.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from typing import TYPE_CHECKING, NamedTuple

from katr.arguments import strings

if TYPE_CHECKING:
    from katr.tables.frames import AnyTable
    from katr.tables.reader import TableSource


class Additions(NamedTuple):
    """Tables of lexemes, and single `lexemes` such as `VerbA root=am`.

    A table `is_unseen` if a program made it, so that its rows and columns would mean nothing to the
    user. Then messages leave them out.
    """

    tables: Sequence[TableSource]
    lexemes: Sequence[str] = ()
    is_unseen: bool = False

    def __bool__(self) -> bool:
        return bool(self.tables or self.lexemes)


def read_additions(
    lexicons: AnyTable | Iterable[AnyTable], lexemes: str | Iterable[str]
) -> Additions:
    """The additions for the API's arguments of these names."""
    specs = strings(lexemes)
    # A DataFrame refuses to be true or false.
    if lexicons is None or (isinstance(lexicons, Sized) and len(lexicons) == 0):
        return Additions((), specs)
    from katr.tables.frames import table_sources

    return Additions(table_sources(lexicons), specs)
