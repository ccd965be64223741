"""The limits that keep a faulty theory from taking all time or memory."""

from typing import NamedTuple


class Limits(NamedTuple):
    """Bounds on the work that a theory may cause.

    Each field has a command-line flag: `path_length` is `--max-path-length`.

    Args:
        depth: Calls in progress at one time.
        steps: Work for one query: calls, atoms handled, and backtracking in patterns.
        path_length: Atoms in one path.
        value_length: Atoms, and characters, in one value.
        cells: Cells that the #show paths give one node.
        source_size: Bytes in one input file; for a workbook or a `.katrc`, after unpacking.
        ways: Ways of taking the choices that one query meets.
    """

    depth: int = 20_000
    steps: int = 10_000_000
    path_length: int = 10_000
    value_length: int = 1_000_000
    cells: int = 1_000_000
    source_size: int = 256_000_000
    ways: int = 10_000


DEFAULT_LIMITS = Limits()

MAX_NESTING = 100
"""Paths and choices inside each other, and #load inside #load."""
