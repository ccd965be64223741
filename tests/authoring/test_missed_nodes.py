"""`check` finds a node's name that lacks its capital, and leaves atoms that are meant."""

import pytest

import katr
from katr import authoring
from katr.bundled import theories

BASE = """#show <sg> <pl> .
Noun: <sg> == "<root>"  <pl> == "<root>" Suffix  <cat> == noun .
Suffix: <> == s .
Fem: <> == Noun  <gender> == fem .
Cow: <> == Fem  <root> == cow .
Dog: <> == Noun  <root> == dog .
"""


def missed(theory):
    return [each for each in authoring.check(theory) if each.code == "missed-node"]


@pytest.mark.parametrize("dialect", ["katr", "datr"])
@pytest.mark.parametrize(
    ("text", "line", "node"),
    [
        ("Cat: <> == noun  <root> == cat .", 7, "Noun"),
        ("Cat: <> == c a t  <root> == x .\nHen: <> == noun  <root> == hen .", 8, "Noun"),
        ("Hen: <root> == hen\n<> == fem .\nSex: <fem> == f .", 8, "Fem"),
        ("Puppy: <> == dog .", 7, "Dog"),
        ("Cat: <root> == cat  <pl> == noun .", 7, "Noun"),
        ('Cat: <> == Noun  <root> == cat  <pl> == "<root>" suffix .', 7, "Suffix"),
        ("Cat: <> == Noun  <pl> == weak .\nWeak: <> == <root> en .", 7, "Weak"),
        ("Cat: <pl> == noun: <sg> .", 7, "Noun"),
        ("fem: <pl> == e .", 7, "Fem"),
        ("masc: <> == Noun .\nBull: <> == Masc  <root> == bull .", 7, "Masc"),
        ("masc: <> == Noun .\nBull: <> == masc  <root> == bull .", 8, "masc"),
        ("Cat: <> == Noun  <root> == cat\nfem: <pl> == e .", 7, "Fem"),
        ("Имя: <> == Noun .\nКот: <> == имя  <root> == кот .", 8, "Имя"),
        ("名詞: <> == Noun .\n猫: <> == 名詞  <root> == 猫 .", 8, "名詞"),
    ],
)
def test_the_line_and_the_node_are_named(text, line, node, dialect, tmp_path):
    katr.compile(BASE + text, dialect=dialect).save(tmp_path / "t.katrc")
    (found,) = missed(katr.load(tmp_path / "t.katrc"))
    assert (found.severity, found.line) == ("warning", line)
    assert found.message.endswith(f"the node '{node}'")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Cat: <> == Noun  <root> == cat  <cat> == noun  <gender> == fem .",
        "Cat: <sg> == cat  <cat> == noun  <kind> == suffix .",
        "Hound: <> == Dog  <gloss> == dog .",
        "Hotdog: <> == Noun  <root> == hot dog  <pl> == <root> dog .",
        "Sheep: <> == sheep .",
        "noun: <> == Noun  <root> == noun .",
        "dog: <> == Noun  <root> == dog .",
        "Sex: <> == fem .\nArticle: <fem> == la  <sg> == <Sex> .",
        "#atom noun .\nCategory: <> == noun .",
        "#node masc .\nmasc: <> == Noun .\nBull: <> == masc  <root> == bull .",
    ],
)
def test_an_atom_that_is_meant_is_left(text):
    rows = [{"name": "suffix", "parent": "Noun", "root": "suffix", "pl": "noun"}]
    assert missed(katr.compile(BASE + text, lexicons=rows)) == []


def test_one_finding_serves_all_lexemes_with_the_slip():
    words = "".join(f"W{n}: <> == noun  <root> == w{n} .\n" for n in range(50))
    (found,) = missed(katr.compile(BASE + words))
    assert found.hint.endswith("also in W1, W2, W3 and 46 more")


@pytest.mark.parametrize("name", theories())
def test_a_bundled_grammar_has_none(name):
    assert missed(katr.load(name)) == []
