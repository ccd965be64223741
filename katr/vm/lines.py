"""How a format describes its lines to the machine's `LineWriter`.

A line is a sequence of fixed texts and fields:

    [Field(Source.NODE), " is ", Field(Source.FORM, [Swap("\\n", " ")]), "\\n"]
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from katr.results import Path
from katr.tables.codec import TSV_ESCAPES
from katr.vm._machine import Source

# In the context of a `Swap`. Bytes that UTF-8 never has are what the machine sees there.
START, END = "\xfe", "\xff"
BOUNDARY = START + END + "\0"
"""The start or the end of the text, or of one of its atoms."""


class Swap(NamedTuple):
    """Write `written` for `letter`. The other fields narrow this to a context of ASCII letters."""

    letter: str
    written: str
    after: str = ""
    """The letter before it must be one of these."""
    past: str = ""
    """A letter that `after` overlooks, however often it stands there."""
    before: Sequence[str] = ()
    """The next letter must be in the first of these, the one after it in the second, and so on."""


class Field(NamedTuple):
    """A part of a line that varies. A function as `source` is given each cell's path, once."""

    source: Source | Callable[[Path], str]
    swaps: Sequence[Swap] = ()
    """For each letter, the first that fits is used."""
    quoted_for: str = ""
    """ASCII letters, any of which puts the text in double quotes."""
    separator: str = " "
    """What stands between two atoms."""
    opening: str = ""
    """This and `closing` stand around a text that is not empty."""
    closing: str = ""
    empty: str = ""
    """What is written for an empty text."""
    empty_atom: str = ""
    """What is written for an empty atom, in at most four bytes."""


Line = Sequence[str | Field]


def swaps_of(written: Mapping[str, str]) -> list[Swap]:
    return [Swap(*pair) for pair in written.items()]


@cache
def tsv_line(*, atoms: bool) -> Line:
    """Node, path and form. It is always the same object, so that a machine keeps its writer."""
    swaps = swaps_of(TSV_ESCAPES)
    node, path, text = Source.NODE, " ".join, Source.ATOMS if atoms else Source.FORM
    return [Field(node, swaps), "\t", Field(path, swaps), "\t", Field(text, swaps), "\n"]
