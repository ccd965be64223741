"""Each limit is passed in a process with little memory and time, and is named."""

import subprocess
import sys
from pathlib import Path

import pytest

import katr

pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps address space")

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (600_000_000, 600_000_000))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
import katr
try:
    theory = katr.load(sys.argv[1], limits=eval(sys.argv[2]))
    eval(sys.argv[3])
except katr.LimitError as error:
    print("limit:", error.limit)
except katr.KatrError as error:
    print("refused:", error)
except MemoryError:
    print("MemoryError")
"""
TOO_MUCH = ("limit: value_length", "limit: steps")
DOUBLING = "N: <> == a <x> == <> <> ."
FOUR_STARS = "#vars $a $b $c $d: a .\n"
THOUSAND = " ".join(f"a{n}" for n in range(1000))


@pytest.fixture
def outcome(tmp_path):
    def run(text, action, limits="katr.Limits()"):
        (tmp_path / "theory.katr").write_text(text, encoding="utf-8")
        done = subprocess.run(
            [sys.executable, "-c", CAPPED, tmp_path / "theory.katr", limits, action],
            cwd=Path(katr.__file__).parent.parent,
            capture_output=True,
            encoding="utf-8",
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


def test_a_value_that_doubles(outcome):
    assert outcome(DOUBLING, "theory.query('N', ['x'] * 64)") in TOO_MUCH


def test_an_atom_that_doubles(outcome):
    text = "#uses Implode. #vars $a. N: <$a> == <Implode:<$a $a>> ."
    assert outcome(text, "theory.query('N', 'a')") in TOO_MUCH


def test_a_value_that_rewrites_double(outcome):
    text = "N: <> == a .\n" + "#sandhi a => a a .\n" * 64
    assert outcome(text, "theory.query('N', [])") in TOO_MUCH


def test_a_path_that_doubles(outcome):
    text = "#vars $a: a . N: <$a*> == <$a* $a*> ."
    assert outcome(text, "theory.query('N', 'a')") == "limit: path_length"


def test_a_path_that_grows(outcome):
    found = outcome("N: <> == <a> .", "theory.query('N', [])")
    assert found in ("limit: path_length", "limit: steps")


def test_endless_recursion_on_short_paths(outcome):
    text = """N: <> == <Next:<> .> .
              Next: <> == 1  <0> == 1 Same:<>  <1> == 0 <> .
              Same: <> ==  <0> == 0 <>  <1> == 1 <> ."""
    assert outcome(text, "theory.query('N', [])") == "limit: depth"


def test_backtracking_in_a_left_side(outcome):
    text = FOUR_STARS + "N: <$a* $b* $c* $d* x> == y ."
    assert outcome(text, "theory.query('N', ['a'] * 5000)") == "limit: steps"


def test_backtracking_in_a_set(outcome):
    variables = " ".join(f"$v#{n}" for n in range(30))
    text = f"#vars $v: {THOUSAND} . #vars $w: w . N: {{{variables} $w $w#2}} == y ."
    assert (
        outcome(text, "theory.query('N', ['w', *(f'a{n}' for n in range(40))])") == "limit: steps"
    )


def test_backtracking_in_a_rewrite_with_a_back_reference(outcome):
    text = FOUR_STARS + f"N: <> == x {'a ' * 5000} .\n#sandhi $a* $b* $c* $d* \\1 x$ => y .\n"
    assert outcome(text, "theory.query('N', [])") == "limit: steps"


def test_a_billion_cells(outcome):
    text = f"#vars $a $b $c: {THOUSAND} . #show <$a $b $c> . N: <> == x ."
    assert "--max-cells" in outcome(text, "next(theory.generate())")


def test_many_cells_with_long_paths(outcome):
    text = f"#vars $a $b: {THOUSAND} . #show <$a $b {'x ' * 5000}> . N: <> == x ."
    assert "--max-cells" in outcome(text, "next(theory.generate())")


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("#dialect datr. N: <> == " + "'a' " * 100_000, 100_000),
        (f"#sandhi a{' ' * 200_000}b => c .\nN: <> == a b .", 1),
        ("N: <> == q " + "\u0301 \u0323 " * 200_000, 400_001),
    ],
    ids=["quoted atoms", "spaces in a rewrite", "marks to reorder"],
)
def test_long_runs_do_not_take_quadratic_time(outcome, text, length):
    assert outcome(text, "print(len(theory.query('N', []).form))") == str(length)


def test_a_hundred_thousand_nested_brackets(outcome):
    found = outcome(f"N: <> == {'<' * 100_000}{'>' * 100_000} .", "None")
    assert found.startswith("refused:")
    assert "100" in found.partition("error:")[2].splitlines()[0]


def test_a_large_source(outcome):
    assert "--max-source-size" in outcome(DOUBLING, "None", "katr.Limits(source_size=10)")


def test_a_failed_allocation_is_a_memory_error(outcome):
    limits = "katr.Limits(value_length=2**31 - 1, steps=10**12)"
    assert outcome(DOUBLING, "theory.query('N', ['x'] * 30)", limits) == "MemoryError"
