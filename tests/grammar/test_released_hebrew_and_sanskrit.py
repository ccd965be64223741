"""Each line of a file in released/ has a node and its forms as they were first released."""

from itertools import product
from pathlib import Path

import pytest

import katr

CASES = "nominative accusative instrumental dative ablative genitive locative vocative"
DIMENSIONS = {
    "hebrew": ("perfect imperfect", "1 2 3", "masculine feminine", "sg pl"),
    "sanskrit": (CASES, "sg du pl"),
}

# A new word of each class, with the entry of a released one.
ENTRIES = """
hebrew Write Qal root=כתב
hebrew LieDown QalA root=שכב
hebrew Say QalAlef root=אמר
hebrew Disappear Nifal root=עלם
hebrew Bless Piel root=ברך
hebrew BePitied Pual root=רחם
hebrew Apologise Hitpael root=צדק
hebrew Promise Hifil root=בטח
hebrew BePlaced Hufal root=עמד
sanskrit Voice ConsonantStem root=vāc
sanskrit Mountain IOrUStem root=gir vowel=i
sanskrit Cow FeminineIOrUStem root=dhen vowel=u
sanskrit River DerivedLongVowelStem root=nad
sanskrit Earth RadicalLongVowelStem root=bh vowel=ū
"""


def released(name):
    text = (Path(__file__).parent / "released" / f"{name}.txt").read_text("utf-8")
    return {node: forms for node, *forms in map(str.split, text.splitlines())}


def forms_of(theory, name, node):
    return [theory.query(node, path).form for path in product(*map(str.split, DIMENSIONS[name]))]


@pytest.mark.parametrize("name", DIMENSIONS)
def test_each_word_keeps_its_forms(name):
    theory, expected = katr.load(name), released(name)
    assert {node: forms_of(theory, name, node) for node in expected} == expected


@pytest.mark.parametrize("line", ENTRIES.strip().splitlines())
def test_each_class_keeps_its_forms(line):
    name, node, entry = line.split(maxsplit=2)
    theory = katr.load(name, lexemes=[f"{entry} name=New"])
    assert forms_of(theory, name, "New") == released(name)[node]


@pytest.mark.parametrize(
    ("name", "nodes"),
    [
        ("hebrew", "Verb Intensive Radical Letter Prefix Suffix SuffixKind Start"),
        ("sanskrit", "Nominal VowelStem LongVowelStem Long Strong Split"),
    ],
)
def test_the_inner_nodes_remain(name, nodes):
    assert set(nodes.split()) <= set(katr.load(name).nodes)
