"""The header of a table, below any titles, and the columns that it heads.

The header is the row that names what the reader needs, or else the first that is as wide as the
table. A row that is like the rows below it is data, and never a header.

A *wide* table has a lexeme or a class on each row, and a column for each cell. Its headings may be
any words, so most of this file is about telling its header from its data.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from katr.errors import Diagnostic, InputError, Option, Warn, input_error
from katr.features.tags import is_gloss
from katr.tables._packing import PackedRows
from katr.tables.asides import data_rows, is_lone_word, is_marked, is_row_numbers, note_left_out
from katr.tables.rows import Row, Table, column_letters, first_column
from katr.text.characters import without_marks
from katr.text.wording import counted, some_of

NO_HEADER = "no-header"
"""The code of the error for a table whose first row is data."""
TOP_ROWS = 50
"""The header is among so many rows."""
LEXEME_HEADINGS = ("lexeme", "lemma", "node")
WORD_HEADINGS = ("word", "headword", "name", "noun", "verb", "adjective")
"""Words that head the lexemes' column, but may as well head a column of forms."""
_CLASS_HEADINGS = ("class", "ic", "conj")

# On a scale from 0 to 1, how alike unrelated words are, and how alike most forms of one word are.
_UNRELATED, _RELATED = 0.25, 0.45
_MOST_WIDE_TITLES = 3

IsCell = Callable[[str], bool]

ONE_COLUMN = "one-column"
"""The code of the error for a table that is only a list."""


def find_header(rows: Sequence[Row], is_header: Callable[[Row], bool] | None = None) -> int:
    """The place of the first row that `is_header` accepts, or else of the first wide one."""
    top = rows[:TOP_ROWS]
    filled = [0 if _is_remark(row) else len(row.filled) for row in top]
    accepted = [at for at, row in enumerate(top) if is_header and is_header(row)]
    wide = [at for at, count in enumerate(filled) if 2 * count > max(filled)]
    return (accepted or wide or [0])[0]


def note_titles(name: str, titles: Sequence[Row], warn: Warn) -> None:
    """A title of one cell is no surprise, but one of several may be."""
    for row in titles:
        if len(row.filled) > 1 and not _is_remark(row):
            note_left_out(name, row, "a title", warn)


def data_above_header(name: str, row: Row, header: Row) -> InputError:
    message = f"this row is like the table's rows, but stands above the header, row {header.number}"
    hint = "move the header to the top; if this is a title, put % and a space before it"
    return input_error("table", message, name, row.number, hint)


def refuse_second_header(name: str, header: Row, rows: Sequence[Row], is_cell: IsCell) -> None:
    """Tables that were put one below the other may have their columns in different orders."""
    headings = {heading.casefold() for heading in header.cells} | {""}
    for before, row in pairwise([header, *rows]):
        is_same = row.cells[0].casefold() in headings and headings == {
            "",
            *map(str.casefold, row.cells),
        }
        is_apart = row.number > before.number + 1 and len(row.filled) > 2
        if is_same or (is_apart and _heads_lexemes(row) and all(map(is_cell, row.filled[1:]))):
            message = f"this row is like a header, but is not the same as row {header.number}"
            hint = "give each table a file or a sheet of its own"
            raise input_error("table", message, name, row.number, hint)


def named_header(rows: Sequence[Row], is_cell: IsCell = is_gloss) -> Row | None:
    """The row of a wide table that names its cells or its lexemes' column, if one does."""
    full = _full_rows(rows)
    return _named_among(_heads(full, is_cell), full, is_cell)


def starts_with_a_word(rows: Sequence[Row]) -> bool:
    """Whether the first row of several cells has the forms of one word, as the others do."""
    full = _full_rows(rows)
    return len(full) > 1 and _has_like_forms(full[0], full[1:])


def names_cells(row: Row, rows: Sequence[Row], is_cell: IsCell) -> bool:
    """Whether most of a row's texts are cells, and neither a word's forms nor a column's values."""
    word, others = row.cell(first_column(rows)), row.filled[1:]
    if any(word in text.split() for text in others) and not _heads_lexemes(row):
        return False
    below = [other for other in rows if other.cells != row.cells]
    cells = (
        is_cell(text) and all(other.cell(at) != text for other in below)
        for at, text in enumerate(row.cells)
        if text
    )
    return 2 * sum(cells) > len(others)


class WideTable(NamedTuple):
    """A wide table's header and data. The header `is_named` if it names cells or the lexemes."""

    header: Row
    body: PackedRows[Row]
    is_named: bool


