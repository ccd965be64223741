import pytest

import katr


def rewritten(rules, word, dialect="katr"):
    return katr.compile(f"#uses Idem .\n{rules}", dialect=dialect).query("Idem", [word]).form


def test_a_vowel_sign_of_two_parts_is_one_letter():
    assert rewritten("#rewrite ে => ি .", "কো কে") == "কো কি"


@pytest.mark.parametrize(("dialect", "form"), [("datr", "axn"), ("katr", "a\nx")])
def test_a_backslash_means_what_it_does_in_the_dialect(dialect, form):
    assert rewritten("#rewrite \\n => x .", "a\nn", dialect) == form


def test_a_class_of_classes_keeps_their_repeats_for_a_mapping():
    classes = "#vars $x: b d . #vars $y: g g . #vars $soft: $x $y . #vars $hard: p t k q .\n"
    assert rewritten(classes + "#rewrite $hard => $soft .", "qtk") == "gdg"


def test_a_jamo_of_the_keyboard_gets_a_warning_that_gives_the_right_ones():
    (warning,) = katr.compile("#vars $v: ㅏ .\n#rewrite ㄹ => ∅ / _ ᄂ .").warnings
    assert (warning.line, warning.hint) == (
        2,
        "write \u1105 for the initial or \u11af for the final",
    )
