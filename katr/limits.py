"""The limits that keep a faulty theory from taking all time or memory."""

from typing import NamedTuple


class Limits(NamedTuple):
    """Each field has a command-line flag: `path_length` is `--max-path-length`."""

    depth: int = 20_000
    """Calls in progress at one time."""
    steps: int = 10_000_000
    """Work for one query: calls, atoms handled, and backtracking in patterns."""
    path_length: int = 10_000
    """Atoms in one path."""
    value_length: int = 1_000_000
    """Atoms, and characters, in one value."""
    cells: int = 1_000_000
    """Cells that the #show paths give one node."""
    source_size: int = 256_000_000
    """Bytes in one input file; for a workbook, after unpacking."""


DEFAULT_LIMITS = Limits()

MAX_NESTING = 100
"""Paths inside paths, and #load inside #load."""
