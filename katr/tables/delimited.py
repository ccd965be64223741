"""CSV and TSV, as spreadsheets, scripts, people and katr itself write them.

The csv module splits the rows. This file finds the delimiter, and tells a quote that encloses a
cell from one that is a letter, as it is in many scripts and transcriptions.
"""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from katr.errors import input_error
from katr.tables.codec import csv_header, csv_line, unguard_cell
from katr.tables.rows import Table, column_letters, trimmed_table
from katr.text.characters import in_nfc

_DELIMITERS = "\t,;|"
_SAMPLE_ROWS = 50
_MARKDOWN_RULE = re.compile(r"(?m)^[ |:]*+---[-|: ]*+$")
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[\t,;]*\n', re.IGNORECASE)

_OWN_HEADERS = csv_header(atoms=False).encode(), csv_header(atoms=True).encode()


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

    regular = _with_regular_quotes(name, text, delimiter, first_number) if '"' in text else text
    rows = _numbered_rows(regular, delimiter, first_number)
    if guarded and "'" in text and re.search("'[-=+@\t]", text):
        rows = ((number, list(map(unguard_cell, cells))) for number, cells in rows)
    table = trimmed_table(name, rows)._replace(delimiter=delimiter)
    has_signs = delimiter == "\t" and any(sign in text for sign in "\"'\\")
    if has_signs and not declared and not _is_quoted(text):
        return table._replace(plain_tsv=text)
    return table


def _numbered_rows(text: str, delimiter: str, first_number: int) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with the number of the line on which it starts."""
    # katr's own limit on the size of a file is the only one.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text, newline="\n"), delimiter=delimiter)
    number = first_number
    for cells in reader:
        yield number, cells
        number = first_number + reader.line_num


def _with_regular_quotes(name: str, text: str, delimiter: str, first_number: int) -> str:
    """The text with hand-typed quotes as a program would write them.

    `a, "b"` has a quoted cell, and in `"a" or "b"` the quotes are letters. The csv module would
    keep the first pair, lose some of the others, and let an unclosed quote swallow later rows.
    """
    ends = rf"{re.escape(delimiter)}\n"
    inner = '[^"]*+(?:""[^"]*+)*+'
    if delimiter == "\t":
        # Many programs write TSV with no quoting at all, so no quoted cell spans columns and rows.
        inner = r'(?:[^"\t]++|"")*+|(?:[^"\n]++|"")*+'
    quoted = rf'"(?:{inner})"'
    before = re.compile(rf'(?:[^"]*+(?<![^{ends}]){quoted}(?![^{ends}]))*+(?:[^"]*[{ends}])?')
    padded_or_plain = re.compile(rf" *({quoted}) *(?![^{ends}])|[^{ends}]*")
    parts, at = [], 0
    while (regular := before.match(text, at)) and text.find('"', regular.end()) >= 0:
        parts.append(regular[0])
        cell = padded_or_plain.match(text, regular.end())
        assert cell
        is_open = cell[0].lstrip().startswith('"') and cell[0].count('"') % 2
        if is_open and not cell[1] and delimiter != "\t":
            *_, (number, cells) = _numbered_rows("".join(parts) + "?", delimiter, first_number)
            message = f"the quote in column {column_letters(len(cells) - 1)} is not closed"
            raise input_error("bad-table", message, name, number)
        parts.append(cell[1] or csv_line([cell[0]], "", separator=delimiter))
        at = cell.end()
    return "".join(parts) + text[at:]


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


def own_csv_table(name: str, data: bytes) -> Table | None:
    """The table of `katr generate -f csv`, with its tabs and line breaks as they are.

    It is None for any other file, and where `delimited_table` would give the same.
    """
    rows = _exact_rows(data, "\r\n") if data.startswith(_OWN_HEADERS) else []
    unguarded = ((number, list(map(unguard_cell, cells))) for number, cells in rows)
    return trimmed_table(name, unguarded) if rows else None


def own_paralex_table(name: str, data: bytes) -> Table | None:
    """A table of katr's Paralex packages, read as `own_csv_table` reads its own."""
    rows = _exact_rows(data, "\n") if re.match(rb"\w+_id,[\w,]+\n", data) else []
    return trimmed_table(name, rows) if rows else None


def _exact_rows(data: bytes, ending: str) -> list[tuple[int, list[str]]]:
    """A file's rows, if katr would write them so and a cell may hold a tab or a carriage return."""
    if b"\t" not in data and not (b'"' in data and b"\r" in data):
        return []
    try:
        text = data.decode("utf-8-sig")
        rows = list(_numbered_rows(text, ",", 1))
    except (UnicodeDecodeError, csv.Error):
        return []
    if "".join(csv_line(cells, ending) for _, cells in rows) != text:
        return []
    return [(number, list(map(in_nfc, cells))) for number, cells in rows]
