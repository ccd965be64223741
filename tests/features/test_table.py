from katr.features.table import FEATURES, USUAL, category_of, paradigm_order
from katr.features.tagging import Tagging
from katr.features.tags import paralex_class, universal_class, word_class_of


def test_no_key_or_spelling_has_two_rows():
    assert len({feature.key for feature in FEATURES}) == len(FEATURES)
    assert len(USUAL) == sum(row.spellings.count(",") + 2 for row in FEATURES if row.spellings)


def test_cells_are_ordered_as_in_a_grammar():
    cells = [("prs", "sg"), ("prs", "plural"), ("past", "sg")]
    assert sorted([cells[2], cells[1], cells[0]], key=paradigm_order) == cells
    assert [category_of(atom) for atom in ("plural", "n", "odd")] == ["number", "", ""]


def test_the_tag_sets_agree_on_word_classes():
    assert (universal_class(["V.PTCP"]), paralex_class("V.PTCP")) == ("VERB", "verb")
    assert (universal_class(["Pron"]), paralex_class("Pron+Pers")) == ("PRON", "pronoun")
    assert word_class_of("V.PTCP;PST") == "Verb"
    assert Tagging({"place": "PROPN;SG"}).giellalt(("place",), "PROPN") == ["Propn", "Sg"]
