"""Words whose forms show what a chart's principal parts look like."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from katr.charts.essence import Essence
from katr.charts.model import Chart, Lexeme, variants
from katr.charts.realization import realize
from katr.errors import KatrError

_EXAMPLES = 3


def example_words(chart: Chart, essence: Essence, cells: Sequence[str]) -> list[dict[str, Any]]:
    """A lexeme from each of the commonest classes, with its forms in those cells."""
    members = Counter(lexeme.inflection_class for lexeme in chart.lexemes)
    typical: dict[str, Lexeme] = {}
    for lexeme in sorted(chart.lexemes, key=lambda x: (x.name != x.inflection_class, len(x.stems))):
        typical.setdefault(lexeme.inflection_class, lexeme)
    ranked = [
        (-weight, -sum(members[name] for name in names), place, typical[inhabited[0]])
        for place, (names, weight) in enumerate(
            zip(essence.classes.values(), essence.weights, strict=True)
        )
        if (inhabited := [name for name in names if name in typical])
    ]
    lexemes = [lexeme for *_, lexeme in sorted(ranked)[:_EXAMPLES]]
    forms: list[dict[str, list[str]]] = [{cell: [] for cell in cells} for _ in lexemes]
    columns = variants(chart.columns)
    try:
        for place, column, form in realize(chart, lexemes):
            if (cell := columns[column][0]) in cells:
                forms[place][cell].append(form)
    except KatrError:
        return []  # A sandhi rule that runs away is no reason to withhold the analysis.
    return [
        {"lexeme": lexeme.name, "class": lexeme.inflection_class, "forms": found}
        for lexeme, found in zip(lexemes, forms, strict=True)
    ]
