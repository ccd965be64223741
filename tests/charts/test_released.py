"""A chart that a release wrote still opens whole."""

import katr
from katr import charts

# From katr 1.1.0: katr chart induce --listed-stems
LISTED_STEMS = r"""
% Induced from word forms. Lexemes: 5. Classes: 3.
% A class is named after one of its members, and FREQ counts them.

STEM 1 for inf, 1pl
STEM 2 for 1sg
STEM 3 for part
STEM 4 for part~2

IC        inf   1sg   1pl   part      part~2
TEMPLATE  1S1C  2S1C  1S1C  ha\ 3S1C  ha\ 4S1C
montar    r     ∅     mos   ∅         !∅
freír     r     ∅     mos   ∅         do
soler     r     ∅     mos   !∅        !∅

REFER freír 4 -> 1

KEYS montar FREQ=3
KEYS freír FREQ=1
KEYS soler FREQ=1

LEXEME amar montar 1:ama 2:amo 3:amado
LEXEME montar montar 1:monta 2:monto 3:montado
LEXEME contar montar 1:conta 2:cuento 3:contado
LEXEME freír freír 1:freí 2:frío 3:frito
LEXEME soler soler 1:sole 2:suelo
"""
FORMS = {
    "amar": "amar, amo, amamos, ha amado",
    "montar": "montar, monto, montamos, ha montado",
    "contar": "contar, cuento, contamos, ha contado",
    "freír": "freír, frío, freímos, ha frito, ha freído",
    "soler": "soler, suelo, solemos",
}
EXPECTED = [(lexeme, form) for lexeme, forms in FORMS.items() for form in forms.split(", ")]


def test_a_chart_with_listed_stems_gives_its_forms():
    chart = charts.parse(LISTED_STEMS)
    assert not chart.warnings
    assert [(row.lexeme, row.form) for row in charts.forms(chart)] == EXPECTED


def test_a_chart_with_listed_stems_gives_a_theory():
    theory = katr.compile(charts.theory_text(charts.parse(LISTED_STEMS)))
    assert sorted((result.node, result.form) for result in theory.generate()) == sorted(EXPECTED)


def test_a_chart_with_listed_stems_can_be_analyzed_and_asked():
    chart = charts.parse(LISTED_STEMS)
    assert charts.analyze(chart).data["static"] == [["part"]]
    assert charts.identify(chart, {"inf": "cantar"})[0].forms["1pl"] == ["cantamos"]
