"""Asking the machine what forms some entries would give, many at a time.

Each trial needs a compilation. So a search is written as a generator, which yields its requests,
and those of many searches are compiled together.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias, TypeVar

from katr.analysis.guessing.entries import Paradigm, WordEntry, by_heading
from katr.errors import Option, UsageError
from katr.grouping import spread
from katr.lexicon.rows import LexiconColumn, LexiconRows
from katr.lexicon.writing import cell_text
from katr.limits import Limits
from katr.results import Path
from katr.runtime.extending import Extender
from katr.runtime.pool import key_of
from katr.runtime.shows import cells_in, distinct_cells
from katr.theory import Theory
from katr.vm._machine import Batch, Machine, Plan, Results, Style
from katr.vm.image import Image
from katr.vm.sizes import CacheSizes

_MOST_STEPS = 1_000_000
_ROWS_IN_A_PROGRAM = 10_000
# Guessing keeps every form of its example words, and learns a pattern for each cell.
_MOST_CELLS_OF_A_WORD = 10_000
_MOST_CELLS_OF_ALL_WORDS = 10_000_000
# No table has this character in a name.
_NAME_MARK = "\x1f"

Outcome = TypeVar("Outcome")
_STEP_LIMITS = (500, 1_500, 5_000, 15_000, 50_000, 150_000)
_SPARE_STEPS = 4
_WORDS_FOR_STEPS = 40


class TrialRequest(NamedTuple):
    entries: Sequence[WordEntry]
    cells: tuple[Path, ...]


Task: TypeAlias = Generator[list[TrialRequest], list[list[Paradigm]], Outcome]
"""A *task* yields what it wants to know, and is sent a paradigm for each entry of each request."""


def ask(entries: Sequence[WordEntry], cells: tuple[Path, ...]) -> Task[list[Paradigm]]:
    return (yield [TrialRequest(entries, cells)])[0] if entries else []


@lru_cache(maxsize=256)
def _plan(cells: tuple[Path, ...]) -> Plan:
    return Plan(list(cells), [[(None, len(cells))]], (), key_of)


class EntryTrials:
    """Runs entries as rows of a program that is thrown away. A loop or a limit gives no form."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self._extender = Extender(theory.engine.image, theory.name)
        self.interpreter = self._extender.interpreter
        self.steps = min(theory.limits.steps, _MOST_STEPS)

    @property
    def _limits(self) -> Limits:
        return self.theory.limits._replace(steps=self.steps)

    def theory_with(self, entries: Sequence[WordEntry]) -> tuple[Theory, list[str]]:
        """The theory with these entries added, and their names in it."""
        image, names = self._program(entries)
        engine = self.theory.engine.twin(image=image, limits=self._limits, memo=True)
        return Theory.of(engine), names

    def finish_all(
        self, tasks: Iterable[Task[Outcome]], on_finished: Callable[[], None] = lambda: None
    ) -> list[Outcome]:
        """The outcome of each task. They go on side by side, with one compilation for a step."""
        outcomes: dict[int, Outcome] = {}
        answered: list[tuple[int, Task[Outcome], list[list[Paradigm]] | None]]
        answered = [(at, task, None) for at, task in enumerate(tasks)]
        while answered:
            waiting = []
            for at, task, answer in answered:
                try:
                    waiting.append((at, task, next(task) if answer is None else task.send(answer)))
                except StopIteration as end:
                    outcomes[at] = end.value
                    on_finished()
            answers = iter(
                self.run([request for _, _, requests in waiting for request in requests])
            )
            answered = [(at, task, [next(answers) for _ in asked]) for at, task, asked in waiting]
        return [outcomes[at] for at in range(len(outcomes))]

    def run(self, requests: Sequence[TrialRequest]) -> list[list[Paradigm]]:
        return [answer for part in _parts(requests) for answer in self._run_together(part)]

    def _run_together(self, requests: list[TrialRequest]) -> Iterator[list[Paradigm]]:
        entries = [entry for request in requests for entry in request.entries]
        if not entries:
            yield from ([] for _ in requests)
            return
        image, names = self._program(entries)
        first = image.find_node(names[0])
        assert first is not None
        settings = self._limits, CacheSizes(), self.theory.strict, True
        batch = Batch(Machine(image.program, *settings, splits_alternatives=True))
        start = 0
        for asked, cells in requests:
            end = start + len(asked)
            paradigms: dict[str, Paradigm] = {name: {} for name in names[start:end]}
            nodes = memoryview(array("I", range(first + start, first + end)))
            batch.generate(_plan(cells), nodes, 0, len(cells), Style.VALUES)
            for name, cell, _, form in Results(batch.take_rows()):
                paradigms[name].setdefault(cell, []).append(form)
            yield list(paradigms.values())
            start = end

    def _program(self, entries: Sequence[WordEntry]) -> tuple[Image, list[str]]:
        count, variables = len(entries), self.theory.variables
        cells: dict[tuple[str, bool], list[str]] = {}
        for at, (_, values) in enumerate(entries):
            for field, _ in values:
                if "$" in field:
                    values = tuple(by_heading(values, variables).items())
                    break
            for heading, value in values:
                key = heading, isinstance(value, str)
                if key not in cells:
                    cells[key] = [""] * count
                cells[key][at] = cell_text(value)
        # In the order of the headings, as in a fitted lexicon: it settles ties between sets.
        columns = {
            LexiconColumn(
                self.interpreter, heading, "text" if is_text else "atoms", "", "", 0
            ): column
            for (heading, is_text), column in sorted(cells.items())
        }
        names = [f"{_NAME_MARK}{at}" for at in range(count)]
        rows = LexiconRows(range(count), names, [entry.parent for entry in entries], columns)
        return self._extender.try_rows(self.theory.engine.image, rows, self._limits), names


