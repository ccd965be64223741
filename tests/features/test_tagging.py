import pytest

from katr.errors import UsageError
from katr.features.leipzig import tags_of
from katr.features.tagging import Tagging, upper_tags
from katr.features.tags import split_features, universal_features
from katr.tables.tags import read_tags


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("V;PRS;NOM(3,SG)", ["V", "PRS", "NOM(3,SG)"]),
        ("N;NOM(PL;PSS(1;SG));DEF", ["N", "NOM(PL;PSS(1;SG))", "DEF"]),
        (";a);b(;c;", ["a)", "b(", "c"]),
    ],
)
def test_brackets_keep_a_feature_whole(text, parts):
    assert split_features(text) == parts


def test_pairs_are_parted_by_commas_outside_brackets():
    tags = read_tags(["3=NOM(3,SG),1=NOM(1, SG) sg=, pl=PL"])
    assert tags == {"3": "NOM(3,SG)", "1": "NOM(1, SG)", "sg": "", "pl": "PL"}
    with pytest.raises(UsageError, match="'SG' is not of the form atom=TAG"):
        read_tags(["3=NOM(3,SG"])


def test_only_a_word_class_is_merged():
    tagging = Tagging({"nom": "N;NOM", "acc": "N;ACC(3;SG)"})
    assert tagging.unimorph(("1", "sg", "1", "sg")) == ["1", "SG", "1", "SG"]
    assert tagging.unimorph(("nom", "acc", "sg"), "N") == ["N", "NOM", "ACC(3;SG)", "SG"]


@pytest.mark.parametrize(
    ("atom", "unimorph", "giellalt"),
    [
        ("plural", "PL", "+Pl"),
        ("Nominative", "NOM", "+Nom"),
        ("past", "PST", "+Prt"),
        ("3", "3", "+3"),
        ("3sg", "3;SG", "+3Sg"),
        ("Sg3", "SG;3", "+Sg3"),
        ("V;PST", "V;PST", "+V+Prt"),
        ("NOM(3,SG)", "NOM(3,SG)", "+NOM(3,SG)"),
    ],
)
def test_the_usual_abbreviations(atom, unimorph, giellalt):
    tagging = Tagging({})
    assert tagging.has_tags(atom)
    assert ";".join(tagging.unimorph((atom,))) == unimorph
    assert "".join(upper_tags((atom,), tagging)) == giellalt


@pytest.mark.parametrize("atom", ["aorist", "a", "n", "v", "class7", "sg;odd", "ед"])
def test_an_unknown_atom_stays_as_it_is(atom):
    assert not Tagging({}).has_tags(atom)
    assert ";".join(Tagging({}).unimorph((atom,))) == atom


def test_given_tags_override_declared_ones_atom_by_atom():
    tagging = Tagging({"aor": "PST;PFV", "act": "", "pl": "PAUC"}, {"pl": "MANY"})
    path = ("act", "aor", "pl", "fem")
    assert tagging.unimorph(path, "V") == ["V", "PST", "PFV", "MANY", "FEM"]
    assert "".join(upper_tags(path, tagging, "V")) == "+V+Prt+Pfv+MANY+Fem"
    assert "".join(upper_tags(path)) == "+act+aor+pl+fem"


def test_a_letter_is_not_merged_with_the_word_class():
    assert Tagging({}).unimorph(("n", "sg"), "N") == ["N", "n", "SG"]
    assert upper_tags(("n", "sg"), Tagging({}), "N") == ["+N", "+n", "+Sg"]


def test_neighbours_may_have_tags_together():
    declared = {"perfective present": "PST;PFV"}
    path = ("perfective", "present", "sg")
    assert Tagging(declared).unimorph(path) == ["PST", "PFV", "SG"]
    assert Tagging(declared).giellalt(path) == ["Prt", "Pfv", "Sg"]
    assert Tagging(declared).unimorph(path[::-1]) == ["SG", "PRS", "PFV"]
    assert Tagging(declared, {"present": "NOW"}).unimorph(path) == ["PFV", "NOW", "SG"]


@pytest.mark.parametrize("atom", ["imp", "subj", "pos", "ind", "comp", "prt", "Imp"])
def test_an_abbreviation_with_two_meanings_has_no_tag_until_it_is_declared(atom):
    plain, declared = Tagging({}), Tagging({atom: "IND"})
    assert not plain.has_tags(atom)
    assert plain.unimorph((atom, "sg")) == [atom, "SG"]
    assert plain.giellalt((atom,)) == tags_of(atom, plain) == [atom]
    assert universal_features(plain.unimorph((atom, "sg"))) == "Number=Sing"
    assert universal_features(declared.unimorph((atom,))) == "Mood=Ind"


def test_full_names_and_unimorph_s_own_tags_need_no_declaration():
    assert Tagging({}).unimorph(("imperative", "IND", "comparative")) == ["IMP", "IND", "CMPR"]
