"""A theory gives no form where a chart's lexeme has a gap."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from katr.charts.model import MISSING, Chart, Lexeme
from katr.charts.realization import examples
from katr.charts.theories.names import unique


def with_gaps_as_classes(chart: Chart) -> tuple[Chart, dict[str, str]]:
    """The members of a class that have the same gaps get a class that lacks those cells.

    With the chart comes the class that each of these is a part of.
    """
    classes, taken, lexemes = dict(chart.classes), set(chart.classes), []
    partial: dict[tuple[str, frozenset[int]], str] = {}
    for lexeme in chart.lexemes:
        name = lexeme.inflection_class
        if gaps := chart.gaps.get(lexeme.name):
            if (name, gaps) not in partial:
                partial[name, gaps] = unique(f"{name} with gaps", taken)
                row = chart.classes[name]
                cells = tuple(MISSING if at in gaps else cell for at, cell in enumerate(row.cells))
                classes[partial[name, gaps]] = row._replace(cells=cells, keys=())
            name = partial[name, gaps]
        lexemes.append(lexeme._replace(inflection_class=name))
    wholes = {part: name for (name, _), part in partial.items()}
    return replace(chart, classes=classes, lexemes=tuple(lexemes), gaps={}), wholes


def probes(chart: Chart, wholes: Mapping[str, str]) -> tuple[Lexeme, ...]:
    """A lexeme for each class that has none. Where it can, it has the stems of one with gaps."""
    inhabited = {lexeme.inflection_class for lexeme in chart.lexemes}
    stems = {wholes.get(each.inflection_class): each.stems for each in reversed(chart.lexemes)}
    return tuple(
        probe._replace(stems={**probe.stems, **stems.get(probe.inflection_class, {})})
        for probe in examples(chart, (name for name in chart.classes if name not in inhabited))
    )
