"""Lexemes given as rows of a table, or as `Parent path=value`, turned into sentences."""

from __future__ import annotations

import os
import re
import shlex
import unicodedata
from collections.abc import Callable, Collection
from typing import NamedTuple

from katr.errors import Diagnostic, InputError, UsageError, input_error
from katr.files import StrPath
from katr.limits import DEFAULT_LIMITS, Limits
from katr.syntax.tree import Call, Element, Left, Quoted, Rule, Sentence
from katr.tables.headers import split_table
from katr.tables.reader import read_table
from katr.tables.rows import Row, cell_name, column_letters
from katr.text.characters import in_nfc
from katr.text.wording import did_you_mean

_NAME_HEADINGS = ("name", "node", "lexeme", "lemma", "word")
_PARENT_HEADINGS = ("parent", "class", "inherits")
_MOST_ERRORS = 20
_EMPTY_PATH = Left(())
_SPEC_HINT = "write a class and its paths, as in 'VerbA root=am'"


class Vocabulary(NamedTuple):
    """What a theory tells the reader of its lexicons."""

    nodes: Collection[str]
    segments: Collection[str]
    """The atoms that words are spelt with, which leaves out features such as `past`."""
    atoms: Collection[str]
    """The atoms of its paths."""


class _Interpreter:
    """Reads headings and cells in the terms of one theory."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._atoms = set(vocabulary.atoms)
        self._by_folded = {atom.casefold(): atom for atom in sorted(self._atoms)}
        self._segments = set(vocabulary.segments)
        self._has_letters = any(len(s) == 1 and s.isalpha() for s in self._segments)
        longer = sorted((s for s in self._segments if len(s) > 1), key=len, reverse=True)
        self._find_segments = re.compile("|".join([*map(re.escape, longer), "."])).findall
        self._quoted = _QuotedAtoms()

    def path(self, heading: str) -> tuple[str, ...]:
        atoms: list[str] = []
        for word in heading.removeprefix("<").removesuffix(">").split():
            known = [self._known(part) for part in re.split("[_.-]", word)]
            if whole := self._known(word):
                atoms.append(whole)
            else:
                atoms += filter(None, known) if all(known) else [word.lower()]
        return tuple(atoms)

    def _known(self, word: str) -> str | None:
        return word if word in self._atoms else self._by_folded.get(word.casefold())

    def unknown(self, path: tuple[str, ...]) -> str:
        """A hint, if `path` has what looks like a misspelling of one of the theory's atoms."""
        strangers = (atom for atom in path if atom not in self._atoms)
        return next(filter(None, (did_you_mean(atom, self._atoms) for atom in strangers)), "")

    def value(self, cell: str) -> tuple[Quoted, ...] | None:
        if cell == "!":
            return None
        atoms = cell.split()
        if len(atoms) == 1 and self._has_letters and cell not in self._atoms:
            atoms = self._find_segments(cell)
            if not cell.isalpha():
                atoms = self._with_marks_attached(atoms)
        return tuple(map(self._quoted.__getitem__, atoms))

    def _with_marks_attached(self, pieces: list[str]) -> list[str]:
        atoms = pieces[:1]
        for piece in pieces[1:]:
            if unicodedata.category(piece[0])[0] == "M" and piece not in self._segments:
                atoms[-1] += piece
            else:
                atoms.append(piece)
        return atoms


class _QuotedAtoms(dict[str, Quoted]):
    """One object for each atom, however many rows have it."""

    def __missing__(self, text: str) -> Quoted:
        atom = self[text] = Quoted(text)
        return atom


