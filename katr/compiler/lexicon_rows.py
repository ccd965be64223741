"""The rows of a lexicon table, turned into sentences."""

from __future__ import annotations

import re
from collections.abc import Sequence

from katr.compiler.lexicon_cells import Interpreter, Spacing
from katr.compiler.lexicon_columns import Column, Lexicon, inheriting
from katr.compiler.names import Names
from katr.compiler.reading import Reading
from katr.errors import Diagnostic, InputError, input_error
from katr.syntax.tree import Call, Sentence
from katr.tables.headers import split_table
from katr.tables.reader import TableSource, read_table
from katr.tables.rows import Row, cell_name, column_letters
from katr.text.wording import did_you_mean

_NAME_HEADINGS = ("name", "node", "lexeme", "lemma", "word")
_PARENT_HEADINGS = ("parent", "class", "inherits")
_MOST_ERRORS = 20
_PLAIN_TEXT = re.compile(r"(?i)[%#]?\s*plain text")


def read_lexicon(
    source: TableSource, reading: Reading, names: Names, interpreter: Interpreter
) -> Lexicon:
    """A sentence for each row of a table. Their offsets are row numbers."""
    warn = reading.findings.append
    table = read_table(source, encoding=reading.encoding, limits=reading.limits, warn=warn)
    file = table.name
    header, body = split_table(table, warn, is_header=lambda row: None not in _key_columns(row))
    spacing = _declared_spacing(table.rows[: table.rows.index(header)])
    name_column, parent_column = _key_columns(header)
    if name_column is None or parent_column is None:
        missing = "name" if name_column is None else "parent"
        message = f"the header has no column called {missing!r}"
        hint = "a lexicon's header is like: name,parent,root"
        raise input_error("bad-lexicon", message, file, header.number, hint)
    problems: list[Diagnostic] = []

    def report(row: Row, column: int, message: str, hint: str = "") -> None:
        message = f"{cell_name(row, column, header)}: {message}"
        problems.append(Diagnostic("error", "bad-lexicon", message, file, row.number, hint=hint))
        if len(problems) == _MOST_ERRORS:
            raise InputError(problems)

    columns: dict[int, Column] = {}
    first_columns: dict[tuple[str, ...], int] = {}
    for at, heading in enumerate(header.cells):
        if at in (name_column, parent_column) or heading[:1] in ("", "%", "#"):
            continue
        label = f"column {column_letters(at)}"
        column = columns[at] = Column(interpreter, heading, spacing, label, file, header.number)
        if not column.path:
            report(header, at, "the empty path belongs to the parent")
        elif (first := first_columns.setdefault(column.path, at)) != at:
            report(header, at, f"column {column_letters(first)} has the same path")

    width = len(header.cells)
    unheaded = [at for at, heading in enumerate(header.cells) if not heading]
    nodes = names.rules.keys()
    rows = [
        row if len(row.cells) >= width else Row(row.number, (row.cells + ("",) * width)[:width])
        for row in body
        if not row.cells[0].startswith("%")
    ]
    parents = nodes | {row.cells[name_column] for row in rows}
    calls: dict[str, tuple[Call]] = {}
    first_rows: dict[str, int] = {}
    sentences = []
    for row in rows:
        number, cells = row
        name, parent = cells[name_column], cells[parent_column]
        if not name:
            report(row, name_column, "the name is missing")
        elif name in nodes or name in names.library:
            report(row, name_column, f"{name!r} is already {names.owner(name)}", _renaming(name))
        elif (first := first_rows.setdefault(name, number)) != number:
            message = f"{name!r} is already the name of row {first}"
            report(row, name_column, message, _renaming(name))
        elif "\n" in name or "\t" in name:
            report(row, name_column, "a name cannot hold a tab or a line break")
        if not parent:
            report(row, parent_column, "the parent is missing")
        elif parent not in parents or (parent == name and name not in nodes):
            hint = did_you_mean(parent, nodes)
            report(row, parent_column, f"node {parent!r} is not defined", hint)
        if unheaded or len(cells) > width:
            for at in (*unheaded, *range(width, len(cells))):
                if cells[at]:
                    report(row, at, f"{cells[at]!r} is in a column with no heading")
        if parent not in calls:
            calls[parent] = (Call(parent, None),)
        rules = [inheriting(calls[parent], number)]
        for at, column in columns.items():
            if cell := cells[at]:
                rules.append(column.rule(cell, number))
        sentences.append(Sentence(name, tuple(rules), number))
    if problems:
        raise InputError(problems)
    return Lexicon(sentences, list(columns.values()), calls.keys())


def _declared_spacing(titles: Sequence[Row]) -> Spacing:
    is_text = any(_PLAIN_TEXT.fullmatch(cell) for row in titles for cell in row.cells)
    return "text" if is_text else None


def _renaming(name: str) -> str:
    return f"give it another name, such as {name + '2'!r}; a name is no part of the word's forms"


def _key_columns(header: Row) -> tuple[int | None, int | None]:
    headings = [cell.casefold() for cell in header.cells]
    name, parent = (
        next((headings.index(choice) for choice in choices if choice in headings), None)
        for choices in (_NAME_HEADINGS, _PARENT_HEADINGS)
    )
    return name, parent
