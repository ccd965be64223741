"""The normal form of text, and the characters that cannot be seen."""

from __future__ import annotations

import re

BIDI = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"
# The letters that stand for control characters after a backslash.
DATR_ESCAPES = {"n": "\n", "t": "\t"}


def in_nfc(text: str) -> str:
    if text.isascii():
        return text
    from unicodedata import is_normalized, normalize

    if is_normalized("NFC", text):
        return text
    return normalize("NFC", _with_marks_in_order(text) if len(text) > 1000 else text)


def _with_marks_in_order(text: str) -> str:
    """The text with long runs of marks sorted, which takes `normalize` quadratic time."""
    from unicodedata import combining, normalize

    def in_order(run: re.Match[str]) -> str:
        return "".join(sorted("".join(normalize("NFD", mark) for mark in run[0]), key=combining))

    # No mark comes before U+0300, and most scripts have a space every few letters.
    runs = "".join(re.findall("[^\0-\u02ff][^\0-\u02ff]{31,}", text))
    marks = [letter for letter in set(runs) if combining(normalize("NFD", letter)[0])]
    return re.sub(f"[{''.join(marks)}]{{32,}}", in_order, text) if marks else text


def is_mark(letter: str) -> bool:
    from unicodedata import category

    return category(letter)[0] == "M"


def is_letter(character: str) -> bool:
    """Whether a character can be part of a word, as digits and marks can."""
    return character.isalnum() or is_mark(character)


def without_marks(text: str) -> str:
    """The text in NFD, without accents and points. Most vowel signs are not among those."""
    from unicodedata import combining, normalize

    return "".join(letter for letter in normalize("NFD", text) if not combining(letter))


def is_jamo(letter: str) -> bool:
    """Whether a letter is one of the parts that a Hangul syllable is composed of."""
    return "\u1100" <= letter <= "\u11ff"


def normalise(text: str) -> str:
    return in_nfc(with_line_feeds(text))


def with_line_feeds(text: str) -> str:
    """`text` with one kind of line end, and without the marks of a file's start and end."""
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")
