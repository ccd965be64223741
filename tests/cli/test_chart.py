import json

import pytest
from click.testing import CliRunner

from katr.cli import main


def chart(*arguments):
    return CliRunner().invoke(main, ["chart", *map(str, arguments)])


def test_the_format_follows_the_extension(tmp_path):
    chart("analyze", "latin", "-o", tmp_path / "r.json")
    chart("analyze", "latin", "-o", tmp_path / "r.html")
    assert len(json.loads((tmp_path / "r.json").read_bytes())["classes"]) == 19
    assert (tmp_path / "r.html").read_text("utf-8").count("<svg") == 2


def test_running_out_of_time_is_a_warning():
    result = chart("analyze", "latin", "--time-limit", "0")
    assert result.exit_code == 0
    assert "not proven" in result.stderr


@pytest.mark.parametrize(
    ("known", "status", "text"),
    [
        ("infinitive=amāre", 0, "fits cIb 1:am"),
        ("infinitive=amō", 1, "no class fits"),
        ("infinitiv=amāre", 2, "did you mean 'infinitive'"),
        ("amāre", 2, "CELL=FORM"),
    ],
)
def test_identify(known, status, text):
    result = chart("identify", "latin", known)
    assert result.exit_code == status
    assert text in result.output


@pytest.mark.parametrize("command", ["theory", "induce"])
def test_the_input_is_never_overwritten(tmp_path, command):
    table = tmp_path / "t.csv"
    table.write_text("name,sg\na,b\n")
    assert chart(command, table, "-o", table).exit_code == 2
    assert table.read_text() == "name,sg\na,b\n"


def test_analyze_takes_several_limits():
    limits = ["--cells", "supine", "--cells", "perf.ind.*", "--classes", "cIa,cIV?"]
    found = json.loads(chart("analyze", "latin", *limits, "-f", "json").stdout)["limited_to"]
    assert (found["cells_kept"], found["classes_kept"]) == (7, 5)


def test_a_theorys_paths_are_features_or_the_cells_names():
    assert "<ending perf ind act 1 sg>" in chart("theory", "latin").stdout
    assert "#show <pres.ind.act.1sg>" in chart("theory", "latin", "--cell-names").stdout
