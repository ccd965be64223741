import pytest

from katr.errors import UsageError
from katr.syntax.queries import parse_path, parse_query, parse_show
from katr.syntax.tree import ShowPath, Variable


@pytest.mark.parametrize(
    "text",
    ["N:<é B>", " N : < é  B > ?", "N:<é B>.", "N é B", "N<e\u0301\u00a0B>", "\u200fN:<é B>\u200e"],
)
def test_ways_to_write_a_query(text):
    assert parse_query(text, "katr") == ("N", ("é", "B"))


@pytest.mark.parametrize(
    ("text", "dialect", "path"),
    [
        ("", "katr", ()),
        ("<>", "katr", ()),
        ("$v ? 1.2", "katr", ("$v", "?", "1.2")),
        ("<'a b'>", "datr", ("a b",)),
        ("<'a b'>", "katr", ("'a", "b'")),
    ],
)
def test_every_word_of_a_path_is_an_atom(text, dialect, path):
    assert parse_path(text, dialect) == path


@pytest.mark.parametrize(
    "text", ["", "<a>", "N:<a", "N:a>", "N:<<a>>", "N:<a> b", 'N:"<a>"', "N:<"]
)
def test_a_malformed_query_is_refused(text):
    with pytest.raises(UsageError):
        parse_query(text, "katr")


def test_paths_to_show():
    grouped = ShowPath((Variable("a"), "b"), (1,))
    assert parse_show("$a :: b", "katr") == (grouped,)
    assert parse_show("<$a::b> <c>.", "katr") == (grouped, ShowPath(("c",)))
    with pytest.raises(UsageError, match="cannot read"):
        parse_show("<a> b", "katr")
