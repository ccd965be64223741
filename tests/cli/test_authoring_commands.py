import json

import pytest
from click.testing import CliRunner

from katr.cli import main

FILES = {
    "good.katr": "#show <a> <b>. A: <a> == x <b> == y.",
    "other.katr": "#show <a> <b>. A: <a> == x <b> == Lost.",
    "broken.katr": "A: <a == x.",
    "gold.tsv": "A\ta\tx\nA\tb\ty\n",
    "wider.tsv": "A\tx\tN;a\nB\ty\tN;b\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "status", "in_json"),
    [
        ("explain good.katr A b", 0, '"form": "y"'),
        ("explain other.katr A b", 1, '"outcome": "undefined"'),
        ("check good.katr", 0, "[]"),
        ("check other.katr", 1, '"code": "undefined-node"'),
        ("check broken.katr", 2, '"severity": "error"'),
        ("test good.katr gold.tsv", 0, '"accuracy": 1.0'),
        ("test other.katr gold.tsv", 1, '"expected": ["y"]'),
        ("test good.katr wider.tsv", 1, '"unknown_lemmas": {"B": 1}'),
        ("test good.katr wider.tsv --skip-unknown", 0, '"untested": 1'),
        ("diff good.katr good.katr", 0, "[]"),
        ("diff good.katr other.katr", 1, '"kind": "removed"'),
        ("graph other.katr", 0, '"kind": "lookup"'),
    ],
)
def test_status_and_json(run, line, status, in_json):
    assert run(line).exit_code == status
    result = run(f"{line} --format json")
    assert result.exit_code == status
    assert in_json in json.dumps(json.loads(result.stdout))


def test_a_graph_never_replaces_its_theory(run, tmp_path):
    assert run("graph good.katr -o good.katr").exit_code == 2
    assert (tmp_path / "good.katr").read_text() == FILES["good.katr"]
