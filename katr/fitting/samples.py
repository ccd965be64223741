"""Estimating from a few rows what changes to an entry would gain."""

from __future__ import annotations

from collections.abc import Sequence

from katr.analysis.guessing.entries import Paradigm
from katr.analysis.guessing.trials import Request
from katr.fitting.judging import Candidate, cells_of
from katr.fitting.words import Row
from katr.grouping import spread

SAMPLED_ROWS = 8
_SAMPLED_RIGHT_ROWS = 5
_CHOSEN = 5


class Sample:
    """The `candidates` are changes to an entry, which has some rows `wrong` and some `right`."""

    def __init__(
        self, candidates: list[Candidate], wrong: Sequence[Row], right: Sequence[Row]
    ) -> None:
        self._candidates = candidates
        listing, gaps = [row for row in wrong if row.forms], [row for row in wrong if not row.forms]
        self._wrong = spread(listing, SAMPLED_ROWS) + spread(gaps, SAMPLED_ROWS // 2)
        self._right = spread(right, _SAMPLED_RIGHT_ROWS)
        self._weight_of_wrong = len(wrong) / len(self._wrong)
        self._weight_of_right = len(right) / max(len(self._right), 1)
        entries = [each.entry for each in candidates]
        self.request = Request(entries, cells_of([*self._wrong, *self._right]))

    def best(self, paradigms: list[Paradigm]) -> list[Candidate]:
        """Those that gain most, and the one that mends most, whatever it breaks."""
        gains: dict[Candidate, float] = {}
        mended: dict[Candidate, int] = {}
        for candidate, paradigm in zip(self._candidates, paradigms, strict=True):
            if count := sum(row.is_given_by(paradigm) for row in self._wrong):
                broken = sum(not row.is_given_by(paradigm) for row in self._right)
                mended[candidate] = count
                gains[candidate] = count * self._weight_of_wrong - broken * self._weight_of_right
        ranked = sorted(gains, key=lambda each: (-gains[each], each.size))
        return ranked[:_CHOSEN] + sorted(ranked, key=lambda each: -mended[each])[:1]
