import pytest

import katr

NOUNS = '#show <pl>. #vars $l: a sh . Noun: <pl> == "<root>" .'


def compiled(cell, heading="root", dialect="katr"):
    rows = [{"name": "W", "parent": "Noun", heading: cell}]
    return katr.compile(NOUNS, lexicons=rows, dialect=dialect)


@pytest.mark.parametrize(
    ("heading", "cell", "values"),
    [
        ("root", "{ash | ox}", ["a sh", "o x"]),
        ("root", "a{sh|}{1|{2|3}}", ["a sh 1", "a sh 2", "a sh 3", "a 1", "a 2", "a 3"]),
        ("root", "a|{b|c}", ["a | b", "a | c"]),
        ("root (atoms)", "{ab c | d} e", ["ab c e", "d e"]),
        (
            "root (text)",
            "a {b c | d} {e|f}",
            ["a , b , c , e", "a , b , c , f", "a , d , e", "a , d , f"],
        ),
        ("root", "{a}", ["{ a }"]),
    ],
)
def test_a_cell_may_hold_choices(heading, cell, values):
    theory = compiled(cell, heading)
    assert [" ".join(result.value) for result in theory.generate()] == values
    assert theory.warnings == ()


@pytest.mark.parametrize(
    ("cell", "dialect"),
    [("{a|b", "katr"), ("{a|b}}", "katr"), ("{a|!}", "katr"), ("{a|b}", "datr")],
)
def test_braces_that_are_no_choice_are_refused(cell, dialect):
    with pytest.raises(katr.InputError, match=r":2: error: .* is no choice"):
        compiled(cell, dialect=dialect)


def test_rows_with_choices_share_a_shape_and_its_templates():
    rows = [{"name": f"W{n}", "parent": "Noun", "root": f"{{a{n} | b{n}}}"} for n in range(50)]
    theory = katr.compile(NOUNS, lexicons=rows).extended("Noun root={p | q}")
    assert [result.form for result in theory.generate()][-4:] == ["a49", "b49", "p", "q"]
    assert theory.lexemes[-1] == "p"
    assert theory.statistics.shared_cells == 50
    assert theory.rules("W7")[1].text == "<root> == {a 7 | b 7}"