def split_wide_table(
    table: Table,
    warn: Warn,
    is_cell: IsCell,
    hint: str,
    option: Option | None = None,
    *,
    has_header: bool = False,
    is_data: Callable[[Row], bool] = is_lone_word,
) -> WideTable:
    """Find the header of a wide table, and the rows of data below it.

    `hint` and `option` tell how to mend a table that seems to lack a header. That is no error if
    the user says that it `has_header`.
    """
    top = table.top(TOP_ROWS)
    full = _full_rows(top)
    if not full:
        message = "there is no table with two or more columns"
        needs = "it needs a column of names and one for each cell, under a row such as lemma,sg,pl"
        raise input_error(ONE_COLUMN, message, table.name, 0, needs)
    heads = _heads(full, is_cell)
    if not heads and not has_header:
        start = ", ".join(full[0].filled[:4])
        message = f"the table seems to have no header, as {start!r} is like the other rows"
        raise input_error(NO_HEADER, message, table.name, full[0].number, hint, option)
    named = _named_among(heads, full, is_cell)
    stacked = (joined for row in reversed(heads) if (joined := _with_row_above(row, full)) != row)
    header = (
        next(stacked, None)
        or named
        or _header_by_place(table.name, heads, full, has_header=has_header)
    )
    at = [row.number for row in top].index(header.number)
    if header == top[at]:
        note_titles(table.name, top[:at], warn)
    body = data_rows(table, at + 1, top[at], warn, is_data)
    refuse_second_header(table.name, header, body.rows(), is_cell)
    for row in body.rows():
        counts = (row.cells[0].count(sign) for sign in "\t,;|")
        if len(row.cells) == 1 and len(header.cells) - 1 in counts:
            message = "this row separates its cells with another sign than the header does"
            raise input_error("table", message, table.name, row.number)
    return WideTable(header, body, is_named=named is not None)


def used_columns(name: str, header: Row, rows: list[Row], is_cell: IsCell) -> list[int]:
    """The columns that have a heading. The first may lack one, but no other that has a text."""
    used = [
        at
        for at in range(max(row.width for row in (header, *rows)))
        if header.cell(at) or any(row.cell(at) for row in rows)
    ]
    for at in used[1:]:
        if not header.cell(at):
            row = next(row for row in rows if row.cell(at))
            message = f"column {column_letters(at)} has {row.cell(at)!r}, but no heading"
            hint = f"name its cell in row {header.number}, or head it with % if it holds notes"
            hint += "; a text with a comma needs quotes" * (at >= len(header.cells))
            raise input_error("table", message, name, row.number, hint)
    headings = [header.cell(at) for at in used if not is_marked(header.cell(at))]
    if twice := next((text for text in headings if headings.count(text) > 1), None):
        hint = "if the header has two rows, write both parts in one cell, as in 'sg nom'"
        raise input_error("table", f"column {twice!r} is named twice", name, header.number, hint)
    first, *others = used
    is_index = not header.cell(first) and is_row_numbers(row.cell(first) for row in rows)
    return others if is_index and len(others) > 1 and not is_cell(header.cell(others[0])) else used


def note_column(name: str, header: Row, column: int, warn: Warn) -> None:
    """Say that a column of notes is left out, unless its heading asks for that."""
    if not is_marked(heading := header.cells[column]):
        message, hint = f"column {heading!r} is left out", "if it holds forms, give it another name"
        warn(Diagnostic("note", "table", message, name, header.number, hint=hint))


def header_text(header: Row) -> str:
    """The header for a summary, so that the user sees if a row of data was taken for it."""
    return f"{some_of(header.filled, 4)}{f' (row {header.number})' if header.number else ''}"


def uneven_row(row: Row, width: int) -> str:
    """The message for a row that is shorter or longer than its header."""
    cells = max(row.width, min(len(row.cells), width))
    return f"this row has {counted(cells, 'cell')} for {counted(width, 'column')}"


def _header_by_place(name: str, heads: list[Row], full: list[Row], *, has_header: bool) -> Row:
    """The header among `heads` if none of them names anything: the first that is no title."""
    left = first_column(full)
    for upper, lower in pairwise(heads):
        is_narrower = _count_after(left, upper) < _count_after(left, lower)
        is_apart = lower.number > upper.number + 1
        if is_narrower and is_apart:
            continue
        # Below a header, a row that is unlike the others may be a header too, or an irregular word.
        below = [row for row in full if row.number > lower.number]
        if not has_header and (is_narrower or is_apart or _are_mostly_words(below)):
            message = f"either this row or row {lower.number} could be the header"
            hint = "put % and a space before a title, or head the first column 'name'"
            raise input_error("table", message, name, upper.number, hint)
        return upper
    return heads[-1] if heads else full[0]


def _count_after(column: int, row: Row) -> int:
    return sum(map(bool, row.cells[column + 1 :]))


def _is_remark(row: Row) -> bool:
    first = row.filled[0]
    return is_marked(first) and first.lstrip("%#")[:1].isspace()


def _full_rows(rows: Sequence[Row]) -> list[Row]:
    """The top rows of several cells. A header of two columns may have one, and an empty corner."""
    top = [row for row in rows[:TOP_ROWS] if not _is_remark(row)]
    full = [row for row in top if len(row.filled) > 1]
    if not full or any(len(row.filled) > 2 for row in full):
        return full
    return [row for row in top if row.width > first_column(full) + 1]


