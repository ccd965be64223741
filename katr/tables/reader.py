"""Reading CSV, TSV and xlsx files as spreadsheets save them."""

from __future__ import annotations

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from katr.errors import Diagnostic, input_error
from katr.files import StrPath, read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.tables.rows import Row, column_letters
from katr.text.decoding import decode

_DELIMITERS = "\t,;|"
_SAMPLE_ROWS = 50
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\t,;]*\n', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@]")
# White space, and the invisible marks that come with text pasted from right-to-left pages.
_PADDING = " \t\n\r\xa0\u2007\u202f\u3000\u200b\ufeff\u200e\u200f\u061c" + "".join(
    map(chr, [*range(0x202A, 0x202F), *range(0x2066, 0x206A)])
)


def guard_cell(text: str) -> str:
    """`text`, made safe from a spreadsheet that would take it for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def read_rows(
    path: StrPath,
    *,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    warn: Callable[[Diagnostic], None],
) -> list[Row]:
    """The rows of a table that are not blank. They may differ in length."""
    name = os.fspath(path)
    data = read_bytes(path, limits=limits)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old or password-protected Excel file"
        raise input_error("bad-table", message, name, hint="save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from katr.tables.workbooks import sheet_rows

        rows = (
            Row(number, tuple(cell.strip(_PADDING) for cell in cells))
            for number, cells in sheet_rows(data, name, limits, warn)
        )
    else:
        rows = (
            Row(number, tuple([_cleaned(cell) for cell in cells]))
            for number, cells in _text_rows(decode(data, name, encoding=encoding, warn=warn), name)
        )
    return [row for row in rows if any(row.cells)]


def _cleaned(cell: str) -> str:
    cell = cell.strip(_PADDING)
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def _text_rows(text: str, name: str) -> Iterator[tuple[int, list[str]]]:
    if "\0" in text:
        line_number = text.count("\n", 0, text.index("\0")) + 1
        raise input_error("bad-table", "a cell holds a NUL character", name, line_number)
    number = 1
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text, number = declared[1], text[declared.end() :], 2
    else:
        sample = list(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE_ROWS))
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    # The csv module's strict mode refuses spaces after a closing quote; its lax mode lets an
    # unclosed quote swallow the rest of the file.
    gap = re.escape(delimiter)
    quoted_cell = re.compile(rf' *"((?:[^"]++|"")*+)" *(?={gap}|\n|\Z)')
    plain_cell = re.compile(rf"[^{gap}\n]*")
    start = 0
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        line = text[start:end]
        if '"' not in line:
            yield number, line.split(delimiter)
            number, start = number + 1, end + 1
            continue
        cells: list[str] = []
        end = start - 1
        while not cells or text[end : end + 1] == delimiter:
            cell = quoted_cell.match(text, end + 1)
            # Many programs write TSV with no quoting at all, so there a quote may be a letter.
            if cell and not (delimiter == "\t" and "\t" in cell[1] and "\n" in cell[1]):
                cells.append(cell[1].replace('""', '"'))
            else:
                cell = plain_cell.match(text, end + 1)
                assert cell
                if (
                    delimiter != "\t"
                    and cell[0].lstrip().startswith('"')
                    and cell[0].count('"') % 2
                ):
                    message = f"the quote in column {column_letters(len(cells))} is not closed"
                    raise input_error("bad-table", message, name, number)
                cells.append(cell[0])
            end = cell.end()
        yield number, cells
        number, start = number + text.count("\n", start, end) + 1, end + 1


def _fit(lines: Iterable[str], delimiter: str) -> tuple[bool, int]:
    """How well `delimiter` explains the lines: whether it splits most, and how many alike."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    except csv.Error:
        widths = [line.count(delimiter) + 1 for line in lines]
    split = Counter(width for width in widths if width > 1)
    most = 2 * split.total() > len(widths)
    # Tabs are never punctuation, so they win even where rows leave off their empty cells.
    return most, len(widths) + 1 if most and delimiter == "\t" else max(split.values(), default=0)
