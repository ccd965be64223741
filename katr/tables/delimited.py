"""CSV and TSV, as spreadsheets, scripts and people write them."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from katr.errors import InputError, input_error
from katr.tables._packing import Splitter
from katr.tables.codec import unguard_cell
from katr.tables.rows import Table, column_letters, trimmed_table

_DELIMITERS = "\t,;|"
_SAMPLE_ROWS = 50
_MARKDOWN_RULE = re.compile(r"(?m)^[ |:]*+---[-|: ]*+$")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\t,;]*\n', re.IGNORECASE)


def delimited_table(name: str, text: str, *, guarded: bool = True) -> Table:
    """The table in normalised text. If it is `guarded`, `'-ed` stands for `-ed`."""
    first_number = 1
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text, first_number = declared[1], text[declared.end() :], 2
    else:
        lines = (line[0] for line in re.finditer(r"[^\n]+\n?", text))
        sample = list(islice((line for line in lines if line.strip()), _SAMPLE_ROWS))
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))

    if delimiter == "|":
        text = _MARKDOWN_RULE.sub("", text)

    def unclosed(number: int, column: int) -> InputError:
        message = f"the quote in column {column_letters(column)} is not closed"
        return input_error("bad-table", message, name, number)

    rows: Iterable[tuple[int, list[str]]] = Splitter(text, delimiter, first_number, unclosed)
    if guarded and "'" in text and re.search("'[-=+@\t]", text):
        rows = ((number, list(map(unguard_cell, cells))) for number, cells in rows)
    table = trimmed_table(name, rows)._replace(delimiter=delimiter)
    has_signs = delimiter == "\t" and any(sign in text for sign in "\"'\\")
    if has_signs and not declared and not _is_quoted(text):
        return table._replace(plain_tsv=text)
    return table


def verbatim(table: Table) -> Table:
    """The table with its quotes and apostrophes as letters, as in katr's own TSV and UniMorph."""
    if not table.plain_tsv:
        return table
    lines = enumerate(table.plain_tsv.split("\n"), 1)
    plain = trimmed_table(table.name, ((number, line.split("\t")) for number, line in lines))
    # Quotes were meant as quotes after all if a row is too long without them.
    if _widest(plain) > _widest(table) > 2:
        return table
    return plain._replace(delimiter="\t", is_verbatim=True)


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


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """How well `delimiter` explains the lines: whether it splits most, and how many alike."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    except csv.Error:
        widths = [line.count(delimiter) + 1 for line in lines]
    split = Counter(width for width in widths if width > 1)
    most = 2 * split.total() > len(widths)
    if delimiter == "\t" and not most:
        # In TSV, a quote that is a letter may have swallowed the lines after it.
        most = 2 * sum(line.count("\t") > 1 for line in lines) > len(lines)
    # Tabs are never punctuation, so they win even where rows leave off their empty cells.
    return most, len(lines) + 1 if most and delimiter == "\t" else max(split.values(), default=0)
