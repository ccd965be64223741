"""The phrases that messages and reports share: plurals, short lists and places."""

from __future__ import annotations

import os
from collections.abc import Sequence


def plural(noun: str, number: int) -> str:
    return noun if number == 1 else f"{noun}s"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(noun, number)}"


def some_of(names: Sequence[str], most: int = 3, *, total: int = 0) -> str:
    """The first few names, and how many of them, or of a larger `total`, are left out."""
    rest = max(len(names), total) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def place(file: str, line: int) -> str:
    """A position without its folder, for use inside a line of text."""
    return f"{os.path.basename(file)}:{line}"


def abridged(atoms: Sequence[str], most: int = 40) -> Sequence[str]:
    return atoms if len(atoms) <= most else (*atoms[: most - 8], "…", *atoms[-7:])
