"""The stems that a form suggests. They are only proposals, until the machine has tried them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from itertools import islice, product

from katr.analysis.guessing.entries import Value, Values
from katr.analysis.guessing.model import Model
from katr.analysis.guessing.models import Models
from katr.analysis.guessing.patterns import PatternIndex, Stems
from katr.analysis.guessing.probing import Findings, Prober
from katr.results import Path
from katr.stages import STUDYING, report

_MOST_SPELLINGS = 16
_MODELS_AT_A_TIME = 16


class Proposer:
    """It knows the patterns of the `chosen` models, for the `cells` or else for all."""

    def __init__(
        self, models: Models, chosen: Iterable[Model], cells: Container[Path] | None = None
    ) -> None:
        self._models, chosen = models, list(chosen)
        prober = Prober(models, cells)
        findings: list[Findings] = []
        for start in range(0, len(chosen), _MODELS_AT_A_TIME):
            report(STUDYING, start, len(chosen))
            part = chosen[start : start + _MODELS_AT_A_TIME]
            findings += models.trials.finish_all(map(prober.probe, part))
        report(STUDYING, len(chosen), len(chosen))
        self.findings: dict[Model, Findings] = dict(zip(chosen, findings, strict=True))
        self._by_cell: dict[Path, PatternIndex[Model]] = {}
        self._of_any_cell: PatternIndex[tuple[Model, Path]] | None = None
        self._values = lru_cache(maxsize=16384)(self._spelt)
        letters, fields = models.letters, models.fields
        sizes = {
            field: [len(letters.of_value(value)) for value in fields.values[field]]
            for field in fields.stems
        }
        self._may_be_empty = {field for field in sizes if 0 in sizes[field]}
        self._single_letters = {f for f in sizes if len(sizes[f]) > 1 and set(sizes[f]) == {1}}

    def for_cell(self, cell: Path, form: str) -> Iterator[tuple[Values, list[Model]]]:
        if cell not in self._by_cell:
            index = self._by_cell[cell] = PatternIndex()
            for model, findings in self.findings.items():
                for pattern in findings.patterns.get(cell, ()):
                    index.add(pattern, model)
        for stems, models in self._by_cell[cell].matches(self._models.script.read(form)):
            for values in self._values(stems):
                yield values, models

    def for_any_cell(self, form: str) -> Iterator[tuple[Values, list[tuple[Model, Path]]]]:
        """Only shown cells are proposed."""
        if self._of_any_cell is None:
            index: PatternIndex[tuple[Model, Path]] = PatternIndex()
            for model, findings in self.findings.items():
                for cell in model.shown:
                    for pattern in findings.patterns.get(cell, ()):
                        index.add(pattern, (model, cell))
            self._of_any_cell = index
        for stems, uses in self._of_any_cell.matches(self._models.script.read(form)):
            for values in self._values(stems):
                yield values, uses

    def _spelt(self, stems: Stems) -> list[Values]:
        ways = product(*(self._options(field, text) for field, text in stems))
        return [tuple(filter(None, way)) for way in islice(ways, _MOST_SPELLINGS)]

    def _options(self, field: str, text: str) -> list[tuple[str, Value] | None]:
        """None leaves the field out, for a class that has it empty."""
        letters = self._models.letters
        if not text:
            empty = letters.spellings("") if field in self._may_be_empty else []
            return [None, *((field, value) for value in empty)]
        if field in self._single_letters and len(letters.cut(text)) > 1:
            return []
        stems = self._models.script.stems(text)
        return [(field, value) for stem in stems for value in letters.spellings(stem)]
