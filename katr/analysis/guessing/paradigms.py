"""All the cells of entries whose classes are not yet known."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from katr.analysis.guessing.entries import Entry, Paradigm
from katr.analysis.guessing.trials import Request, Trials
from katr.grouping import spread
from katr.results import Path

_STEP_LIMITS = (500, 1_500, 5_000, 15_000, 50_000, 150_000)
_SPARE_STEPS = 4
_WORDS_FOR_STEPS = 40


class Paradigms:
    """An entry's cells are those that it shows, and the `citations`."""

    def __init__(self, trials: Trials, show: str | None, citations: tuple[Path, ...]) -> None:
        self._trials, self._show, self._citations = trials, show, citations

    def shown(self, entries: Sequence[Entry]) -> list[tuple[Path, ...]]:
        if not entries:
            return []
        theory, names = self._trials.theory_with(entries)
        branches = theory.engine.show_branches(self._show)

        @cache
        def cells(chosen: tuple[int, ...]) -> tuple[Path, ...]:
            return tuple(dict.fromkeys(c for path in branches.paths(chosen) for c in path.cells()))

        return [cells(branches.chosen(name)) for name in names]

    def cells(self, entries: Sequence[Entry]) -> list[tuple[Path, ...]]:
        with_citations = cache(lambda shown: tuple(dict.fromkeys((*shown, *self._citations))))
        return list(map(with_citations, self.shown(entries)))

    def of(self, entries: Sequence[Entry]) -> list[Paradigm]:
        cells = self.cells(entries)
        requests = [Request([entry], each) for entry, each in zip(entries, cells, strict=True)]
        return [paradigm for (paradigm,) in self._trials.run(requests)]

    def limit_steps(self, words: dict[Entry, Paradigm]) -> None:
        """A wrong stem may send a theory on a long search, so allow a few times what words need."""
        entries = list(words)
        sample = spread(entries, _WORDS_FOR_STEPS)
        usual = self._trials.steps
        for steps in _STEP_LIMITS:
            self._trials.steps = min(usual, steps)
            if self.of(sample) == [words[entry] for entry in sample]:
                self._trials.steps = min(usual, _SPARE_STEPS * steps)
                return
        self._trials.steps = usual
