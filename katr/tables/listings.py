"""A *listing* is a file of forms that is no table, and that `katr generate` writes.

It has theorems, as `Dog:<pl> = dog s.  % dogs`, or lexc entries, as `dog+N+Pl:dogs # ;`. Both are
read into tables, so that the rest of katr need not know of them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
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
_THEOREM_HEADER = 0, ["node", "path", "form", "value"]

_LEXC_START = re.compile(r"(?:\s++|!.*+)*+(?:Multichar_Symbols\s|LEXICON[ \t]+Root\s)")
_LEXC_TOKEN = re.compile(r"!.*|;|(?:%[\s\S]|[^ \t\r\n!;%])++")
_LEXC_PAIR = re.compile(r"(?s)((?:%.|[^%:])*+)(?::((?:%.|[^%:])*+))?")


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
    tables = [
        trimmed_table(name, [_THEOREM_HEADER, *(theorem.row(form) for theorem, form in pairs)])
    ]
    is_own = all(theorem.comment is not None or not form for theorem, form in pairs)
    if odd := [theorem for theorem, form in pairs if is_own and not theorem.agrees(form)]:
        message = "the comment is not the form of the value, so both are read"
        hint = "correct one of them, or delete the comment"
        warn(Diagnostic("warning", "table", message, name, odd[0].line, hint=hint))
        rows = (theorem.row(in_nfc(theorem.comment or "").strip()) for theorem in odd)
        tables.append(trimmed_table(name, [_THEOREM_HEADER, *rows]))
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


def is_lexc(name: str, text: str) -> bool:
    return name.lower().endswith(".lexc") or bool(_LEXC_START.match(text))


def lexc_table(name: str, text: str) -> Table:
    """The columns lemma, tags and form, under a header that is row 0. Each tag keeps its `+`."""
    rows = [(0, ["lemma", "tags", "form"])]
    for line, words in _lexc_entries(text):
        pair = _LEXC_PAIR.fullmatch(words[0])
        if not pair or words[1:] != ["#", ";"]:
            hint = "only a lexc file that lists whole forms in one LEXICON can be read"
            message = "expected an entry such as 'dog+N+Pl:dogs # ;'"
            raise input_error("bad-table", message, name, line, hint)
        upper, lower = _lexc_text(pair[1]), _lexc_text(pair[1] if pair[2] is None else pair[2])
        rows.append((line, [*split_analysis(upper), lower]))
    return trimmed_table(name, rows)


def split_analysis(text: str) -> tuple[str, str]:
    """`dog+N+Pl` as `dog` and `+N+Pl`. The first part may end in plus signs of its own."""
    found = re.search(r"(?s)(?<=.)\+(?=[^+])", text)
    return (text[: found.start()], text[found.start() :]) if found else (text, "")


def _lexc_entries(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line and the words of each entry after the first LEXICON and its name."""
    tokens = (token for token in _LEXC_TOKEN.finditer(text) if not token[0].startswith("!"))
    next((token for token in tokens if token[0] == "LEXICON"), None)
    next(tokens, None)
    words: list[str] = []
    line, counted = 1, 0
    for token in tokens:
        if not words:
            line, counted = line + text.count("\n", counted, token.start()), token.start()
        words.append(token[0])
        if token[0] == ";":
            yield line, words
            words = []
    if words:
        yield line, words


def _lexc_text(side: str) -> str:
    """What one side of an entry stands for. A bare zero is nothing."""
    return in_nfc(re.sub(r"(?s)%(.)|0", r"\1", side))
