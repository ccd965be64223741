"""From tables to charts and back."""

import json
import re
from unicodedata import normalize

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import katr
from katr import charts
from katr.errors import InputError
from katr.learning.form_tables import FormTable
from katr.learning.induction.inducing import induce_chart, induced_chart_text
from katr.learning.words import TableWord
from tests.searches import scaled

WORDS = st.text(
    st.sampled_from("abSCÄ1 ,∅-!%/*\\'\"|{}~:.<>#$=\u0301\u200e\xa0ש"), min_size=1, max_size=5
)
WORDS = (WORDS | st.sampled_from(["IC", "Fail", "stem", "Paradigm"])).map(
    lambda w: normalize("NFC", w)
)
CELLS = st.sampled_from(["sg", "sg poss", "V;PL", "stem 1", "a/b", "IC", "1.", "a"])
PARADIGMS = st.dictionaries(CELLS, st.lists(WORDS, min_size=1, max_size=2, unique=True), min_size=1)
ROWS = [(w, c, w + e) for w in ("dog", "cat") for c, e in (("N;SG", ""), ("N;PL", "s"))]


@settings(max_examples=scaled(50))
@given(st.dictionaries(WORDS, PARADIGMS, min_size=1, max_size=4))
@example({"w": {"sg": [",", "{}="], "a": ["#{a}#="]}})
def test_any_table_comes_back_exactly(table):
    cells = list(dict.fromkeys(cell for paradigm in table.values() for cell in paradigm))
    words = [TableWord(name, forms) for name, forms in table.items()]
    induced = induce_chart("t", FormTable(words, cells))
    chart = charts.parse(induced_chart_text(induced))
    rows = [(w, cell, f) for w in table for cell in cells for f in table[w].get(cell, ())]
    assert list(charts.forms(chart)) == rows
    theory = katr.compile(charts.theory_text(chart, feature_paths=False))
    lexeme = dict(zip(theory.lexemes, table, strict=True))
    found = [(lexeme[r.node], " ".join(r.path), r.form) for r in theory.generate()]
    if theory.dialect == "datr":
        assert any(re.search("[,∅\u200e\xa0]|^ | $|  ", form) for _, _, form in rows)
        found = [(w, cell.removesuffix(" variant2"), form) for w, cell, form in found]
    assert found == rows


def saved(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize(
    "text",
    [
        "Nouns\n\nword,gloss,N;SG,N;PL\ndog,hound,dog,dogs\ncat,puss,cat,cats\n",
        "".join(f"{w}\t{f}\t{c}\n" for w, c, f in ROWS),
        "".join(f"{w}\t{c}\t{f}\n" for w, c, f in ROWS),
        "Form,Lemma,Cell\n" + "".join(f"{f},{w},{c}\n" for w, c, f in ROWS),
    ],
)
def test_each_layout_is_detected(tmp_path, text):
    assert list(charts.forms(charts.induce(saved(tmp_path, text)))) == ROWS


def test_json_lines(tmp_path):
    text = "".join(json.dumps({"node": w, "path": [c], "form": f}) + "\n" for w, c, f in ROWS)
    assert list(charts.forms(charts.induce(saved(tmp_path, text, "t.jsonl")))) == ROWS


def test_paralex(tmp_path):
    rows = [f"{n},{w},{c},{' '.join(f)}\n" for n, (w, c, f) in enumerate(ROWS)]
    saved(tmp_path, "form_id,lexeme,cell,phon_form\n" + "".join(rows) + "9,dog,N;DU,#DEF#\n")
    package = {"resources": [{"name": "forms", "path": "table.csv"}]}
    saved(tmp_path, json.dumps(package), "x.package.json")
    assert list(charts.forms(charts.induce(tmp_path))) == ROWS


def test_prefixes_and_auxiliaries_are_not_stems(tmp_path):
    stems = ["soma", "pika", "lala", "cheza"]
    rows = "".join(f"{s},ku{s},nina{s},alikuwa aki{s}\n" for s in stems)
    chart = charts.induce(saved(tmp_path, "verb,inf,now,then\n" + rows))
    assert len(chart.classes) == 1
    assert [lexeme.stems for lexeme in chart.lexemes] == [{1: s} for s in stems]


def test_variants_are_one_value_in_the_analysis(tmp_path):
    table = saved(tmp_path, "verb,base,past\nburn,burn,burned/burnt\nwalk,walk,walked\n")
    chart = charts.induce(table, separator="/")
    assert {row.form for row in charts.forms(chart) if row[:2] == ("burn", "past")} == {
        "burned",
        "burnt",
    }
    assert "past~2" in chart.columns
    assert "past~2" not in charts.analyze(chart).data["distillations"]


def test_a_table_of_classes_loads_as_a_chart(tmp_path):
    chart = charts.load(saved(tmp_path, "class,sg,pl,freq\nA,-a,-e n,3\nB,,-e n,1\n"))
    assert [row.form for row in charts.forms(chart)] == ["-a", "-e n", "", "-e n"]
    assert chart.classes["A"].frequency == 3


@pytest.mark.parametrize("read", [charts.induce, charts.load])
@pytest.mark.parametrize(
    ("text", "fault"),
    [("w,a,a\nx,y,z\n", ":1:.*named twice"), ("w,a,b\nx,y,z\nq,r,s,t\n", ":3:.*no heading")],
)
def test_bad_tables(tmp_path, read, text, fault):
    with pytest.raises(InputError, match=fault):
        read(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("read", "text", "fault"),
    [
        (charts.load, "class,sg,pl\nA,a\n", ":2:.*2 cells for 3"),
        (charts.load, "class;sg;freq\nA;a;1.200\n", ":2:.*thousands"),
        (charts.induce, "dog,dog,SG,x\ndog,dogs,PL,x\n", ":1:.*no header"),
        (charts.induce, "w,sg\n,dog\n", ":2:.*no lexeme"),
    ],
)
def test_doubtful_tables_are_not_guessed_at(tmp_path, read, text, fault):
    with pytest.raises(InputError, match=fault):
        read(saved(tmp_path, text))


def test_a_small_table_gets_endings_and_not_whole_words_as_stems(tmp_path):
    rows = "noun,sg,pl,gen\nBär,Bär,Bären,Bären\nFuß,Fuß,Füße,Fußes\nTag,Tag,Tage,Tages\n"
    chart = charts.induce(saved(tmp_path, rows))
    stems = [list(lexeme.stems.values()) for lexeme in chart.lexemes]
    assert stems == [["Bär"], ["F", "ß"], ["Tag"]]


def test_a_lexeme_with_no_form_is_not_left_out_in_silence():
    rows = [{"lemma": "dog", "sg": "dog", "pl": "dogs"}, {"lemma": "ghost"}]
    (warning,) = charts.induce(rows).warnings
    assert (warning.line, warning.message) == (3, "left out, for want of any form: ghost")
