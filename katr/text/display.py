"""How text appears at a terminal: its width, its direction and its control characters."""

from unicodedata import bidirectional, category, east_asian_width

_PICTURES = {**dict.fromkeys([*range(32), *range(127, 160)], "\ufffd"), 9: " ", 10: " "}


def is_right_to_left(text: str) -> bool:
    return not text.isascii() and any(bidirectional(letter) in ("R", "AL") for letter in text)


def printable(text: str) -> str:
    """`text` without control characters, which a terminal would obey."""
    return text if text.isprintable() else text.translate(_PICTURES)


def display_width(text: str) -> int:
    """The terminal columns that `text` takes: none for a combining mark, two for a wide letter."""
    if text.isascii():
        return len(text)
    return sum(
        2 if east_asian_width(letter) in "WF" else 1
        for letter in text
        if category(letter) not in ("Mn", "Me", "Cf")
    )


def for_column(text: str) -> str:
    """`text` as a terminal's table can hold it."""
    text = printable(text)
    # Without left-to-right marks, a terminal would swap this column with its neighbour.
    return f"\u200e{text}\u200e" if is_right_to_left(text) else text
