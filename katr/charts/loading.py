"""A chart may come from a text, a file, a table of classes or katr's own folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from katr.bundled import FOLDER
from katr.charts.model import Chart
from katr.charts.notation import EMPTY, KEYWORDS, escape, split_fields, without_comments
from katr.charts.reader import ChartLine, ChartReader, chart_from_text, is_statement
from katr.errors import Diagnostic, InputError, Option, Warn, input_error
from katr.features.tags import is_gloss
from katr.files import read_bytes
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.source import Source
from katr.tables.asides import MARK_A_NOTE, is_lone_word, is_notes_heading, refuse_error_values
from katr.tables.forms import DEFECTIVE, UNKNOWN
from katr.tables.frames import AnyTable, table_source
from katr.tables.headers import (
    header_text,
    note_column,
    split_wide_table,
    uneven_row,
    used_columns,
)
from katr.tables.reader import is_workbook, only_table, table_from_text, tables_from_bytes
from katr.tables.rows import Row, Table
from katr.text.decoding import decode
from katr.text.encodings import EncodingChoice, Encodings

TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl", ".xlsx")
_LINES_SEARCHED = 100_000


def bundled() -> dict[str, Path]:
    """The charts that come with katr, by the names that `load` takes."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.chart"))}


def is_chart(name: str) -> bool:
    """Whether an argument that may be a chart or a table of forms names a chart."""
    if not os.path.isfile(name):
        return name in bundled()
    with suppress(OSError), open(name, "rb") as stream:
        has_lexeme = any(line.startswith(b"LEXEME ") for line in islice(stream, _LINES_SEARCHED))
        return name.lower().endswith(".chart") or has_lexeme
    return False


def parse(text: str, *, name: str = "<text>") -> Chart:
    """Read a chart from its text. `InputError` has the line and cause of each fault.

    Args:
        text: The chart, as in its file.
        name: What messages call it.
    """
    name = os.fspath(name)
    return chart_from_text(Source(name, text).text, name)


def load(
    path: AnyTable, *, encoding: EncodingChoice = None, limits: Limits = DEFAULT_LIMITS
) -> Chart:
    """Read a chart.

    Args:
        path: A chart file, the name of a bundled chart, or a table of classes by cells: a file, a
            list of rows as mappings, or a DataFrame.
        encoding: The name of the file's encoding, or a mapping from the file to that name.
        limits: Bounds on the size of a file.
    """
    source = table_source(path)
    if isinstance(source, Table):
        Encodings.given(encoding).settled([source])
        return _chart_from_table(source)
    name = os.fspath(source)
    file = chart_file(name)
    encoding = Encodings.given(encoding).settled((), [file]).of_source(file)
    data = read_bytes(file, limits=limits)
    if name.lower().endswith(TABLE_SUFFIXES) or is_workbook(data):
        table = only_table(tables_from_bytes(name, data, encoding, limits))
        return _chart_from_table(table)
    return chart_from_text(decode(data, name, encoding), name)


def chart_file(name: str) -> str:
    """The file that a name stands for. One that exists beats a bundled chart."""
    return name if os.path.isfile(name) else os.fspath(bundled().get(name, name))


# A spreadsheet of classes by cells is turned into the lines of a chart, for the one reader.


WORD_FORMS = "word-forms"
"""The code of a finding that the table is one for `katr chart induce`."""

_FREQUENCY = ("freq", "frequency", "typefreq", "type frequency")
_ADD_A_HEADER = "add a header such as class,sg,pl; or, if it has one, head its first column 'class'"
_INDUCE = Option("katr chart induce", "for a table of word forms, use: katr chart induce")


def pasted_table(name: str, text: str) -> Table | None:
    """The table in a text, as a spreadsheet copies it; None for a theory or for chart notation."""
    code, _ = without_comments(text)
    if re.search(r"(?m)<|[>}#]\s*=|^\s*#\s*[a-z]+\s.*\.\s*$", code):
        return None
    if any(is_statement(line.split()) for line in code.splitlines()):
        return None
    try:
        rows = table_from_text(name, code).rows
    except InputError:
        return None
    full = sum(len(row.filled) > 1 for row in rows)
    return table_from_text(name, text) if full > 1 and 2 * full > len(rows) else None


def _chart_from_table(table: Table) -> Chart:
    warnings: list[Diagnostic] = []
    lines = list(_lines(table, warnings.append))
    return ChartReader(table.name, lines, warnings).read()


