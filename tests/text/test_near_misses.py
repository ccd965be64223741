import pytest

import katr
from katr.text.near_misses import did_you_mean, is_slip, near_misses, possible_slips


def test_the_nearest_names_come_first():
    assert near_misses("plurl", ["singular", "plurals", "plural"]) == ["plural", "plurals"]
    assert did_you_mean("noun", ["Noun", "Nouns"]) == "did you mean 'Noun'?"
    assert did_you_mean("verb", ["Noun"]) == ""


@pytest.mark.parametrize(
    ("name", "other", "loosely", "strictly"),
    [
        ("plurl", "plural", True, True),
        ("gs", "sg", True, True),
        ("sgg", "sg", True, False),
        ("past_", "past", True, False),
        ("acc", "act", False, False),
        ("stem1", "stem2", False, False),
        ("classA", "classB", False, False),
        ("past", "past", False, False),
    ],
)
def test_slips(name, other, loosely, strictly):
    assert is_slip(name, other) == loosely
    assert is_slip(name, other, strictly=True) == strictly


def test_possible_slips_have_every_kind_of_edit():
    near = {"pst", "pasta", "post", "pats", "PAST"}
    assert possible_slips(["past"], [*near, "future"]) == {"past": near}


@pytest.mark.parametrize("others", [0, 20_000])
def test_scattered_letters_in_common_make_no_near_miss(others):
    known = ["tender", *map(str, range(others))]
    assert (near_misses("enter", known), near_misses("tendr", known)) == ([], ["tender"])


def test_a_column_that_is_only_a_little_like_a_path_gets_a_warning():
    text = '#show <sg>. #hide N. N: <sg> == "<root>" "<tender>" <tender> == .'
    row = {"name": "Cat", "parent": "N", "root": "cat", "enter": "x"}
    (warning,) = katr.compile(text).extended(lexicons=[[row]]).warnings
    assert (warning.severity, warning.code) == ("warning", "unused-column")
