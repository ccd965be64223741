import os
import subprocess
import sys

import pytest

import katr


def test_variables_stay_classes():
    members = " ".join(f"c{n}" for n in range(200))
    theory = katr.compile(f"#vars $c: {members}. Second: <$c#1 $c#2 $c#3> == $c#2.")
    assert len(theory.rules()) == 1
    assert theory.query("Second", "c7 c199 c0").form == "c199"


def test_like_lexemes_share_their_cells():
    lexemes = " ".join(f"W{n}: <> == Noun <root> == w{n} <kind> == k{n % 2}." for n in range(100))
    theory = katr.compile(f'Noun: <> == "<root>" <"<kind>"> <k0> == a <k1> == b. {lexemes}')
    forms = [result.form for result in theory.generate(show="<sg>", jobs=1)]
    assert forms == [f"w{n}{'ab'[n % 2]}" for n in range(100)]
    assert theory.statistics.shared_cells == 100
    assert theory.statistics.calls < 20


def test_the_bytes_depend_on_neither_folder_nor_hash_seed(tmp_path):
    compiled = []
    for seed in "12":
        (folder := tmp_path / seed).mkdir()
        (folder / "main.katr").write_text("#load part. A: {a $v !b} == B C Missing. #show <$v>.")
        (folder / "part.katr").write_text("#vars $v: x y z. B: <> == b. C: <> == c.")
        command = [sys.executable, "-m", "katr", "compile", "-q", folder / "main.katr"]
        subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": seed})
        compiled.append((folder / "main.katrc").read_bytes())
    assert compiled[0] == compiled[1]


def test_a_load_cycle_is_an_error(tmp_path):
    (tmp_path / "a.katr").write_text("#load b.")
    (tmp_path / "b.katr").write_text("\n#load a.")
    with pytest.raises(katr.InputError, match=r"b\.katr:2:7: error: #load goes round in a cycle"):
        katr.load(tmp_path / "a.katr")


def test_rules_know_their_file_and_line(tmp_path):
    (tmp_path / "a.katr").write_text("#load b.\nA: <a> == a.")
    (tmp_path / "b.katr").write_text("\n\nA: <b> == b.")
    rules = katr.load(tmp_path / "a.katr").rules("A")
    assert [(os.path.basename(r.file), r.line) for r in rules] == [("b.katr", 3), ("a.katr", 2)]
