"""The benchmarks' theories are right. Nothing is timed here."""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import katr
from bench import table_workloads, workloads

GROWING = Path(workloads.__file__).with_name("growing.py")


def grow(theory, count):
    command = [sys.executable, GROWING, theory, str(count)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def paradigms(theory):
    found = defaultdict(tuple)
    for result in theory.generate(on_error=lambda error: pytest.fail(str(error))):
        found[result.node] += (result.form,)
    return found


@pytest.mark.parametrize("lexemes", [1, 200])
@pytest.mark.parametrize("workload", [*workloads.STYLES.values(), workloads])
def test_a_workload_gives_its_expected_rows(workload, lexemes):
    theory = katr.compile(workload.theory(lexemes))
    assert not theory.warnings
    assert b"".join(theory.generate_tsv()).decode() == "".join(workload.rows(lexemes))


@pytest.mark.parametrize(
    ("name", "lexemes"), [("deep", 8), ("many-classes", 1000), ("compounds", 9), ("rival-stems", 9)]
)
def test_a_workload_for_the_tables_gives_its_expected_rows(name, lexemes):
    workload = table_workloads.STYLES[name]
    theory = katr.compile(workload.theory(lexemes))
    assert not theory.warnings
    assert b"".join(theory.generate_tsv()).decode() == "".join(workload.rows(lexemes))


@pytest.mark.parametrize("name", ["english", "swahili", "hebrew"])
def test_growing_adds_lexemes_with_forms_of_their_own(name):
    before, after = paradigms(katr.load(name)), paradigms(katr.compile(grow(name, 60).stdout))
    new = [forms for node, forms in after.items() if node not in before]
    assert len(new) == len(set(new) - set(before.values())) == 60
    assert set(map(len, new)) <= set(map(len, before.values()))
    assert before.items() <= after.items()


def test_growing_keeps_features_and_takes_a_show_from_another_file(tmp_path):
    theory, show = tmp_path / "my nouns.katr", tmp_path / "show.katr"
    theory.write_text(
        'Noun: <sg> == "<root>" <"<gender>"> <fem> == a <masc> == o .\n'
        "Cat: <gender> == fem <root> == g a t <> == Noun .\n"
        "Rose: <gender> == fem <root> == r o s <> == Noun"
    )
    show.write_text("#show <sg> .")
    assert "no #show" in grow(str(theory), 20).stderr
    text = grow(f"{theory}+{show}", 20).stdout
    assert text == grow(f"{theory}+{show}", 20).stdout
    forms = {form for (form,) in paradigms(katr.compile(text)).values()}
    assert len(forms) == 22
    assert all(form.endswith(("gata", "rosa")) for form in forms)
