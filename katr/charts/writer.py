"""Writing an induced chart as text."""

from __future__ import annotations

from collections import defaultdict

from katr.charts.model import Chart
from katr.charts.notation import cell_text, escape, harmony_text, sandhi_text, template_text
from katr.text.columns import aligned

COLUMNS_IN_A_BLOCK = 6
_ABOUT_GAPS = "% The table lacks these forms. Without its line, a lexeme gets those of its class."


def induced_chart_text(chart: Chart) -> str:
    """The columns, classes, rules and lexemes. An induced chart has no helpers or referrals."""
    rows = [
        ["IC", *map(escape, chart.columns)],
        ["TEMPLATE", *map(template_text, chart.templates)],
        *([escape(name), *map(cell_text, row.cells)] for name, row in chart.classes.items()),
    ]
    blocks = [
        aligned([[row[0], *row[start : start + COLUMNS_IN_A_BLOCK]] for row in rows])
        for start in range(1, len(rows[0]), COLUMNS_IN_A_BLOCK)
    ]
    keys = [f"KEYS {escape(name)} FREQ={row.frequency:.0f}" for name, row in chart.classes.items()]
    lexemes = [
        f"LEXEME {escape(lexeme.name, ':')} {escape(lexeme.inflection_class, ':')} "
        + " ".join(f"{number}:{escape(stem)}" for number, stem in lexeme.stems.items())
        for lexeme in chart.lexemes
    ]
    heading = [
        f"% Induced from word forms. Lexemes: {len(lexemes)}. Classes: {len(chart.classes)}.",
        "% A class is named after one of its members, and FREQ counts them.",
    ]
    rules = [*map(sandhi_text, chart.sandhi), *map(harmony_text, chart.harmony)]
    sections = [heading, *blocks, rules, keys, lexemes, _gap_lines(chart)]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def _gap_lines(chart: Chart) -> list[str]:
    lexemes: dict[frozenset[int], list[str]] = defaultdict(list)
    for name, places in chart.gaps.items():
        lexemes[places].append(escape(name))
    lines = [
        " ".join(["GAPS", *names, "=>", *(escape(chart.columns[at]) for at in sorted(places))])
        for places, names in lexemes.items()
    ]
    return [_ABOUT_GAPS, *lines] if lines else []
