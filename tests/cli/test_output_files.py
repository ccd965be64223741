"""An output is written as a shell would write it, and loses nothing that a shell would keep."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from katr.cli import main
from katr.workbench.documents import PageDocument

pytestmark = pytest.mark.skipif(os.name != "posix", reason="descriptors, links and owners")

THEORY = "#show <sg>.\nOx:    <sg>   ==  ox.\n"
ROW = "Ox\tsg\tox\n"
NOBODY = 65534
WRITE_AS_A_USER = f"""
import os, shutil, sys  # Another user may be unable to read Python's own files.
from katr.files import atomic_write
if os.getuid() == 0:
    os.setuid({NOBODY})
with atomic_write(sys.argv[1]) as stream:
    stream.write(b"new")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.katr").write_text(THEORY)


def katr(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def shell(script):
    subprocess.run(["sh", "-ec", f'katr() {{ "$0" -m katr "$@"; }}; {script}', sys.executable])


@pytest.mark.parametrize(
    ("name", "number"),
    [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("/proc/self/fd/4", 4), ("link", 1)],
)
@pytest.mark.parametrize(("sign", "kept"), [(">>", "earlier\n"), (">", "")])
def test_a_descriptor_is_written_where_it_stands(name, number, sign, kept):
    if name.startswith("/proc") and not os.path.isdir("/proc/self"):
        pytest.skip("there is no /proc")
    os.symlink("/dev/stdout", "first")
    os.symlink("first", "link")
    Path("log").write_text("earlier\n")
    commands = f"echo head >&{number}; katr generate t.katr -o {name}; echo foot >&{number}"
    shell(f"{{ {commands}; }} {number}{sign} log")
    assert Path("log").read_text() == f"{kept}head\n{ROW}foot\n"


def test_a_workbook_that_is_appended_is_whole():
    shell("katr generate t.katr -f xlsx -o /dev/stdout >> out")
    with zipfile.ZipFile("out") as archive:
        assert archive.namelist()
        assert archive.testzip() is None


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("generate t.katr -o kept", "kept"),
        ("query t.katr Ox sg -o kept", "kept"),
        ("compile t.katr", "t.katrc"),
        ("fmt t.katr", "t.katr"),
    ],
)
def test_a_read_only_file_is_refused(line, file):
    Path(file).write_text(THEORY)
    os.chmod(file, 0o444)
    done = katr(line)
    assert done.stderr == f"{file}: error: permission denied: the file is read-only\n"
    assert (done.exit_code, Path(file).read_text()) == (2, THEORY)


def test_the_workbench_does_not_save_over_a_read_only_file():
    os.chmod("t.katr", 0o444)
    document = PageDocument(Path("t.katr"), savable=True)
    with pytest.raises(PermissionError, match="read-only"):
        document.save("% mine", document.stamp())
    assert Path("t.katr").read_text() == THEORY


@pytest.mark.parametrize(("mode", "text"), [(0o464, "old"), (0o666, "new")])
def test_a_file_that_only_others_may_write_is_refused(mode, text):
    # Another user could not reach pytest's own folder.
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "theirs")
        file.write_text("old")
        os.chmod(folder, 0o777)
        os.chmod(file, mode)
        if os.getuid() == 0:
            os.chown(file, 0, NOBODY - 1)
        owner = file.stat().st_uid
        done = subprocess.run([sys.executable, "-c", WRITE_AS_A_USER, file], capture_output=True)
        assert (file.read_text(), file.stat().st_uid) == (text, owner)
        assert (b"read-only" in done.stderr) == (text == "old")


@pytest.mark.parametrize("old", ["", "x" * 100])
def test_all_names_of_an_output_get_the_new_text(old):
    Path("out").write_text(old)
    os.link("out", "twin")
    assert katr("generate t.katr -o out").exit_code == 0
    assert Path("twin").read_text() == ROW
    assert sorted(os.listdir()) == ["out", "t.katr", "twin"]


def test_fmt_keeps_a_hard_link():
    os.link("t.katr", "twin")
    assert katr("fmt t.katr").exit_code == 0
    assert os.path.samefile("t.katr", "twin")
    assert Path("twin").read_text() != THEORY


@pytest.mark.parametrize(
    "line",
    [
        "generate t.katr -o out.xls",
        "generate t.katr -o out.pdf",
        "query t.katr Ox sg -o out.csv",
        "analyze t.katr ox -o out.xlsx",
        "gloss t.katr ox -o out.docx",
        "graph t.katr -o out.jpg",
    ],
)
def test_a_name_that_promises_another_format_is_refused(line):
    done = katr(line)
    assert (done.exit_code, os.listdir()) == (2, ["t.katr"])
    assert "choose the format with --format" in done.stderr