def _parts(requests: Sequence[TrialRequest]) -> Iterator[list[TrialRequest]]:
    part: list[TrialRequest] = []
    rows = 0
    for request in requests:
        part.append(request)
        rows += len(request.entries)
        if rows >= _ROWS_IN_A_PROGRAM:
            yield part
            part, rows = [], 0
    yield part


def _check_size(cell_counts: list[int]) -> None:
    if (most := max(cell_counts)) > _MOST_CELLS_OF_A_WORD:
        size = f"a word has {most:,} cells, over the limit of {_MOST_CELLS_OF_A_WORD:,}"
    elif (total := sum(cell_counts)) > _MOST_CELLS_OF_ALL_WORDS:
        size = f"the examples have {total:,} cells, over the limit of {_MOST_CELLS_OF_ALL_WORDS:,}"
    else:
        return
    raise UsageError(
        f"guessing and fitting learn from whole paradigms, and {size}",
        option=Option("--show", "name the cells that matter with --show '<a b> <a c>'"),
    )


class WholeParadigms:
    """Runs entries whose cells are not yet known: those that they show, and the `citations`."""

    def __init__(self, trials: EntryTrials, show: str | None, citations: tuple[Path, ...]) -> None:
        self._trials, self._show, self._citations = trials, show, citations

    def shown(self, entries: Sequence[WordEntry]) -> list[tuple[Path, ...]]:
        if not entries:
            return []
        theory, names = self._trials.theory_with(entries)
        branches = theory.engine.show_branches(self._show)

        @cache
        def cells(chosen: tuple[int, ...]) -> tuple[Path, ...]:
            return tuple(distinct_cells(branches.paths(chosen)))

        all_chosen = list(map(branches.chosen, names))
        sizes = {chosen: sum(map(cells_in, branches.paths(chosen))) for chosen in set(all_chosen)}
        _check_size([sizes[chosen] for chosen in all_chosen])
        return list(map(cells, all_chosen))

    def cells(self, entries: Sequence[WordEntry]) -> list[tuple[Path, ...]]:
        with_citations = cache(lambda shown: tuple(dict.fromkeys((*shown, *self._citations))))
        return list(map(with_citations, self.shown(entries)))

    def of(self, entries: Sequence[WordEntry]) -> list[Paradigm]:
        cells = self.cells(entries)
        requests = [TrialRequest([entry], own) for entry, own in zip(entries, cells, strict=True)]
        return [paradigm for (paradigm,) in self._trials.run(requests)]

    def limit_steps(self, words: dict[WordEntry, Paradigm]) -> None:
        """Allow a few times the steps that the words need. A wrong stem may start a long search."""
        entries = list(words)
        sample = spread(entries, _WORDS_FOR_STEPS)
        usual = self._trials.steps
        for steps in _STEP_LIMITS:
            self._trials.steps = min(usual, steps)
            if self.of(sample) == [words[entry] for entry in sample]:
                self._trials.steps = min(usual, _SPARE_STEPS * steps)
                return
        self._trials.steps = usual
