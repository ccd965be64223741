"""What an explanation opens with: the form in pieces, and the sound rules that changed it."""

from __future__ import annotations

from typing import NamedTuple

from katr.glossing.segmentation import Change, Piece, segment
from katr.results import Path
from katr.syntax.tree import Dialect
from katr.text.display import on_base
from katr.traces import Derivation, Rule

MOST_LISTED = 30
"""Of the pieces, and of the changes. A DATR program's value may have thousands."""
_LONGEST_TEXT = 120


class PieceRow(NamedTuple):
    """`rule` is None if the letters are the query's own, or the library's."""

    text: str
    asked: Path
    rule: Rule | None

    @property
    def shown(self) -> str:
        return shortened(on_base(self.text))


class Summary(NamedTuple):
    segmented: str
    pieces: list[PieceRow]
    changes: list[Change]


def summary_of(derivation: Derivation, dialect: Dialect) -> Summary | None:
    """None if the query has no value."""
    if derivation.result is None:
        return None
    segmentation = segment(derivation, derivation.result, dialect)
    changes = [change for change in segmentation.changes() if change.before != change.after]
    return Summary(segmentation.text, list(map(_row, segmentation.pieces)), changes)


def _row(piece: Piece) -> PieceRow:
    return PieceRow(piece.text, piece.use.asked, piece.use.rule)


def shortened(text: str) -> str:
    """∅ stands for no letters."""
    half = _LONGEST_TEXT // 2
    return (text or "∅") if len(text) <= _LONGEST_TEXT else f"{text[:half]}…{text[-half:]}"
