"""A full disk or a kill leaves the old output in place."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

import katr

WRITER = """
import sys
from katr.files import atomic_write
with atomic_write(sys.argv[1]) as stream:
    stream.write(bytes(100_000))
    stream.flush()
    print("written", flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def output(tmp_path):
    (tmp_path / "forms.tsv").write_text("old")
    return tmp_path / "forms.tsv"


def start_writing(output, prelude=""):
    return subprocess.Popen(
        [sys.executable, "-c", prelude + WRITER, output],
        cwd=Path(katr.__file__).parent.parent,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_a_write_that_ends_replaces_the_file(output):
    start_writing(output).communicate()
    assert output.read_bytes() == bytes(100_000)


def test_a_kill_leaves_the_old_file(output):
    with start_writing(output) as writer:
        assert writer.stdout.readline() == "written\n"
        writer.kill()
    assert output.read_text() == "old"


def test_a_disk_without_room_leaves_the_old_file_and_no_other(output):
    pytest.importorskip("resource")
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    _, message = start_writing(output, cap).communicate()
    assert f"[Errno {errno.EFBIG}]" in message
    assert message.endswith(f"{str(output)!r}\n")
    assert output.read_text() == "old"
    assert list(output.parent.iterdir()) == [output]
