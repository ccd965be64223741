"""CSV and TSV, as spreadsheets, scripts and people write them."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from katr.errors import input_error
from katr.tables.codec import unguard_cell
from katr.tables.rows import Table, column_letters, trimmed_table

_DELIMITERS = "\t,;|"
_SAMPLE_ROWS = 50
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\t,;]*\n', re.IGNORECASE)


def delimited_table(name: str, text: str, *, guarded: bool = True) -> Table:
    """The table in normalised text. If it is `guarded`, `'-ed` stands for `-ed`."""
    first_number = 1
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text, first_number = declared[1], text[declared.end() :], 2
    else:
        sample = list(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE_ROWS))
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    rows = _split(text, delimiter, name, first_number)
    if guarded and "'" in text:
        rows = ((number, list(map(unguard_cell, cells))) for number, cells in rows)
    table = trimmed_table(name, rows)
    if delimiter == "\t" and not declared and re.search("[\"']", text) and not _is_quoted(text):
        return table._replace(plain_tsv=text)
    return table


def verbatim(table: Table) -> Table:
    """The table with its quotes and apostrophes as letters, as in katr's own TSV and UniMorph."""
    if not table.plain_tsv:
        return table
    lines = enumerate(table.plain_tsv.split("\n"), 1)
    plain = trimmed_table(table.name, ((number, line.split("\t")) for number, line in lines))
    # Quotes were meant as quotes after all if a row is too long without them.
    return table if _widest(plain) > _widest(table) > 2 else plain


def _widest(table: Table) -> int:
    return max((len(row.cells) for row in table.rows), default=0)


def _is_quoted(tsv: str) -> bool:
    """Whether a program put the quotes there: around every cell, or around those that need them."""
    whole_cell = re.compile(r'(?<![^\t\n]) *"((?:[^"\t]++|"")*+)" *(?![^\t\n])')
    if '"' not in tsv or '"' in whole_cell.sub("", tsv):
        return False
    starts_every_line = all(
        line.lstrip().startswith('"') for line in tsv.split("\n") if line.strip()
    )
    return starts_every_line or any(re.search('[",;\n]', cell) for cell in whole_cell.findall(tsv))


def _split(text: str, delimiter: str, name: str, number: int) -> Iterator[tuple[int, list[str]]]:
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