def _lines(table: Table, warn: Warn) -> Iterator[ChartLine]:
    """The lines of a table. Its cells are plain text, unless a TEMPLATE row shows notation."""
    name = table.name
    header, body, is_named = split_wide_table(
        table, warn, is_gloss, _ADD_A_HEADER, is_data=_is_data
    )
    if not is_named:
        warn(Diagnostic("note", "table", f"the header is {header_text(header)}", name))
    rows = body.rows()
    classes = [row for row in rows if not _holds_statement(row)]
    label, weight, columns = _columns(name, header, classes, warn)
    refuse_error_values(
        table, body, [label, *columns, *([] if weight is None else [weight])], header
    )
    is_notation = any(row.cell(label) == "TEMPLATE" for row in rows)

    @cache
    def field(text: str) -> str:
        if text in (DEFECTIVE, UNKNOWN, f"!{EMPTY}"):
            return f"!{EMPTY}"
        return EMPTY if text in ("", EMPTY) else text if is_notation else escape(text, "-!")

    if 2 * sum(_has_whole_words(row, label, columns) for row in classes) > len(classes):
        message = "the cells seem to be whole words, so each row is a class of its own"
        warn(Diagnostic("note", WORD_FORMS, message, name, header.number, option=_INDUCE))
    yield ChartLine(header.number, ["IC", *(escape(header.cells[column]) for column in columns)])
    seen: set[str] = set()
    for row in rows:
        if _holds_statement(row):
            yield ChartLine(row.number, split_fields(" ".join(row.filled)))
            continue
        if len(row.filled) == 1 and len(row.filled[0].split()) > 1:
            message = f"{row.filled[0][:60]!r} could be a note, or a class with no exponents"
            hint = f"{MARK_A_NOTE}; if it is a class, write {EMPTY} in a cell"
            raise input_error("table", message, name, row.number, hint)
        if not row.width <= header.width <= len(row.cells):
            raise input_error("table", uneven_row(row, header.width), name, row.number)
        own = row.cells[label]
        if not own or own in seen:
            fault = f"class {own!r} has two rows" if own else "a class has no name"
            code = WORD_FORMS if own else "table"
            raise input_error(code, fault, name, row.number, option=_INDUCE)
        seen.add(own)
        first = own if own == "TEMPLATE" else escape(own)
        yield ChartLine(row.number, [first, *[field(row.cells[column]) for column in columns]])
        if weight is not None and row.cells[weight]:
            yield ChartLine(row.number, ["KEYS", first, f"FREQ={_frequency(name, row, weight)}"])


def _is_data(row: Row) -> bool:
    return _holds_statement(row) or (is_lone_word(row) and len(row.filled[0].split()) == 1)


def _holds_statement(row: Row) -> bool:
    """Whether a row is a line of chart notation other than a class, such as LEXEME."""
    first = row.filled[0]
    keyword = first.split()[0] if len(row.filled) == 1 and not first.isspace() else first
    return keyword in KEYWORDS and keyword != "TEMPLATE"


def _columns(
    name: str, header: Row, rows: list[Row], warn: Warn
) -> tuple[int, int | None, list[int]]:
    """The columns of the classes' names, of their frequencies, and of the cells."""
    places = used_columns(name, header, rows, is_gloss)
    weight = next((at for at in places if header.cells[at].casefold() in _FREQUENCY), None)
    others = [at for at in places if at != weight]
    label = next((at for at in others if header.cells[at].casefold() == "class"), others[0])
    others.remove(label)
    columns = []
    for column in others:
        if is_notes_heading(header.cells[column]):
            note_column(name, header, column, warn)
        else:
            columns.append(column)
    return label, weight, columns


def _has_whole_words(row: Row, label: int, columns: list[int]) -> bool:
    """Whether most of a row's cells have the start of its name in them."""
    word = row.cell(label).casefold()
    stem = word[: max(len(word) // 2, 2)]
    return len(word) > 1 and 2 * sum(stem in row.cell(c).casefold() for c in columns) > len(columns)


def _frequency(name: str, row: Row, column: int) -> str:
    # Thousands may be separated by any kind of space, and digits may be of full width.
    text = re.sub(r"(?<=[0-9])[ '’](?=[0-9]{3}\b)", "", normalize("NFKC", row.cells[column]))
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        fault = f"the frequency {text} could be thousands or a fraction"
        hint = "leave out a thousands separator, or add a 0 to a fraction"
        raise input_error("table", fault, name, row.number, hint)
    return text
