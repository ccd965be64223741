"""Giving each cell of a merged range the text that the sheet shows there."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Merge(NamedTuple):
    """Rows and columns count from 0, and the last of each is in the range."""

    top: int
    left: int
    bottom: int
    right: int


def unmerge(grid: list[list[str]], merges: Iterable[Merge]) -> None:
    """Fill the merged cells of a rectangular grid, and join a header of several rows into one."""
    first = last = next((at for at, row in enumerate(grid) if _count(row) > 1), 0)
    columns = range(len(grid[0]) if grid else 0)
    stub = next((at for at in columns if any(row[at] for row in grid[first:])), 0)
    spread = [each for each in merges if _is_data(each, grid, stub)]
    across = {each.top for each in spread if each.left < each.right}
    while last in across and last + 1 < len(grid) and _share_a_stub(grid[first], grid[last + 1]):
        last += 1
    if last > first and _stands_alone(grid[first], grid[last]):
        spread = [each for each in spread if each.top >= last]
        last = first
    for top, left, bottom, right in spread:
        for row in grid[top : bottom + 1]:
            row[left : right + 1] = [grid[top][left]] * len(row[left : right + 1])
    if last > first:
        stacks = zip(*grid[first : last + 1], strict=True)
        header = [" ".join(dict.fromkeys(filter(None, stack))) for stack in stacks]
        grid[first : last + 1] = [*([""] * len(header) for _ in range(first, last)), header]


def _is_data(merge: Merge, grid: list[list[str]], stub: int) -> bool:
    """A title or a remark across the table stays one cell, or it would pass for a full row."""
    if merge.top >= len(grid) or not any(grid[merge.top][merge.left : merge.left + 1]):
        return False
    return merge.left == merge.right or (merge.left > stub and _count(grid[merge.top]) > 1)


def _count(row: list[str]) -> int:
    return len(row) - row.count("")


def _share_a_stub(upper: list[str], lower: list[str]) -> bool:
    """Whether only one of two rows heads the first column, as in a header of two rows."""
    above, below = next(pair for pair in zip(upper, lower, strict=True) if any(pair))
    return _count(lower) > 1 and not (above and below)


def _stands_alone(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row is a whole header, so that the labels above it add nothing."""
    covers = all(below or not above for above, below in zip(upper, lower, strict=True))
    return covers and len(set(lower) - {""}) == _count(lower)
