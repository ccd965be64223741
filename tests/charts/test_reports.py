"""Limiting an analysis, and what its reports say."""

import re

import pytest

from katr import UsageError, charts

LATIN = charts.load("latin")
WORDS = charts.parse(
    """
IC       N;SG N;PL N;PL~2 V;PST V.PTCP;PST
TEMPLATE 1S1C 1S1C 1S1C   1S1C  1S1C
ox       ∅    en   !∅     !∅    !∅
cat      ∅    s    !∅     !∅    !∅
cactus   us   i    uses   !∅    !∅
walk     !∅   !∅   !∅     ed    ed
KEYS cat native FREQ=9
KEYS ox native rare
KEYS cactus rare FREQ=2
LEXEME dog cat 1:dog
LEXEME cat cat 1:cat
LEXEME ox ox 1:ox
LEXEME cactus cactus 1:cact
LEXEME walk walk 1:walk
"""
)


def cells_of(data):
    return sorted(cell for same in data["unique_columns"].values() for cell in same)


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("chart", "cells", "expected"),
    [
        (LATIN, "supine, infinitive", ["infinitive", "supine"]),
        (LATIN, ["plup.*.1sg"], ["plup.ind.act.1sg", "plup.subj.act.1sg"]),
        (LATIN, "future passive 1", ["fut.ind.pass.1pl", "fut.ind.pass.1sg"]),
        (LATIN, "PRS;SBJV;PASS;3;PL", ["pres.subj.pass.3pl"]),
        (WORDS, "<plural>", ["N;PL"]),
        (WORDS, "V", ["V.PTCP;PST", "V;PST"]),
    ],
)
def test_cells_are_chosen_by_name_pattern_or_features(chart, cells, expected):
    assert cells_of(charts.analyze(chart, cells=cells).data) == expected


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"classes": "c*, ox"}, ["ox", "cat", "cactus"]),
        ({"keys": "native"}, ["ox", "cat"]),
        ({"keys": ["native", "rare"], "classes": "c*"}, ["cat", "cactus"]),
        ({"cells": "N"}, ["ox", "cat", "cactus"]),
    ],
)
def test_classes_are_chosen_by_name_key_or_having_the_cells(limits, expected):
    assert charts.analyze(WORDS, **limits).data["classes"] == expected


def test_a_limited_analysis_is_that_of_the_smaller_chart():
    small = charts.parse("IC N;PL N;PL~2\nox en !∅\ncactus i uses\nKEYS cactus FREQ=2")
    found, expected = charts.analyze(WORDS, cells="pl", keys="rare"), charts.analyze(small)
    for key in expected.data.keys() - {"examples", "adaptive_examples", "limited_to"}:
        assert found.data[key] == expected.data[key], key
    assert expected.data["limited_to"] is None
    said = "limited to the cells pl and the keys rare: 1 of 4 cells and 2 of 4 classes."
    assert said in flat(found.to_text())
    assert said in re.sub("<.*?>", "", found.to_html())


@pytest.mark.parametrize(
    ("limits", "hint"),
    [
        ({"cells": "N;PLU"}, "did you mean 'pl'"),
        ({"cells": "N;PST"}, "no cell has them all"),
        ({"classes": "cactis"}, "did you mean 'cactus'"),
        ({"classes": "dog"}, "a lexeme of the class 'cat'"),
        ({"keys": "x"}, "it has native, rare"),
        ({"keys": "rare", "classes": "cat"}, "none of those classes has the key rare"),
        ({"cells": "V", "classes": "cat"}, "has a form in the chosen cells"),
    ],
)
def test_a_wish_that_matches_nothing_gets_a_hint(limits, hint):
    with pytest.raises(UsageError, match=hint):
        charts.analyze(WORDS, **limits)


def test_the_report_opens_with_the_answer_and_the_commonest_words():
    opening = flat(charts.analyze(WORDS, cells="N").to_text().partition("Contents")[0])
    assert "1 principal part tells the 3 classes apart: N;PL." in opening
    assert "cell cat cactus ox N;PL cats cacti ~ cactuses oxen" in opening


def test_a_branch_of_the_adaptive_tree_has_an_example():
    text = charts.analyze(charts.parse(WORDS.text.replace(" en ", " !1Sen ")), cells="N").to_text()
    assert "s, as in cats → cat" in text
    assert "like oxen → ox" in text


def test_one_class_needs_no_principal_part():
    assert "no principal part is needed" in charts.analyze(WORDS, classes="ox").to_text()


def test_the_contents_lead_to_every_section_and_each_heat_map_has_a_key():
    page = charts.analyze(LATIN).to_html()
    sections = re.findall('<section id="(.*?)"', page)
    assert ["answer", *re.findall('href="#(.*?)"', page)] == sections
    assert page.count("Colour key") == page.count('class="wide heat"') == 2


def test_each_measure_is_explained_beside_its_table():
    analysis = charts.analyze(LATIN, m=3)
    text = flat(analysis.to_text())
    for key in analysis.data["measures"]:
        assert f"{key.replace('_', ' ').capitalize()} is " in text
    assert "up to 3 other cells" in text


def test_markup_in_words_and_wishes_stays_text():
    chart = charts.parse("IC <a>\nTEMPLATE 1S1C\np x\nq y\nLEXEME <i> p 1:<u>")
    page = charts.analyze(chart, cells="<a>").to_html()
    assert "&lt;u&gt;x" in page
    assert not any(tag in page for tag in ("<a>", "<i>", "<u>"))


@pytest.mark.parametrize("lexemes", ["", "LEXEME ox ox 1:ox"])
def test_a_sign_that_is_in_no_form_is_explained_where_it_is_shown(lexemes):
    text = f"IC sg pl\nTEMPLATE 1S1C 1S1C\nox ∅ en\ncat ∅ +s\n{lexemes}\n"
    analysis = charts.analyze(charts.parse(f"{text}SANDHI x + s => x e s\nSANDHI + =>\n"))
    assert analysis.to_text().count("+ is in no form") == (1 if lexemes else 2)
    assert "<bdi>+</bdi> is in no form" in analysis.to_html()
    assert "in no form" not in charts.analyze(charts.parse(text)).to_text()
