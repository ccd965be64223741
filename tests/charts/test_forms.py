"""Forms, theories and identification."""

import pytest

import katr
from katr import charts

LATIN = charts.load("latin")
TOY = """
ABBR 1 1S1C
IC sg pl past
TEMPLATE 1A 1An 1H\\ 2S1C-2C
a ∅ e t-u
b o !2Si !∅
c o o d-i
aux ∅ ∅ !was
REFER a 2 -> 1
HELPER 1 be past
LEXEME be aux 1:is
LEXEME big dog a 1:Kab
LEXEME cat b 1:at 2:it
CLASS stop b t
SANDHI [:stop:] | => $1 $1
SANDHI | a => ha
SANDHI b t => pt
"""


def spelled(chart, lexeme):
    return [row.form for row in charts.forms(chart) if row.lexeme == lexeme]


@pytest.mark.parametrize(
    ("lexeme", "expected"),
    [
        ("go", "eō īs it īmus ītis eunt ībam ībō eam īrem īvī īre itum"),
        ("give", "dō dās dat damus dabam dem dedī dare datum"),
        ("be able", "possum potes potest poteram possim possem potuī posse"),
        ("lead", "dūcunt dūcēs dūceris dūcuntur dūxī ductum"),
        ("order", "iubent iubēbor iussī iussum"),
    ],
)
def test_latin_forms(lexeme, expected):
    assert set(expected.split()) <= set(spelled(LATIN, lexeme))


def test_latin_has_the_four_traditional_principal_parts():
    data = charts.analyze(LATIN).data
    assert data["static"][0] == [
        "pres.ind.act.1sg",
        "pres.ind.act.2sg",
        "perf.ind.act.1sg",
        "supine",
    ]
    assert "infinitive" in data["distilled_columns"]["pres.ind.act.2sg"]


def test_templates_helpers_overrides_and_word_edges():
    chart = charts.parse(TOY)
    assert spelled(chart, "big dog") == ["Kabb", "Kaben", "was Kapt-u"]
    assert spelled(chart, "cat") == ["hato", "iti"]


@pytest.mark.parametrize("chart", [LATIN, charts.parse(TOY)])
def test_the_theory_generates_the_charts_forms(chart):
    theory = katr.compile(charts.theory_text(chart, feature_paths=False))
    assert not theory.warnings
    assert [(r.node.replace("_", " "), *r.path, r.form) for r in theory.generate()] == [
        *charts.forms(chart)
    ]


def test_identify_undoes_sandhi():
    best = charts.identify(LATIN, {"infinitive": "tegere", "perf.ind.act.1sg": "texī"})[0]
    assert (best.inflection_class, best.stems) == ("cIIIc", {1: "teg"})
    assert best.forms["supine"] == ["tectum"]


def test_identify_gives_only_the_stems_that_the_forms_show():
    matches = charts.identify(charts.parse(TOY), [("ANY", "molo"), ("sg", "molo")])
    [match] = [match for match in matches if match.inflection_class == "b"]
    assert (match.stems, match.forms["sg"], list(match.forms)) == (
        {1: "mol"},
        ["molo"],
        ["sg", "pl"],
    )
    assert charts.identify(LATIN, {"infinitive": "amō"}) == []
