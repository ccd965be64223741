"""The normal form of text, and the characters that cannot be seen."""

from __future__ import annotations

import re

BIDI = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"


def in_nfc(text: str) -> str:
    if text.isascii():
        return text
    from unicodedata import combining, is_normalized, normalize

    if is_normalized("NFC", text):
        return text

    def in_order(run: re.Match[str]) -> str:
        return "".join(sorted("".join(normalize("NFD", mark) for mark in run[0]), key=combining))

    # `normalize` takes quadratic time to put a long run of combining marks in order.
    if len(text) > 1000 and (marks := [c for c in set(text) if combining(normalize("NFD", c)[0])]):
        text = re.sub(f"[{''.join(marks)}]{{32,}}", in_order, text)
    return normalize("NFC", text)


def normalise(text: str) -> str:
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return in_nfc(text.replace("\r\n", "\n").replace("\r", "\n"))
