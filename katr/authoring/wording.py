"""Pieces of text that the tools' reports share."""

from __future__ import annotations

import os
from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def some_of(names: Sequence[str], most: int = 3) -> str:
    """The first few names, and how many are left out."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def place(file: str, line: int) -> str:
    """A position without its folder, for use inside a line of text."""
    return f"{os.path.basename(file)}:{line}"


def abridged(atoms: Sequence[str], most: int = 40) -> Sequence[str]:
    return atoms if len(atoms) <= most else (*atoms[: most - 8], "…", *atoms[-7:])
