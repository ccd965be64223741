import json

import katr
from katr import authoring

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
    lines = [line.lstrip("│├└─ ") for line in str(explain(NOUNS, "Fox:<pl nom>")).splitlines()]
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


def test_each_way_of_failing_is_named():
    assert "Noun:<dual> fails: blocked by '!'" in str(explain(NOUNS, "Fox dual"))
    assert "B:<> fails: the node is not defined" in str(explain("A: <> == B.", "A:<>"))
    assert "did you mean 'Fox'" in str(explain(NOUNS, "Foxx pl"))
    assert ":<x> loops: it needs" in str(explain("A: <> == B. B: <> == A.", "A x"))


def test_depth_folds_the_calls_below_it():
    explanation = explain(NOUNS, "Fox pl")
    assert [call["node"] for call in explanation.to_dict(depth=1)["calls"]] == ["Fox", "Noun"]
    assert "2 calls folded" in explanation.to_text(depth=1)


def test_data_has_positions_and_context():
    data = json.loads(json.dumps(explain(NOUNS, "Fox pl").to_dict()))
    root = next(call for call in data["calls"] if call["path"] == ["root"])
    assert (root["depth"], root["attempt"], root["changes_context"]) == (2, 1, True)
    assert root["attempts"][0]["rule"] == {"text": "<root> == fox", "file": "t.katr", "line": 7}
    assert (data["form"], data["rewrites"][0]["after"]) == ("foxes", ["foxes"])


def test_a_very_deep_derivation_keeps_its_end_and_stays_narrow():
    chain = "".join(f"N{n}: <> == N{n + 1}.\n" for n in range(3000)) + "N3000: <y> == z."
    explanation = explain(chain, "N0 x")
    text = explanation.to_text()
    assert "2,601 calls left out" in text
    assert "N3000:<x> fails: no rule matches" in text
    assert max(map(len, text.splitlines())) < 130
    assert len(json.loads(json.dumps(explanation.to_dict(full=True)))["calls"]) == 3001


def test_each_form_of_a_cell_is_explained_with_its_choices_and_rewrites():
    theory = katr.compile("A: <> == {B | x | } {y | y} .\n#rewrite x => z / _ y .", path="t")
    explanation = authoring.explain(theory, "A:<>")
    assert [each.result.form for each in [explanation, *explanation.variants]] == ["zy", "y"]
    first, second = explanation.to_text().split("form 2 of 2")
    assert "chooses x\n" in first
    assert "#rewrite x => z / _ y .  (t:2)\n   x y  →  z y" in first
    assert "chooses the empty alternative" in second
    assert "#rewrite" not in second
    data = explanation.to_dict()
    assert data["calls"][0]["attempts"][0]["choices"] == ["x", "y"]
    assert [variant["form"] for variant in data["variants"]] == ["y"]
