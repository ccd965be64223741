"""A *spec* gives one lexeme on one line, as `Parent path=value`. It is a lexicon of one row."""

from __future__ import annotations

import re
import shlex

from katr.compiler.cell_choices import split_choices
from katr.errors import UsageError
from katr.lexicon.cells import CellInterpreter
from katr.lexicon.rows import LexiconColumn, LexiconRows, RowNames
from katr.syntax.tree import Left
from katr.text.characters import in_nfc
from katr.text.near_misses import did_you_mean

_NOT_TEXT = re.compile(r"[\0\ud800-\udfff]")
_PADDING = r"(?<=[{|])\s++|\s++(?=[|}])"
_PARENT_WITH_PATH = re.compile(r'\s*([^\s"=<]+:<[^=]*?>)(?=\s+[^<>=]*(?:<[^<>=]*>)?=)')
_SPEC_HINT = "write a class and its paths, as in 'VerbA root=am'"


def lexeme_name(spec: str) -> str:
    """The name of the node for `spec`: its `name=`, or else its first value."""
    return _split_spec(spec)[0]


def read_lexeme(spec: str, file: str, names: RowNames, interpreter: CellInterpreter) -> LexiconRows:
    """A lexicon of one row, for a spec such as `VerbC root=reg stem perfect=rēx`."""
    name, parent, values = _split_spec(spec)
    if (node := names.undefined_in(parent)) is not None:
        hint = did_you_mean(node, names) or _SPEC_HINT
        raise UsageError(f"lexeme {spec!r}: node {node!r} is not defined", hint)
    if names.owner(name):
        raise UsageError(f"lexeme {spec!r}: {name!r} is already a node", "add name=ANOTHER")
    columns: dict[Left, LexiconColumn] = {}
    cells: dict[LexiconColumn, list[str]] = {}
    for heading, cell in values:
        column = LexiconColumn(interpreter, heading, None, f"lexeme {name!r}", file, 0)
        if not column.path or columns.setdefault(column.left, column) is not column:
            raise UsageError(f"lexeme {spec!r}: {heading!r} is given twice")
        if hint := column.misspelling:
            raise UsageError(f"lexeme {spec!r}: the theory never asks for {heading!r}", hint)
        cells[column] = [cell]
    return LexiconRows([0], [name], [parent], cells)


def _split_spec(spec: str) -> tuple[str, str, list[tuple[str, str]]]:
    """The name, the parent, and each path with its value."""
    if _NOT_TEXT.search(spec):
        raise UsageError(f"lexeme {spec!r} is not valid Unicode text")
    tight = re.sub(r"\s*=\s*", "=", in_nfc(spec))
    if "|" in tight:
        tight = re.sub(r"\{[^\"=]*\}", lambda choice: re.sub(_PADDING, "", choice[0]), tight)
    if call := _PARENT_WITH_PATH.match(tight):
        # Its spaces and quotes are its own.
        tight = re.sub(r'[\s"\\]', r"\\\g<0>", call[1]) + tight[call.end() :]
    lexer = shlex.shlex(tight, posix=True)
    # An apostrophe is a letter in many languages.
    lexer.whitespace_split, lexer.quotes, lexer.commenters = True, '"', ""
    try:
        parent, *words = lexer
    except ValueError:
        raise UsageError(f"lexeme {spec!r} is incomplete", _SPEC_HINT) from None
    name, values, path = "", [], []
    for word in words:
        atom, equals, value = word.partition("=")
        path.append(atom)
        if equals and not (atom and value.strip()):
            raise UsageError(f"lexeme {spec!r}: '=' needs a path and a value", _SPEC_HINT)
        if equals:
            if path == ["name"]:
                name = value
            else:
                values.append((" ".join(path), value.strip()))
            path = []
    if path or not (values or name):
        raise UsageError(f"lexeme {spec!r} is incomplete", _SPEC_HINT)
    return name or "".join(_first_way(values[0][1]).split()), parent, values


def _first_way(value: str) -> str:
    """The text with the first alternative of each choice."""
    text = ""
    skipped: list[bool] = []  # for each open choice, whether its first alternative is over
    for at, part in enumerate(split_choices(value) or [value]):
        if at % 2 == 0:
            text += "" if any(skipped) else part
        else:
            skipped = [*skipped, False] if part == "{" else skipped[:-1] + [True] * (part == "|")
    return text