def _heads(full: list[Row], is_cell: IsCell) -> list[Row]:
    """The rows that could be the header: those before the first that is plainly data."""
    heads: list[Row] = []
    left = first_column(full) if full else 0
    widest = max((len(row.filled) for row in full), default=0)
    for row in full:
        others = [other for other in full if other.cells != row.cells]
        has_corner = not row.cell(left) and all(other.cell(left) for other in others[1:])
        if not (has_corner or names_cells(row, full, is_cell)):
            is_data = _has_like_forms(row, others)
            if is_data or (not _heads_lexemes(row) and _recurs(row, others)):
                break
        heads.append(row)
        if sum(len(head.filled) == widest for head in heads) > _MOST_WIDE_TITLES:
            break
    return heads


def _heads_lexemes(row: Row) -> bool:
    headings = [cell.casefold() for cell in row.filled]
    is_first = headings[0] in (*WORD_HEADINGS, *_CLASS_HEADINGS)
    return is_first or not set(headings).isdisjoint(LEXEME_HEADINGS)


def _named_among(heads: list[Row], full: Sequence[Row], is_cell: IsCell) -> Row | None:
    named = [row for row in heads if _heads_lexemes(row) or names_cells(row, full, is_cell)]
    return max(named, key=lambda row: len(row.filled), default=None)


def _are_mostly_words(rows: list[Row]) -> bool:
    return 2 * sum(_has_like_forms(row, rows) for row in rows) > len(rows)


def _recurs(row: Row, others: Sequence[Row]) -> bool:
    """Whether half of a row's texts stand in their columns again, as exponents and tags do."""
    found = [any(o.cell(at) == text for o in others) for at, text in enumerate(row.cells) if text]
    return 2 * sum(found[1:]) >= max(len(found) - 1, 1)


def _has_like_forms(row: Row, others: Sequence[Row]) -> bool:
    """Whether a row's texts are forms of one word, by the measure of the other rows."""
    from rapidfuzz.distance.Indel import normalized_similarity as similarity

    def likeness(texts: list[str]) -> float:
        first, *rest = texts
        return max(similarity(first, text) for text in rest)

    def bare(texts: list[str]) -> list[str]:
        """A lemma often lacks the accents of its forms."""
        return [without_marks(text.casefold()) for text in texts]

    def signs(*texts: str) -> set[str]:
        return set(re.findall(r"[\d_.;+<]", "".join(texts)))

    first, *rest = row.filled
    usual = signs(first, *(text for other in others for text in other.cells))
    if 2 * sum(bool(signs(text) - usual) for text in rest) > len(rest):
        return False
    # The words may be named by glosses, and then only their forms are alike.
    for start in (0, 1):
        own, *rows = (bare(line.filled[start:]) for line in (row, *others))
        scores = [likeness(texts) for texts in rows if len(texts) > 1]
        if len(own) > 1 and scores and (typical := median(scores)) >= _RELATED:
            # Headings such as `Genitiv` and `Dativ` are alike too, but only in their ends.
            is_like = _starts_alike(own) or 2 * sum(map(_starts_alike, rows)) <= len(rows)
            is_like &= likeness(own) >= (typical + _UNRELATED) / 2
            return is_like or _ends_alike(row, others)
    return False


def _starts_alike(texts: list[str]) -> bool:
    """Whether the start of the first text starts another too, or follows a prefix there."""
    return any(text[:1] == texts[0][:1] or texts[0][:3] in text for text in texts[1:])


def _ends_alike(row: Row, others: Sequence[Row]) -> bool:
    """Whether a row has the endings of its columns, as `good, better, best` does."""
    shared = [
        3 * sum(other.cell(at)[-2:] == text[-2:] for other in others) > len(others)
        for at, text in enumerate(row.cells)
        if text
    ]
    return 2 * sum(shared[1:]) > max(len(shared) - 1, 2)


def stacked_heading(texts: Iterable[str]) -> str:
    """The heading of a column under a header of several rows: `sg nom` for `sg` above `nom`."""
    return " ".join(dict.fromkeys(filter(None, texts)))


def _with_row_above(header: Row, rows: Sequence[Row]) -> Row:
    """Join a header of two rows. In CSV, `sg` stands above only the first of its columns."""
    above = next((row for row in rows if row.number == header.number - 1), None)
    left = first_column(rows)
    columns = [at for at in range(left + 1, header.width) if header.cell(at)]

    def tells_them_apart(row: Row) -> bool:
        return len({row.cell(at) for at in columns} - {""}) == len(columns)

    if not above or tells_them_apart(header) or tells_them_apart(above):
        return header
    if above.cell(left) and header.cell(left):
        return header
    headings, group = [], ""
    for at, heading in enumerate(header.cells):
        group = above.cell(at) or (group if heading and at > left + 1 else "")
        headings.append(stacked_heading([group, heading]))
    return _with_row_above(Row(above.number, tuple(headings)), rows)._replace(number=header.number)
