"""One cell may be spelt in two orders, but some orders have a meaning."""

import random

import pytest

from katr import charts
from katr.learning.cell_names import cell_key


@pytest.fixture
def table(tmp_path):
    def write(text, name="forms.tsv"):
        lines = (line.strip().replace("_", "") for line in text.replace("\n", ",").split(","))
        rows = ["\t".join(line.split(" ")) + "\n" for line in lines if line]
        (tmp_path / name).write_text("".join(rows), "utf-8")
        return tmp_path / name

    return write


NOUNS = """
    pig pig N;SG;NOM, pig pigs N;NOM;PL, cat cat N;NOM;SG, cat cats N;PL;NOM
    dog dog N;SG;NOM, dog dogs N;NOM;PL, hen hens N;PL;NOM
"""
VERBS = """
    pend nipendwa V;1;SG;3;PL, pend apendtu V;3;SG;1;PL, on nionwa V;1;SG;3;PL
    pig apigtu V;3;SG;1;PL, som nisomwa V;1;SG;3;PL, lim alimtu V;3;SG;1;PL
"""


@pytest.mark.parametrize(
    ("first", "second", "are_one"),
    [
        ("N;PL;ABS", "N;ABS;PL", True),
        ("V;1;PL;IND;PRS", "V;IND;PRS;1;PL", True),
        ("gen.pl", "pl gen", True),
        ("V;PST;1;SG;3;PL", "V;1;SG;3;PL;PST", True),
        ("V;NOM(1,SG);ACC(3,PL)", "V;ACC(3,PL);NOM(1,SG)", True),
        ("V;NOM(1;SG);ACC(3;PL)", "V;NOM(1;PL);ACC(3;SG)", False),
        ("1;SG;3;PL", "3;SG;1;PL", False),
        ("1;SG;3;PL", "1;PL;3;SG", False),
        ("1;SG;3", "1;3;SG", False),
        ("1sg 3pl", "3pl 1sg", False),
        ("SBJ;1;OBJ;3", "OBJ;1;SBJ;3", False),
        ("V;BANTU5;BANTU6", "V;BANTU6;BANTU5", False),
        ("V;3;SG", "V;3;SG;3", False),
        ("V;FUT;PST", "V;PST;FUT", False),
    ],
)
def test_which_orders_are_one_cell(first, second, are_one):
    assert (cell_key(first) == cell_key(second)) is are_one


def test_a_chart_has_one_column_for_two_orders(table):
    chart = charts.induce(table(NOUNS))
    assert chart.columns == ("N;SG;NOM", "N;NOM;PL")


def test_a_completed_table_keeps_its_own_orders(table):
    done = charts.complete(table(f"{NOUNS} hen _ N;NOM;SG, cow _ N;PL;NOM, cat _ N;NOM;PL"))
    assert [(guess.cell, guess.form) for guess in done.guesses] == [
        ("N;NOM;SG", "hen"),
        ("N;PL;NOM", "cows"),
        ("N;NOM;PL", "cats"),
    ]
    assert not done.warnings


def test_a_cell_with_no_form_has_none_in_either_order(table):
    done = charts.complete(table(f"{NOUNS} milk milk N;SG;NOM, milk - N;PL;NOM, milk _ N;NOM;PL"))
    assert [guess.form for guess in done.guesses] == ["-"]


def test_subject_and_object_keep_their_order(table):
    assert charts.induce(table(VERBS)).columns == ("V;1;SG;3;PL", "V;3;SG;1;PL")
    done = charts.complete(table(f"{VERBS} tak _ V;3;SG;1;PL, tak _ V;1;SG;3;PL"))
    assert [guess.form for guess in done.guesses] == ["ataktu", "nitakwa"]


def test_examples_with_the_roles_swapped_are_of_another_cell(table):
    examples = table("on nionwa V;1;SG;3;PL, som nisomwa V;1;SG;3;PL", "examples.tsv")
    done = charts.complete(examples, table("tak _ V;3;SG;1;PL, lim _ V;3;SG;1;PL"))
    assert "no example has the cell 'V;3;SG;1;PL'" in done.warnings[0].message


def test_a_word_with_two_forms_keeps_the_orders_apart(table):
    chart = charts.induce(table("pig pigishwa V;CAUS;PASS, pig pigwisha V;PASS;CAUS"))
    assert chart.columns == ("V;CAUS;PASS", "V;PASS;CAUS")
    assert "as 'pig' has different forms there" in chart.warnings[0].message


@pytest.mark.parametrize("seed", range(30))
def test_cells_with_the_same_features_lose_no_form_and_leave_no_gap(table, seed):
    rng = random.Random(seed)
    features = ["1", "3", "SG", "PL", "PST", "CAUS", "CAUS", "X"]
    bases = [rng.sample(features, rng.randint(1, 4)) for _ in range(4)]
    cells = sorted({";".join(["V", *rng.sample(base, len(base))]) for base in bases * 3})
    rows = {
        (stem, cell): stem + rng.choice(["a", "im", "ut"])
        for stem in ("tak", "lom", "pir", "sun")
        for cell in rng.sample(cells, min(3, len(cells)))
    }
    text = ",".join(f"{stem} {form} {cell}" for (stem, cell), form in rows.items())
    chart = charts.induce(table(text))
    assert {cell_key(cell) for cell in chart.columns} == {cell_key(cell) for _, cell in rows}
    done = charts.complete(table(text + "".join(f",bek _ {cell}" for cell in cells)))
    assert [guess.cell for guess in done.guesses] == cells
