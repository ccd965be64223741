"""The library and the empty atom, as the tools and formats give them."""

import io
import json

import pytest

import katr
from katr import authoring
from katr.formats import export


def datr(text):
    return katr.compile(text, dialect="datr", path="t.dtr")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (
            ["casetype", "é", "É1", "Éa", "aB", "1"],
            "lowercase uppercase capitalised mixed lowercase",
        ),
        (["nodename", "a", ".", "B"], "a.B"),
        (["node", "B", "c"], "B"),
        (["firstline", "a\nb\nc"], "a"),
        (["skipfirstline", "a\nb\nc"], "b\nc"),
    ],
)
def test_requests_about_text(path, value):
    assert " ".join(datr("#uses System.").query("System", path).value) == value


def test_a_sum_can_be_added_to_again():
    theory = datr("#uses Add. A: <> == Add:<Add:<'1.0e22' 0> 0>.")
    assert theory.query("A:<>").value == ("1.0e+22",)


def test_a_call_that_the_library_makes_is_explained():
    text = str(authoring.explain(datr("#uses Local. A: <> == Local:<'B' p>. B: <p> == q."), "A:<>"))
    assert "└─ Local:<B p> = q\n   │ by the library\n   └─ B:<p> = q" in text


def test_check_reports_a_refused_request_and_a_loop_through_the_library():
    theory = datr("#uses Uuid Local. #show <>.\nA: <> == Uuid.\nB: <> == Local:<'B'>.")
    errors = [each for each in authoring.check(theory) if each.severity == "error"]
    assert [(each.code, each.line) for each in errors] == [("unsupported", 2), ("loop", 3)]


def test_empty_atoms_and_line_feeds_survive_the_formats_that_keep_atoms_apart():
    theory = datr("#show <a> <b>. A: <a> == '' 'p\\nq' '' <b> == ''.")

    def written(name):
        export(theory, stream := io.BytesIO(), format=name)
        return stream.getvalue().decode()

    values = [("", "p\nq", ""), ("",)]
    assert [result.value for result in theory.generate()] == values
    assert [tuple(json.loads(line)["value"]) for line in written("jsonl").splitlines()] == values
    assert written("theorem") == "A:<a> = '' p\\nq ''.  % p q\nA:<b> = ''.\n"
    assert [goal.value for goal in datr(written("theorem")).goals] == values
    assert b"".join(theory.generate_tsv(atoms=True)) == b"A\ta\t p\\nq \nA\tb\t\n"


def test_a_goal_shows_the_empty_atom_that_it_lacks():
    verdict = authoring.verify(datr("A: <> == x '' y.  A: <> = x y.  A: <a> = x '' y."))
    assert (verdict.passed, [failure.actual for failure in verdict.failures]) == (1, ["x '' y"])
