import shutil
from xml.etree import ElementTree

import pytest

import katr
from katr import authoring
from katr.errors import UsageError

THEORY = katr.compile(
    'Noun: <> == "<root>" Ending:<Class>. Ending: <> == s. Class: <> == Lost. Verb: <> == v.'
    " Go: <> == Verb. " + " ".join(f"W{n}: <> == Noun." for n in range(10))
)


def arrows(graph):
    return {(graph.boxes[a].nodes[0], graph.boxes[b].nodes[0], kind) for a, b, kind in graph.edges}


def test_defaults_are_apart_from_lookups_and_lexemes_fold():
    graph = authoring.graph(THEORY)
    assert arrows(graph) == {
        ("W0", "Noun", "default"),
        ("Go", "Verb", "default"),
        ("Class", "Lost", "default"),
        ("Noun", "Ending", "lookup"),
        ("Noun", "Class", "lookup"),
    }
    assert r"W0\nW1\nW2\nand 7 more" in graph.to_dot()
    assert (graph.boxes[-1].nodes, graph.boxes[-1].kind) == (("Lost",), "external")
    assert len(authoring.graph(THEORY, fold=False).boxes) == len(graph.boxes) + 9


def test_named_nodes_give_what_they_reach():
    assert arrows(authoring.graph(THEORY, ["W3"], lookups=False)) == {("W3", "Noun", "default")}


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_a_picture():
    theory = katr.compile(r"#node A\"&lt;\\N. A\"&lt;\\N: <> == x.")
    picture = ElementTree.fromstring(authoring.graph(theory).render("svg"))
    assert [text.text for text in picture.findall(".//{*}text")] == ['A"&lt;\\N']


def test_a_picture_without_graphviz_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UsageError, match="install Graphviz"):
        authoring.graph(THEORY).render("png")


@pytest.mark.parametrize("dialect", ["katr", "datr"])
@pytest.mark.parametrize("lookups", [True, False])
def test_a_box_holds_only_lexemes_with_the_same_arrows(lookups, dialect):
    words = "Go: <> == V <a> == Table. Be: <> == V <a> == Table. Do: <> == Table <a> == V."
    words += " Walk: <> == V. Talk: <> == V. Jump: <> == V. Leap: <> == V <a> == Jump."
    words += " Hop: <> == V. Skip: <> == Hop."
    text = f"#hide V Table. V: <a> == x. Table: <> == y. {words}"
    theory = katr.compile(text, dialect=dialect)
    graph = authoring.graph(theory, lookups=lookups)
    each_to_each = {
        (source, target, kind)
        for a, b, kind in graph.edges
        for source in graph.boxes[a].nodes
        for target in graph.boxes[b].nodes
    }
    assert each_to_each == arrows(authoring.graph(theory, lookups=lookups, fold=False))
    folded = [" ".join(box.nodes) for box in graph.boxes if len(box.nodes) > 1]
    assert folded == (["Go Be", "Walk Talk"] if lookups else ["Go Be Walk Talk Jump Leap"])


def test_a_class_that_is_not_hidden_is_no_lexeme_even_if_it_is_drawn_alone():
    theory = katr.compile("Word: <> == a. Noun: <> == Word. Dog: <> == Noun.", dialect="datr")
    assert {box.kind for box in authoring.graph(theory, "Noun").boxes} == {"node"}
    assert authoring.graph(theory, "Dog").boxes[0].kind == "lexeme"
