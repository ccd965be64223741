"""Paradigms as Markdown with pipe tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from katr.formats.grids import Grid, sheet
from katr.text.columns import column_widths, padded
from katr.text.display import printable

if TYPE_CHECKING:
    from katr.formats.request import Request

_MARKUP = re.compile(r"[\\`*_{}\[\]<>|~&#$^@:]")


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def write_markdown(request: Request, stream: BinaryIO) -> None:
    for number, paradigm in enumerate(request.paradigms()):
        lines = [""] * (number > 0) + [f"## {_text(paradigm.lexeme)}"]
        for grid in paradigm.grids:
            lines += ["", f"### {_text(' '.join(grid.title))}", ""] if grid.title else [""]
            lines += _table(grid)
        stream.write(("\n".join(lines) + "\n").encode())


def _table(grid: Grid) -> Iterator[str]:
    # Markdown has one header line and no spans, so each column's labels are joined.
    joined = tuple((" ".join(labels) or "form",) for labels in grid.columns)
    table = sheet(grid._replace(column_names=("",), columns=joined))
    header = list(grid.row_names)
    for box in table.head[0][table.stubs :]:
        header += [box.text] + [""] * (box.span - 1)
    rows = [list(map(_text, header)), *([_text(box.text) for box in line] for line in table.body)]
    widths = [max(3, width) for width in column_widths(rows)]
    rows.insert(1, ["-" * width for width in widths])
    for row in rows:
        yield f"| {' | '.join(padded(row, widths))} |"
