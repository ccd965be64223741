"""Queries and paths as people type them. This needs no parser tables, so a query starts fast."""

from __future__ import annotations

import re

from katr.errors import UsageError
from katr.syntax.tree import Dialect, ShowPath
from katr.syntax.words import Mistake, read_name, split_words
from katr.text.characters import BIDI, in_nfc

_HINT = "write Node:<a b> or Node a b"


def parse_query(text: str, dialect: Dialect) -> tuple[str, tuple[str, ...]]:
    found = re.fullmatch(r"(?s)((?:\\.|[^\s:<>\\])++)\s*+:?(.*)", in_nfc(text).strip().strip(BIDI))
    if not found:
        raise UsageError(f"the query '{text}' names no node; {_HINT}")
    return read_name(found[1].strip(BIDI) or found[1], "katr"), parse_path(found[2], dialect)


def parse_path(text: str, dialect: Dialect) -> tuple[str, ...]:
    plain = text.strip().removeprefix("<").removesuffix(">")
    # Most paths are only letters and digits; compiling the full patterns takes a while.
    if "".join(plain.split()).isalnum() and text.count("<") == text.count(">"):
        return tuple(in_nfc(plain).split())
    try:
        words = split_words(in_nfc(text), dialect, r"[<>]|\.(?=\s|\Z)")
    except Mistake as mistake:
        raise UsageError(f"cannot read the path '{text}': {mistake}; {mistake.hint}") from None
    if words[:1] == ["<"]:
        while words[-1] in (".", "?"):
            words.pop()
        words = words[1:-1] if words[-1] == ">" else words
    if {"<", ">", "."} & set(words):
        raise UsageError(f"cannot read the path '{text.strip()}'; {_HINT}")
    return tuple(read_name(word, dialect) for word in words)


def parse_show(text: str, dialect: Dialect) -> tuple[ShowPath, ...]:
    from katr.syntax.patterns import read_show_path

    text = in_nfc(text).strip().removesuffix(".")
    bracketed = r"<((?:\\.|[^<>\\])*+)>"
    paths = re.findall(bracketed, text) if re.fullmatch(rf"(?:{bracketed}\s*)+", text) else [text]
    try:
        return tuple(read_show_path(path, dialect) for path in paths)
    except Mistake as mistake:
        raise UsageError(f"cannot read the paths '{text}': {mistake}; write <$a $b> <c>") from None
