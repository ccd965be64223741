"""How wide the columns of a table are, counted in letters. A width includes the gap after it."""

from collections.abc import Iterator
from itertools import chain

from katr.formats._stencils import Gap, Ruler
from katr.formats.placing import Box, Sheet
from katr.text.columns import GAP
from katr.text.display import printable


def gaps_of(line: list[Box]) -> Iterator[Gap]:
    start = 0
    for text, span, _ in line:
        yield Gap(printable(text) if isinstance(text, str) else text, start, start := start + span)


def ruler_of(sheet: Sheet) -> Ruler:
    # Spanning labels come last, as they need only what their columns do not already give.
    lines = chain(sheet.body, reversed(sheet.head))
    return Ruler(chain.from_iterable(map(gaps_of, lines)), GAP)
