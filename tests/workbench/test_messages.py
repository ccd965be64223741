import pytest

from katr.workbench.messages import hint_without_flags, without_flags


@pytest.mark.parametrize(
    ("message", "kept"),
    [
        (
            "A:<b> passes the limit; if it is not endless, raise --max-steps",
            "A:<b> passes the limit",
        ),
        ("no #show; add one, or give the paths with --show '<a>'", "no #show; add one"),
        ("give it a tag with #tags or --tags", "give it a tag with #tags"),
        ("the rules apply again, until --max-steps ends it", "the rules apply again"),
        ("the lemmas were guessed (see --citation)", "the lemmas were guessed"),
        ("a: error: too large\n  raise --max-source-size", "a: error: too large"),
        ("there is no node '--a'; did you mean '--ab'?", None),
        ("a:1: error: no\n    1 | x; y --flag\n      | ^", None),
    ],
)
def test_advice_about_flags_is_dropped(message, kept):
    assert without_flags(message) == (kept or message)


def test_a_hint_may_go_altogether():
    assert hint_without_flags("--max-source-size raises the limit") == ""
    assert hint_without_flags("save it as UTF-8, or name it with --encoding") == "save it as UTF-8"
