"""Theorems, as `katr generate` writes them: `Node:<path> = value.  % form`."""

from __future__ import annotations

import re
from typing import NamedTuple

from katr.errors import Diagnostic, Warn, input_error
from katr.tables.codec import path_cell
from katr.tables.rows import Table, trimmed_table
from katr.text.characters import DATR_ESCAPES, in_nfc

_GAP = re.compile(r"(?:\s++|%.*+)*+")
_THEOREM = re.compile(
    r"(?P<node>(?:\\[\s\S]|[^\s<>%\\:]|:(?!\s*<))++):\s*<(?P<path>(?:\\[\s\S]|[^<>\\])*+)>\s*=(?!=)"
    r"(?P<value>(?:\\[\s\S]|[^\\.%<>]|\.(?![\s%]|\Z))*+)\.(?:  % (?P<comment>.*))?"
)
_PLAIN_WORD = r"(?:\\[\s\S]|[^\s\\])++"
_QUOTED_WORD = r"'((?:\\[\s\S]|[^'\\])*+)'(?!\S)"
_HEADER = 0, ["node", "path", "form", "value"]


class _Theorem(NamedTuple):
    line: int
    node: str
    path: str
    atoms: list[str]
    comment: str | None

    def form(self, is_katr: bool) -> str:
        form = "".join(self.atoms)
        if is_katr:
            form = re.sub(" +", " ", form.replace("∅", "").replace(",", " ")).strip(" ")
        return in_nfc(form)

    def agrees(self, form: str) -> bool:
        """Whether the comment is that form."""
        return re.sub("[\r\n]", " ", form).strip() == in_nfc(self.comment or "").strip()

    def row(self, form: str) -> tuple[int, list[str]]:
        return self.line, [self.node, self.path, form, " ".join(self.atoms)]


def is_theorems(name: str, text: str) -> bool:
    return name.lower().endswith(".dump") or bool(_THEOREM.match(text, _after_gap(text, 0)))


def theorem_tables(name: str, text: str, dialect: str | None, warn: Warn) -> list[Table]:
    """The columns node, path, form and value, under a header that is row 0.

    In katr's own files each comment is the form. Any that is not goes to a second table, so that
    a change to either the value or the comment is noticed.
    """
    theorems = _theorems(name, text, dialect)
    is_katr = dialect == "katr" if dialect else all(t.agrees(t.form(True)) for t in theorems)
    forms = [theorem.form(is_katr) for theorem in theorems]
    pairs = list(zip(theorems, forms, strict=True))
    tables = [trimmed_table(name, [_HEADER, *(theorem.row(form) for theorem, form in pairs)])]
    is_own = all(theorem.comment is not None or not form for theorem, form in pairs)
    if odd := [theorem for theorem, form in pairs if is_own and not theorem.agrees(form)]:
        message = "the comment is not the form of the value, so both are read"
        hint = "correct one of them, or delete the comment"
        warn(Diagnostic("warning", "table", message, name, odd[0].line, hint=hint))
        rows = (theorem.row(in_nfc(theorem.comment or "").strip()) for theorem in odd)
        tables.append(trimmed_table(name, [_HEADER, *rows]))
    return tables


def _theorems(name: str, text: str, dialect: str | None) -> list[_Theorem]:
    word = re.compile(f"{_QUOTED_WORD}|{_PLAIN_WORD}" if dialect == "datr" else _PLAIN_WORD)

    controls = {} if dialect == "katr" else DATR_ESCAPES

    def unescaped(text: str) -> str:
        return in_nfc(re.sub(r"(?s)\\(.)", lambda found: controls.get(found[1], found[1]), text))

    def atoms(words: str) -> list[str]:
        return [unescaped(found[found.lastindex or 0]) for found in word.finditer(words)]

    theorems = []
    line, start, end = 1, 0, 0
    while (next_start := _after_gap(text, end)) < len(text):
        line, start = line + text.count("\n", start, next_start), next_start
        found = _THEOREM.match(text, start)
        if not found:
            message = "expected a theorem such as 'Dog:<plural> = dog s.'"
            raise input_error("bad-table", message, name, line)
        node, path = unescaped(found["node"]), path_cell(atoms(found["path"]))
        theorems.append(_Theorem(line, node, path, atoms(found["value"]), found["comment"]))
        end = found.end()
    return theorems


def _after_gap(text: str, start: int) -> int:
    """The place after any white space and comments."""
    gap = _GAP.match(text, start)
    return gap.end() if gap else start
