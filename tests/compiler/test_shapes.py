"""The rows that the compiler writes for a shape's rules, and what it says about them."""

import pytest

import katr
from katr.vm.decompiler import instructions
from katr.vm.layout import Op


def image_of(text, dialect="katr"):
    return katr.compile(text, dialect=dialect).engine.image


def codes(theory):
    return [(warning.code, warning.line) for warning in theory.warnings]


@pytest.mark.parametrize(("dialect", "order"), [("katr", [2, 3, 1, 0]), ("datr", [3, 2, 1, 0])])
def test_rules_are_stored_by_rank(dialect, order):
    image = image_of("#vars $v: a .\nN: <> == 0 <a $v> == 1 <a b> == 2 <a c> == 3 .", dialect)
    assert image.column("rules", "written").tolist() == order


@pytest.mark.parametrize(
    ("left", "wanted", "element"),
    [
        ("$v#1 $v#1*", "$v#1*", 1),
        ("$v $v#1*", "$v#1", 1),
        ("$v#2 $v#1", "$v1", 1),
        ("$v $v", "$v", 0),
    ],
)
def test_a_variable_is_bound_by_the_element_that_fits_best(left, wanted, element):
    image = image_of(f"#vars $v: a .\nN: <{left}> == {wanted} .")
    assert instructions(image, 0)[0] == (Op.VARIABLE, element)


def test_optional_elements_hang_a_rule_in_at_most_eight_places():
    image = image_of("#vars $a $b $c $d: a .\nN: <$a? $b? $c? $d?> == x .")
    assert image.count("endings") == 8


def test_a_set_has_a_mask_for_each_word_of_atoms():
    atoms = " ".join(f"{'!' * (number % 2)}a{number}" for number in range(64))
    image = image_of(f"N: {{{atoms}}} == x .")
    assert image.column("masks", "required").tolist() == [0x55555555] * 2
    assert image.column("masks", "forbidden").tolist() == [0xAAAAAAAA] * 2


def test_left_sides_are_alike_whatever_their_order_and_operator():
    rules = ["{a !b} == 1", "<> == 2", "{!b a} =+= 3", "{} == 4", "{a b} == 5", "<a b> == 6"]
    theory = katr.compile("N: " + "\n".join(rules) + " .")
    assert codes(theory) == [("duplicate-rule", 3), ("duplicate-rule", 4)]


def test_each_rule_that_names_an_undefined_node_gets_a_warning():
    theory = katr.compile("N: <a> == Lost\n<b> == <Lost> .")
    assert codes(theory) == [("undefined-node", 1), ("undefined-node", 2)]


def test_a_sign_in_a_heading_is_in_no_form(tmp_path):
    (tmp_path / "words.csv").write_text("name,parent,root,a+b\nw,N,r,s\n")
    text = 'N: <> == "<root>" .\n#sandhi r+ => s .'
    theory = katr.compile(text, lexicons=[tmp_path / "words.csv"])
    assert ("perl-pattern", 2) in codes(theory)
