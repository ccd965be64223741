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


def test_a_class_may_be_declared_a_member_at_a_time():
    lines = "".join(f"#vars $k: m{n} m0.\n" for n in range(5000))
    theory = katr.compile(lines + "A: <$k> == yes <> == no.")
    assert theory.variables["k"] == tuple(f"m{n}" for n in range(5000))
    assert [theory.query("A", atom).form for atom in ("m4999", "m5000")] == ["yes", "no"]


def test_many_classes_take_room_in_proportion():
    def compiled(count):
        lines = "".join(f"#vars $k{n}: a{n} b{n}.\n" for n in range(count))
        return katr.compile(lines + f"A: <$k{count - 1}> == yes <> == no.")

    small, large = compiled(400), compiled(4000)
    assert len(large.to_bytes()) < 15 * len(small.to_bytes())
    forms = [result.form for result in large.generate(show="<$k3999> <$k7>")]
    assert forms == ["yes", "yes", "no", "no"]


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
