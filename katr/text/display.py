"""How text appears at a terminal: its width, its direction and its control characters."""

import re

from katr.text._letters import display_width as display_width
from katr.text._letters import is_right_to_left as is_right_to_left
from katr.text.characters import is_mark

_PICTURES = {**dict.fromkeys([*range(32), *range(127, 160)], "\ufffd"), 9: " ", 10: " "}


def printable(text: str) -> str:
    """`text` without control characters, which a terminal would obey."""
    return text if text.isprintable() else text.translate(_PICTURES)


def for_column(text: str) -> str:
    """`text` as a terminal's table can hold it."""
    text = printable(text)
    # Without left-to-right marks, a terminal would swap this column with its neighbour.
    return f"\u200e{text}\u200e" if is_right_to_left(text) else text


def in_written_order(text: str) -> str:
    """Text that quotes rules, in which right-to-left atoms and pieces do not change places."""
    if not is_right_to_left(text):
        return text
    return re.sub(r"[^\s-]+", lambda word: for_column(word[0]), text)


def on_base(text: str) -> str:
    """A mark with no letter before it is too small to read without a dotted circle."""
    if not (text and is_mark(text[0])):
        return text
    # The circle has no direction of its own.
    return f"\u200f◌{text}" if is_right_to_left(text) else f"◌{text}"
