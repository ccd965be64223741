"""People type and read queries and paths as text. That needs no parser, so a query starts fast."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from katr.errors import UsageError
from katr.syntax.items import Dialect
from katr.syntax.words import Mistake, read_name, split_words
from katr.text.characters import BIDI, DATR_ESCAPES, in_nfc

if TYPE_CHECKING:
    from katr.syntax.tree import ShowPath

_HINT = "write Node:<a b> or Node a b"


_SPECIAL = rf'[\s<>"“”%\\{BIDI}]|\.\Z|\A\$(?=.)|\A=|\A#(?=[A-Za-z])|(?<=[A-Z]):|\A:'
_SPECIALS = {"katr": rf"{_SPECIAL}|[{{}}]|(?<=/)\*|\A!\Z", "datr": rf"{_SPECIAL}|\A'"}

# What stands for a control character after a backslash.
CONTROL_LETTERS = {
    "katr": {},
    "datr": {meaning: letter for letter, meaning in DATR_ESCAPES.items()},
}


def atom_text(atom: str, dialect: Dialect) -> str:
    if atom.isalnum():
        return atom

    def escaped(sign: re.Match[str]) -> str:
        # A mark after the letter that stands for a control character would compose with it.
        letters = CONTROL_LETTERS[dialect] if atom[sign.end() : sign.end() + 1].isascii() else {}
        return "\\" + letters.get(sign[0], sign[0])

    return re.sub(_SPECIALS[dialect], escaped, atom) or "''"


def path_text(path: Iterable[str], dialect: Dialect) -> str:
    return f"<{' '.join(atom_text(atom, dialect) for atom in path)}>"


def query_text(node: str, path: Iterable[str], dialect: Dialect) -> str:
    return f"{atom_text(node, dialect)}:{path_text(path, dialect)}"


def parse_query(text: str, dialect: Dialect) -> tuple[str, tuple[str, ...]]:
    found = re.fullmatch(r"(?s)((?:\\.|[^\s:<>\\])++)\s*+:?(.*)", in_nfc(text).strip().strip(BIDI))
    if not found:
        raise UsageError(f"the query '{text}' names no node", _HINT)
    name = found[1].strip(BIDI) or found[1]
    # A name in a query is never quoted, so a quote at its start is a letter.
    return read_name(name, "katr" if name[0] == "'" else dialect), parse_path(found[2], dialect)


def parse_path(text: str, dialect: Dialect) -> tuple[str, ...]:
    plain = text.strip().removeprefix("<").removesuffix(">")
    # Most paths are only letters and digits; compiling the full patterns takes a while.
    if "".join(plain.split()).isalnum() and text.count("<") == text.count(">"):
        return tuple(in_nfc(plain).split())
    try:
        words = split_words(in_nfc(text), dialect, r"[<>]|\.(?=\s|\Z)")
    except Mistake as mistake:
        raise UsageError(f"cannot read the path '{text}': {mistake}", mistake.hint) from None
    if words[:1] == ["<"]:
        while words[-1] in (".", "?"):
            words.pop()
        words = words[1:-1] if words[-1] == ">" else words
    if {"<", ">", "."} & set(words):
        raise UsageError(f"cannot read the path '{text.strip()}'", _HINT)
    return tuple(read_name(word, dialect) for word in words)


def parse_show(text: str, dialect: Dialect) -> tuple[ShowPath, ...]:
    from katr.syntax.patterns import read_show_path

    text = in_nfc(text).strip().removesuffix(".")
    bracketed = r"<((?:\\[\s\S]|[^<>\\])*+)>"
    paths = re.findall(bracketed, text) if re.fullmatch(rf"(?:{bracketed}\s*)+", text) else [text]
    try:
        return tuple(read_show_path(path, dialect) for path in paths)
    except Mistake as mistake:
        raise UsageError(
            f"cannot read the paths '{text}': {mistake}", "write <$a $b> <c>"
        ) from None
