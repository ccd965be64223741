"""A chart's further forms of a cell, as choices in its theory."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import katr
from katr import charts
from tests.searches import scaled

VERBS = [
    ("dream", "V;NFIN", "dream"),
    ("dream", "V;PST", "dreamt"),
    ("dream", "V;PST", "dreamed"),
    ("walk", "V;NFIN", "walk"),
    ("walk", "V;PST", "walked"),
    ("burn up", "V;NFIN", "burn up"),
    ("burn up", "V;PST", "burned up"),
    ("burn up", "V;PST", "burnt up"),
]


def induced(rows):
    return charts.induce([dict(zip(("lexeme", "cell", "form"), row, strict=True)) for row in rows])


def generated(chart):
    theory = katr.compile(charts.theory_text(chart, feature_paths=False))
    assert theory.dialect == "katr"
    return [(r.node.replace("_", " "), " ".join(r.path), r.form) for r in theory.generate()]


def test_a_cells_forms_keep_their_cell_and_their_order():
    assert generated(induced(VERBS)) == VERBS


def test_a_choice_holds_only_what_differs():
    chart = charts.parse("IC past past~2\nTEMPLATE 1S1C 1S1C\nc ed t\nLEXEME burn c 1:burn")
    assert '<past> == "<stem 1>" {ed | t}' in charts.theory_text(chart)


def test_a_letter_that_cannot_be_seen_does_not_cost_the_choices():
    rows = [("raftan", "prs", "می\u200cروم"), ("raftan", "prs", "میرم")]
    assert generated(induced(rows)) == rows


def test_plain_datr_still_gives_every_form():
    text = charts.theory_text(induced([("one", "a", "1,0"), ("one", "a", "1")]))
    assert "which has no choices" in text
    found = [(r.path, r.form) for r in katr.compile(text).generate()]
    assert found == [(("a",), "1,0"), (("a", "variant2"), "1")]


def test_a_helper_is_one_column_of_its_cell():
    chart = charts.parse(
        "IC past past~2\nTEMPLATE 1H1S 2H1S\nverb ∅ ∅\naux !was !were\n"
        "LEXEME be aux 1:x\nLEXEME go verb 1:gone\nHELPER 1 be past\nHELPER 2 be past~2"
    )
    assert [form for _, _, form in generated(chart)] == ["was", "were", "wasgone", "weregone"]


CELLS = st.lists(st.sampled_from(["∅", "a", "b", "!∅", "!2Sc", "!x"]), min_size=5, max_size=5)


@settings(max_examples=scaled(15))
@given(st.lists(st.tuples(CELLS, st.booleans()), min_size=1, max_size=4), st.booleans())
def test_any_chart_with_variants_and_gaps_gives_its_forms_in_order(classes, has_edge):
    lines = ["IC sg pl sg~2 sg\\ poss sg~3", "TEMPLATE 1S1C 1S1C 2S1C 2S1C 1C1S"]
    for n, (cells, has_second_stem) in enumerate(classes):
        stems = "1:p 2:q" if has_second_stem else "1:p"
        lines += [f"c{n} {' '.join(cells)}", f"REFER c{n} 2 -> 1", f"LEXEME w{n} c{n} {stems}"]
    chart = charts.parse("\n".join(lines + ["SANDHI | p => f"] * has_edge))
    order = ["sg", "pl", "sg poss"]
    forms = dict.fromkeys(charts.forms(chart))
    assert generated(chart) == sorted(forms, key=lambda row: (row.lexeme, order.index(row.cell)))


@pytest.mark.parametrize(
    ("more", "declared"),
    [
        ([], "#citation <V;NFIN> ."),
        ([("dog", "N;PL", "dogs"), ("dog", "N;SG", "dog")], "#citation <V;NFIN> <N;SG> ."),
        ([("be", "V;NFIN", "to be")], None),
    ],
)
def test_a_citation_is_declared_only_if_it_gives_the_tables_lemmas(more, declared):
    lines = charts.theory_text(induced(VERBS + more), feature_paths=False).splitlines()
    assert next((line for line in lines if line.startswith("#citation")), None) == declared
