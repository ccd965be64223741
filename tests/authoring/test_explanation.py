import json

import pytest
from click.testing import CliRunner

import katr
from katr import authoring
from katr.cli import main

NOUNS = """
#sandhi x s => xes .
Noun: <pl +1> == "<irregular>"
      <pl> == "<root .>" Ending:<suffix>
      <dual> == ! .
Ending: <suffix> == s.
Fox: <root> == fox <> == Noun.
"""


def explain(text, query):
    return authoring.explain(katr.compile(text, path="t.katr"), query)


def test_a_fallback_is_shown_between_the_calls_of_its_two_rules():
    text = explain(NOUNS, "Fox:<pl nom>").to_text(full=True)
    lines = [line.lstrip("│├└─ ") for line in text.splitlines()]
    wanted = [
        'by <pl +1> == "<irregular>"  (t.katr:3)  remainder <nom>',
        "Noun:<irregular nom> fails: no rule matches",
        'falls back to <pl> == "<root .>" Ending:<suffix>  (t.katr:4)  remainder <nom>',
        "Fox:<root> = fox  [new global context]",
        "beats <> == Noun  (t.katr:7)",
        "Ending:<suffix nom> = s",
        "fox s  →  foxes",
        "Fox:<pl nom> = foxes",
    ]
    assert [line for line in lines if line in wanted] == wanted


def test_it_opens_with_the_pieces_and_the_sound_changes():
    assert str(explain(NOUNS, "Fox pl")).splitlines()[:9] == [
        "fox-es",
        "",
        "  piece  asks for  rule",
        "  fox    root      Fox: <root> == fox  (t.katr:7)",
        "  es     suffix    Ending: <suffix> == s  (t.katr:6)",
        "",
        "  sound change    rule",
        "  fox-s → fox-es  #sandhi x s => xes .  (t.katr:2)",
        "",
    ]


def test_a_chain_of_defaults_is_one_line_unless_in_full():
    explanation = explain("A: <> == B. B: <> == C:<>. C: <x> == y.", "A x")
    assert "A → B → C:<x> = y\n  by <x> == y" in explanation.to_text()
    assert "by <> == B" not in explanation.to_text()
    assert "A:<x> = y\n│ by <> == B" in explanation.to_text(full=True)


@pytest.mark.parametrize("rules", ['<> == "B"', "<> == B <> == z", "<> == B x", "<> == B:<x>"])
def test_no_step_is_folded_in_which_more_happens(rules):
    assert "→" not in str(explain(f"A: {rules}. B: <> == y.", "A x"))


def test_a_notebook_shows_the_pieces_and_keeps_text_as_text():
    html = explain("A: <> == B \\<i\\> {x | y}. B: <$v> == \\<script\\>.", "A b")._repr_html_()
    assert html.count("<details><summary>derivation</summary>") == 2
    assert ">&lt;script&gt;-&lt;i&gt;y</p>" in html
    assert "<script>" not in html
    assert "<details open>" in explain(NOUNS, "Fox dual")._repr_html_()


def test_each_way_of_failing_is_named():
    assert "Noun:<dual> fails: blocked by '!'" in str(explain(NOUNS, "Fox dual"))
    assert "A → B:<> fails: the node is not defined" in str(explain("A: <> == B.", "A:<>"))
    assert "did you mean 'Fox'" in str(explain(NOUNS, "Foxx pl"))
    assert ":<x> loops: it needs" in str(explain("A: <> == B. B: <> == A.", "A x"))


def test_depth_folds_the_calls_below_it():
    explanation = explain(NOUNS, "Fox pl")
    assert [call["node"] for call in explanation.to_dict(depth=1)["calls"]] == ["Fox", "Noun"]
    assert "2 calls folded" in explanation.to_text(depth=0)


def test_data_has_positions_and_context():
    data = json.loads(json.dumps(explain(NOUNS, "Fox pl").to_dict()))
    root = next(call for call in data["calls"] if call["path"] == ["root"])
    assert (root["depth"], root["attempt"], root["changes_context"]) == (2, 1, True)
    assert root["attempts"][0]["rule"] == {"text": "<root> == fox", "file": "t.katr", "line": 7}
    assert (data["form"], data["rewrites"][0]["after"]) == ("foxes", ["foxes"])


def test_a_very_deep_derivation_keeps_its_end_and_stays_narrow():
    chain = "".join(f"N{n}: <x> == N{n + 1}.\n" for n in range(3000)) + "N3000: <y> == z."
    explanation = explain(chain, "N0 x")
    text = explanation.to_text()
    assert "2,601 calls left out" in text
    assert "N3000:<x> fails: no rule matches" in text
    assert max(map(len, text.splitlines())) < 130
    assert len(json.loads(json.dumps(explanation.to_dict(full=True)))["calls"]) == 3001
    folded = str(explain(chain.replace("<x>", "<>"), "N0 x"))
    assert folded.startswith("N0 → N1 → N2 → N3 → … → N2993 → ")


def test_each_form_of_a_cell_is_explained_with_its_choices_and_rewrites():
    theory = katr.compile("A: <> == {B | x | } {y | y} .\n#rewrite x => z / _ y .", path="t")
    explanation = authoring.explain(theory, "A:<>")
    assert [each.result.form for each in [explanation, *explanation.variants]] == ["zy", "y"]
    first, second = explanation.to_text(full=True).split("form 2 of 2")
    assert "chooses x\n" in first
    assert "#rewrite x => z / _ y .  (t:2)\n   x y  →  z y" in first
    assert "chooses the empty alternative" in second
    assert "#rewrite" not in second
    data = explanation.to_dict()
    assert data["calls"][0]["attempts"][0]["choices"] == ["x", "y"]
    assert [variant["form"] for variant in data["variants"]] == ["y"]


def test_the_command_warns_of_a_mistyped_atom_that_a_default_answers():
    done = CliRunner().invoke(main, ["explain", "english", "Walk", "present", "sg", "3", "pastt"])
    assert done.exit_code == 0
    assert "no rule names 'pastt'" in done.stderr


def test_a_notebook_warns_of_it_too():
    explanation = authoring.explain(katr.load("english"), "Walk present sg 3 pastt")
    assert "no rule names" in explanation._repr_html_()


def test_the_command_takes_a_word_form():
    done = CliRunner().invoke(main, ["explain", "latin", "rosae"])
    assert done.stdout.splitlines()[-1] == "Rose:<nominative pl> = rosae"
    assert "but may be Rose:<genitive sg>" in done.stderr