def read_lexicon(
    path: StrPath,
    vocabulary: Vocabulary,
    *,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    warn: Callable[[Diagnostic], None],
) -> list[Sentence]:
    """A sentence for each row of a table. Their offsets are row numbers."""
    file = os.fspath(path)
    table = read_table(path, encoding=encoding, limits=limits, warn=warn)
    header, rows = split_table(table, warn, is_header=lambda row: None not in _key_columns(row))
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

    interpreter = _Interpreter(vocabulary)
    columns: dict[Left, int] = {}
    for column, heading in enumerate(header.cells):
        if column in (name_column, parent_column) or heading[:1] in ("", "%", "#"):
            continue
        atoms = interpreter.path(heading)
        if not atoms:
            report(header, column, "the empty path belongs to the parent")
        elif (first := columns.setdefault(_left(atoms), column)) != column:
            report(header, column, f"column {column_letters(first)} has the same path")
        elif hint := interpreter.unknown(atoms):
            message = f"the theory never asks for {heading!r} (column {column_letters(column)})"
            warn(Diagnostic("warning", "unused-column", message, file, header.number, hint=hint))

    width = len(header.cells)
    unheaded = [column for column, heading in enumerate(header.cells) if not heading]
    nodes = set(vocabulary.nodes)
    rows = [
        row if len(row.cells) >= width else Row(row.number, (row.cells + ("",) * width)[:width])
        for row in rows
        if not row.cells[0].startswith("%")
    ]
    parents = nodes.union(row.cells[name_column] for row in rows)
    calls: dict[str, tuple[Call]] = {}
    first_rows: dict[str, int] = {}
    sentences = []
    for row in rows:
        number, cells = row
        name, parent = cells[name_column], cells[parent_column]
        if not name:
            report(row, name_column, "the name is missing")
        elif name in nodes:
            report(row, name_column, f"{name!r} is already a node of the theory")
        elif (first := first_rows.setdefault(name, number)) != number:
            report(row, name_column, f"{name!r} is already the name of row {first}")
        elif "\n" in name or "\t" in name:
            report(row, name_column, "a name cannot hold a tab or a line break")
        if not parent:
            report(row, parent_column, "the parent is missing")
        elif parent not in parents or (parent == name and name not in nodes):
            hint = did_you_mean(parent, nodes)
            report(row, parent_column, f"node {parent!r} is not defined", hint)
        if unheaded or len(cells) > width:
            for column in (*unheaded, *range(width, len(cells))):
                if cells[column]:
                    report(row, column, f"{cells[column]!r} is in a column with no heading")
        if parent not in calls:
            calls[parent] = (Call(parent, None),)
        rules = [Rule(_EMPTY_PATH, "==", calls[parent], number)]
        for left, column in columns.items():
            if cell := cells[column]:
                rules.append(Rule(left, "==", interpreter.value(cell), number))
        sentences.append(Sentence(name, tuple(rules), number))
    if problems:
        raise InputError(problems)
    return sentences


def _key_columns(header: Row) -> tuple[int | None, int | None]:
    headings = [cell.casefold() for cell in header.cells]
    name, parent = (
        next((headings.index(choice) for choice in choices if choice in headings), None)
        for choices in (_NAME_HEADINGS, _PARENT_HEADINGS)
    )
    return name, parent


def _left(path: tuple[str, ...]) -> Left:
    return Left(tuple(map(Element, path)))


def lexeme_name(spec: str) -> str:
    """The name of the node for `spec`: its `name=`, or else its first value."""
    return _split_spec(spec)[0]


def parse_lexeme(spec: str, vocabulary: Vocabulary) -> Sentence:
    """The sentence for a spec such as `VerbC root=reg stem perfect=rēx`."""
    name, parent, values = _split_spec(spec)
    if parent not in vocabulary.nodes:
        hint = did_you_mean(parent, vocabulary.nodes) or _SPEC_HINT
        raise UsageError(f"lexeme {spec!r}: node {parent!r} is not defined; {hint}")
    if name in vocabulary.nodes:
        raise UsageError(f"lexeme {spec!r}: {name!r} is already a node; add name=ANOTHER")
    interpreter = _Interpreter(vocabulary)
    rules: dict[tuple[str, ...], Rule] = {(): Rule(_EMPTY_PATH, "==", (Call(parent, None),))}
    for heading, cell in values:
        path = interpreter.path(heading)
        if path in rules:
            raise UsageError(f"lexeme {spec!r}: {heading!r} is given twice")
        if hint := interpreter.unknown(path):
            raise UsageError(f"lexeme {spec!r}: the theory never asks for {heading!r}; {hint}")
        rules[path] = Rule(_left(path), "==", interpreter.value(cell))
    return Sentence(name, tuple(rules.values()))


def _split_spec(spec: str) -> tuple[str, str, list[tuple[str, str]]]:
    """The name, the parent, and each path with its value."""
    lexer = shlex.shlex(re.sub(r"\s*=\s*", "=", in_nfc(spec)), posix=True)
    # An apostrophe is a letter in many languages.
    lexer.whitespace_split, lexer.quotes, lexer.commenters = True, '"', ""
    try:
        parent, *words = lexer
    except ValueError:
        raise UsageError(f"lexeme {spec!r} is incomplete; {_SPEC_HINT}") from None
    name, values, path = "", [], []
    for word in words:
        atom, equals, value = word.partition("=")
        path.append(atom)
        if equals and not (atom and value.strip()):
            raise UsageError(f"lexeme {spec!r}: '=' needs a path and a value; {_SPEC_HINT}")
        if equals:
            if path == ["name"]:
                name = value
            else:
                values.append((" ".join(path), value.strip()))
            path = []
    if path or not (values or name):
        raise UsageError(f"lexeme {spec!r} is incomplete; {_SPEC_HINT}")
    return name or "".join(values[0][1].split()), parent, values
