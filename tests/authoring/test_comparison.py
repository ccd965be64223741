import pytest

import katr
from katr import authoring
from katr.errors import UsageError


def nouns(extra="", count=450):
    lexemes = "".join(f"W{n}: <root> == w{n} <> == Noun.\n" for n in range(count))
    return katr.compile(
        f'#show <sg> <pl>. Noun: <sg> == "<root>" <pl> == <sg> s.\n{lexemes}{extra}'
    )


def test_changed_added_and_removed_forms():
    new = nouns("W3: <pl> == x. W300: <sg> == ! . New: <sg> == n.", count=449)
    assert list(authoring.diff(nouns(), new)) == [
        ("W3", ("pl",), "w3s", "x"),
        ("W300", ("sg",), "w300", None),
        ("New", ("sg",), None, "n"),
        ("W449", ("sg",), "w449", None),
        ("W449", ("pl",), "w449s", None),
    ]


def test_atoms_show_a_change_that_forms_hide():
    old, new = nouns(), nouns("W1: <pl> == w1s.")
    assert list(authoring.diff(old, new)) == []
    assert list(authoring.diff(old, new, atoms=True)) == [("W1", ("pl",), "w1 s", "w1s")]


def test_a_new_loop_removes_a_form_and_is_reported_once():
    new, errors = nouns("W1: <pl> == <pl>."), []
    changes = authoring.diff(nouns(), new, on_error=lambda *both: errors.append(both))
    assert list(changes) == [("W1", ("pl",), "w1s", None)]
    assert [(theory, error.node) for theory, error in errors] == [(new, "W1")]


def test_an_unknown_node_is_refused():
    with pytest.raises(UsageError, match="'Nope' is not defined"):
        authoring.diff(nouns(), nouns(), ["Nope"])


def test_a_cell_with_several_forms_has_a_change_for_each_that_differs():
    def changes(old, new):
        theories = (katr.compile(f"#show <> <>. A: <> == {right} .") for right in (old, new))
        return [change[2:] for change in authoring.diff(*theories)]

    assert changes("a", "{a | b}") == [(None, "b")]
    assert changes("{a | b | c}", "{d | b}") == [("a", "d"), ("c", None)]
    assert changes("{a | b}", "{b | a}") == [("a", "b")]
    assert changes("{a | b | c}", "{a | c | b | a}") == []


def test_a_lemma_names_its_lexeme():
    old, new = nouns("#citation <sg>."), nouns("#citation <sg>. W3: <pl> == x. W4: <pl> == y.")
    assert list(authoring.diff(old, new, ["w3"])) == [("W3", ("pl",), "w3s", "x")]
