"""A theory gives no form where a chart's lexeme has a gap."""

from __future__ import annotations

from dataclasses import replace

from katr.charts.model import MISSING, Chart
from katr.charts.theories.names import unique


def with_gaps_as_classes(chart: Chart) -> Chart:
    """The members of a class that have the same gaps get a class that lacks those cells."""
    classes, taken, lexemes = dict(chart.classes), set(chart.classes), []
    partial: dict[tuple[str, frozenset[int]], str] = {}
    for lexeme in chart.lexemes:
        name = lexeme.inflection_class
        if gaps := chart.gaps.get(lexeme.name):
            if (name, gaps) not in partial:
                partial[name, gaps] = unique(f"{name} with gaps", taken)
                row = chart.classes[name]
                cells = tuple(MISSING if at in gaps else cell for at, cell in enumerate(row.cells))
                # With no weight, it is never the default.
                classes[partial[name, gaps]] = row._replace(cells=cells, frequency=0)
            name = partial[name, gaps]
        lexemes.append(lexeme._replace(inflection_class=name))
    return replace(chart, classes=classes, lexemes=tuple(lexemes), gaps={}) if partial else chart
