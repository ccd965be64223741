"""Finding a few shown cells among very many, without writing out the text or the tags of each.

A cell's *marks* are the words of its text, or the keys of its tags. They are those of its atoms
together, so they are cheap to find, and only the cells with the right marks need a closer look.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import chain
from operator import or_

from katr.results import Path
from katr.tables.codec import path_cell, tsv_cell

Units = Callable[[Path], Path]
"""Gives the parts of a cell that have marks of their own, as `Tagging.units` does."""

_words = re.compile(r"\w+").findall


class MarkedCells:
    """Cells by their sets of marks, each kept as a bit mask. `marks` has those of each unit."""

    def __init__(
        self, cells: Sequence[Path], units: Units, marks: Mapping[str, Iterable[str]]
    ) -> None:
        self._cells, self._units, self._marks = cells, units, marks
        every = dict.fromkeys(chain.from_iterable(marks.values()))
        self._bits = {mark: 1 << at for at, mark in enumerate(every)}
        self._last_supersets: tuple[int, list[int]] | None = None

    def with_just(self, marks: Iterable[str]) -> list[Path]:
        mask = self._mask(marks)
        return [] if mask is None else self._by_mask.get(mask, [])

    def with_all(self, marks: Iterable[str], spare: Iterable[str] | None = None) -> Iterator[Path]:
        """The cells that have all these marks and, if `spare` is given, no others than those."""
        if (wanted := self._mask(marks)) is None:
            return
        if not self._last_supersets or self._last_supersets[0] != wanted:
            self._last_supersets = wanted, [m for m in self._by_mask if m & wanted == wanted]
        allowed = -1
        if spare is not None:
            allowed = reduce(or_, (self._bits.get(mark, 0) for mark in spare), wanted)
        for mask in self._last_supersets[1]:
            if mask & allowed == mask:
                yield from self._by_mask[mask]

    def _mask(self, marks: Iterable[str]) -> int | None:
        """The mask of some marks, or None if no cell has one of them."""
        bits = {self._bits.get(mark, 0) for mark in marks}
        return None if 0 in bits else sum(bits)

    @cached_property
    def _by_mask(self) -> dict[int, list[Path]]:
        mask_of = {unit: self._mask(marks) or 0 for unit, marks in self._marks.items()}.__getitem__
        found: dict[int, list[Path]] = {}
        for cell in self._cells:
            found.setdefault(reduce(or_, map(mask_of, self._units(cell)), 0), []).append(cell)
        return found


def units_among(cells: Iterable[Path], units: Units) -> set[str]:
    return set(chain.from_iterable(map(units, cells)))


class WrittenCells:
    """Cells by the text that `write` gives them. It must keep the words of two units apart."""

    def __init__(
        self, cells: Sequence[Path], write: Callable[[Path], str], units: Units = tuple
    ) -> None:
        self._cells, self._write, self._units = cells, write, units
        # A word class is written before every cell.
        self._common = set(_words(write(())))
        self._written: set[Path] = set()  # the first cell with each set of marks
        self._by_text: dict[str, list[Path]] = {}

    def find(self, text: str) -> list[Path]:
        if text not in self._by_text:
            candidates = self._marked.with_just(self._marks(text))
            if candidates and candidates[0] not in self._written:
                self._written.add(candidates[0])
                for cell in candidates:
                    self._by_text.setdefault(self._write(cell), []).append(cell)
        return self._by_text.get(text, [])

    def _marks(self, text: str) -> set[str]:
        return set(_words(text)) - self._common

    @cached_property
    def _marked(self) -> MarkedCells:
        units = units_among(self._cells, self._units)
        marks = {unit: self._marks(self._write((unit,))) for unit in units}
        return MarkedCells(self._cells, self._units, marks)


def tsv_path(cell: Path) -> str:
    return tsv_cell(" ".join(cell))


class CellsByText(Mapping[str, Path]):
    """Cells by the texts that the exact formats have for them, or else that TSV has."""

    def __init__(self, cells: list[Path]) -> None:
        self.cells = cells
        self._exact, self._in_tsv = WrittenCells(cells, path_cell), WrittenCells(cells, tsv_path)

    def __getitem__(self, text: str) -> Path:
        if found := self._exact.find(text) or self._in_tsv.find(text):
            return found[-1]
        raise KeyError(text)

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(chain(map(tsv_path, self.cells), map(path_cell, self.cells))))

    def __len__(self) -> int:
        return sum(1 for _ in self)
