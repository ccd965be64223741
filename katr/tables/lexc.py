"""A lexc file that lists whole forms, as `katr generate` writes it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from katr.errors import input_error
from katr.tables.rows import Table, trimmed_table
from katr.text.characters import in_nfc

_START = re.compile(r"(?:\s++|!.*+)*+(?:Multichar_Symbols\s|LEXICON[ \t]+Root\s)")
_TOKEN = re.compile(r"!.*|;|(?:%[\s\S]|[^ \t\r\n!;%])++")
_PAIR = re.compile(r"(?s)((?:%.|[^%:])*+)(?::((?:%.|[^%:])*+))?")


def is_lexc(name: str, text: str) -> bool:
    return name.lower().endswith(".lexc") or bool(_START.match(text))


def lexc_table(name: str, text: str) -> Table:
    """The columns lemma, tags and form, under a header that is row 0. Each tag keeps its `+`."""
    rows = [(0, ["lemma", "tags", "form"])]
    for line, words in _entries(text):
        pair = _PAIR.fullmatch(words[0])
        if not pair or words[1:] != ["#", ";"]:
            hint = "only a lexc file that lists whole forms in one LEXICON can be read"
            message = "expected an entry such as 'dog+N+Pl:dogs # ;'"
            raise input_error("bad-table", message, name, line, hint)
        upper, lower = _unescaped(pair[1]), _unescaped(pair[1] if pair[2] is None else pair[2])
        rows.append((line, [*split_analysis(upper), lower]))
    return trimmed_table(name, rows)


def split_analysis(text: str) -> tuple[str, str]:
    """`dog+N+Pl` as `dog` and `+N+Pl`. The first part may end in plus signs of its own."""
    found = re.search(r"(?s)(?<=.)\+(?=[^+])", text)
    return (text[: found.start()], text[found.start() :]) if found else (text, "")


def _entries(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line and the words of each entry after the first LEXICON and its name."""
    tokens = (token for token in _TOKEN.finditer(text) if not token[0].startswith("!"))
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


def _unescaped(side: str) -> str:
    """A bare zero is nothing."""
    return in_nfc(re.sub(r"(?s)%(.)|0", r"\1", side))
