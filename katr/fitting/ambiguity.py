"""The cell that would tell apart the entries that fit a word."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations

from katr.analysis.guessing.entries import cells_by_heading
from katr.analysis.guessing.trials import Task, ask
from katr.fitting.judging import Attempt, Judge
from katr.fitting.results import Ambiguity, Option
from katr.results import Path

_MOST_OPTIONS = 5


def ambiguity_of(
    judge: Judge, rivals: list[Attempt], variables: Mapping[str, Sequence[str]]
) -> Task[Ambiguity | None]:
    """A cell tells two entries apart if both have forms in it, and none in common."""
    if len(rivals) < 2:
        return None
    models = [each.candidate.model for each in rivals]
    given = {cell for model in models for cell in judge.cells(model)}
    shown = (cell for cells in dict.fromkeys(model.shown for model in models) for cell in cells)
    cells = tuple(cell for cell in dict.fromkeys(shown) if cell not in given)
    if not cells:
        return None
    entries = [each.candidate.entry for each in rivals]
    paradigms = yield from ask(entries, cells)

    def power(cell: Path) -> tuple[int, int, bool]:
        """The sets of forms that stand apart, and then the fewest pairs that overlap."""
        sets = dict.fromkeys(frozenset(each[cell]) for each in paradigms if cell in each)
        apart: list[frozenset[str]] = []
        for forms in sorted(sets, key=len):
            if all(map(forms.isdisjoint, apart)):
                apart.append(forms)
        overlaps = sum(bool(one & other) for one, other in combinations(sets, 2))
        return len(apart), -overlaps, cell in paradigms[0]

    cell = max(cells, key=power)
    if power(cell)[0] < 2:
        return None
    options: dict[object, Option] = {}
    for entry, paradigm in zip(entries, paradigms, strict=True):
        forms = tuple(paradigm.get(cell, ()))
        option = Option(entry.parent, cells_by_heading(entry.values, variables), forms)
        options.setdefault((entry.parent, forms), option)
    first, *others = options.values()
    # Those that the cell tells from the first must not be crowded out.
    others.sort(key=lambda each: not (each.forms and set(each.forms).isdisjoint(first.forms)))
    return Ambiguity(judge.word.lemma, cell, [first, *others][:_MOST_OPTIONS])
