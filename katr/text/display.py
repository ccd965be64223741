"""How text appears at a terminal: its width, its direction and its control characters."""

import re
from functools import cache
from unicodedata import bidirectional, category

from katr.text.characters import is_mark

_PICTURES = {**dict.fromkeys([*range(32), *range(127, 160)], "\ufffd"), 9: " ", 10: " "}
# Unicode keeps these blocks for right-to-left scripts. Their digits and marks are in them too.
_LEFTWARD_BLOCKS = (
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufeff\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


def display_width(text: str) -> int:
    """The terminal columns that `text` takes: none for a combining mark, two for a wide letter."""
    return len(text) if text.isascii() else sum(map(letter_width, text))


@cache
def letter_width(letter: str) -> int:
    # The library takes nearly half as long to load as katr to start, so alphabets go without it.
    if letter in "\xad\u200e\u200f":
        return 0
    if letter < "\u0300" or letter in "–—…∅─":
        return 1
    is_narrow = letter < "\u1100" or "\u1e00" <= letter < "\u2000"
    if is_narrow and (kind := category(letter)) in ("Ll", "Lu", "Lo", "Lm", "Mc", "Mn"):
        return 0 if kind == "Mn" else 1
    from wcwidth import wcswidth

    # An Indic vowel sign has its width only after a letter.
    return wcswidth(f"a{letter}") - 1


def is_right_to_left(text: str) -> bool:
    """Whether `text` has a letter of a script such as Hebrew or Arabic."""
    if text.isascii():
        return False
    if bidirectional(text[0]) in ("R", "AL"):  # as in most such words
        return True
    found = re.finditer(_LEFTWARD_BLOCKS, text)
    return any(bidirectional(letter[0]) in ("R", "AL") for letter in found)


def printable(text: str) -> str:
    """`text` without control characters, which a terminal would obey."""
    return text if text.isprintable() else text.translate(_PICTURES)


def for_column(text: str) -> str:
    """`text` as a terminal's table can hold it."""
    text = printable(text)
    # Without left-to-right marks, a terminal would swap this column with its neighbour.
    return f"\u200e{text}\u200e" if is_right_to_left(text) else text


def in_written_order(text: str) -> str:
    """Text that quotes rules, in which right-to-left atoms and affixes do not change places."""
    if not is_right_to_left(text):
        return text
    return re.sub(r"[^\s-]+", lambda word: for_column(word[0]), text)


def on_base(text: str) -> str:
    """A mark with no letter before it is too small to read without a dotted circle."""
    if not (text and is_mark(text[0])):
        return text
    # The circle has no direction of its own.
    return f"\u200f◌{text}" if is_right_to_left(text) else f"◌{text}"
