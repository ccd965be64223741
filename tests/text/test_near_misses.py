import pytest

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
