"""What only a real process shows: pipes, signals, the locale, terminals and imports."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import katr
from katr.cli import options, progress
from katr.cli.notices import Notices
from katr.formats import FORMATS

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
SMALL = "#show <sg>. Word: <> == ŋa."
HUGE = f"#vars $a $b: {' '.join(f'a{n}' for n in range(900))}. #show <$a $b>.\n" + "".join(
    f"N{n}: <> == x.\n" for n in range(5000)
)


def start(tmp_path, text, command, *arguments, python=(), stdout=subprocess.PIPE):
    katr.compile(text).save(tmp_path / "t.katrc")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "NO_COLOR": "1"}
    return subprocess.Popen(
        [sys.executable, *python, "-m", "katr", command, tmp_path / "t.katrc", *arguments],
        cwd=Path(katr.__file__).parent.parent,
        env={**os.environ, **locale},
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=subprocess.PIPE,
    )


@pytest.mark.parametrize(
    "arguments", ["query Word sg", "query -fjsonl Word:<sg>", "generate", "analyze ŋa"]
)
def test_a_compiled_theory_needs_no_parser_and_no_progress_bar(tmp_path, arguments):
    process = start(tmp_path, SMALL, *arguments.split(), python=["-X", "importtime"])
    answer, imports = process.communicate()
    assert "ŋa" in answer.decode()
    modules = {line.split("|")[-1].strip() for line in imports.decode().splitlines()}
    assert "katr.theory" in modules
    assert not modules & {"ply", "katr.compiler", "dataclasses", "rapidfuzz", "tqdm"}


@pytest.mark.parametrize("arguments", ["generate -j 0", "generate -f yaml", "query -j 2 Word sg"])
def test_a_mistake_in_a_flag_gets_a_message(tmp_path, arguments):
    process = start(tmp_path, SMALL, *arguments.split())
    answer, message = process.communicate()
    assert (process.returncode, answer) == (2, b"")
    assert b"Error:" in message


def test_python_without_docstrings(tmp_path):
    (tmp_path / "t.katr").write_text(SMALL, "utf-8")
    command = [sys.executable, "-OO", "-m", "katr"]
    done = subprocess.run([*command, "generate", tmp_path / "t.katr"], capture_output=True)
    assert (done.stdout.decode(), done.stderr) == ("Word\tsg\tŋa\n", b"")
    assert b"generate" in subprocess.check_output([*command, "--help"])


@posix_only
@pytest.mark.parametrize("arguments", ["fmt - <&-", "repl english <&-", "query english <&- 2>&-"])
def test_a_closed_stream_is_an_empty_one(arguments):
    script = f'"$0" -m katr {arguments}'
    done = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_plain_query_that_fails_is_reported_in_utf8(tmp_path):
    process = start(tmp_path, "Aŋa: <> == x.", "query", "Oŋu:<>", "Aŋa:<>")
    answer, message = process.communicate()
    assert (process.returncode, answer.count(b"\n")) == (1, 1)
    assert "Oŋu" in message.decode()


@pytest.mark.parametrize(("command", "line"), [("query", "Word sg\n"), ("lookup", "ŋa\n")])
def test_a_line_is_answered_before_the_input_ends(tmp_path, command, line):
    with start(tmp_path, SMALL, command) as process:
        process.stdin.write(line.encode())
        process.stdin.flush()
        assert b"Word" in process.stdout.readline()
        process.stdin.close()
        assert process.wait() == 0


@posix_only
@pytest.mark.parametrize("arguments", ["generate", "generate -f html", "disasm", "graph -f dot"])
def test_an_unbuffered_stdout_that_lacks_room_for_the_last_byte_is_an_error(tmp_path, arguments):
    import resource

    (tmp_path / "t.katr").write_text(SMALL, "utf-8")
    command = [sys.executable, "-Bum", "katr", *arguments.split(), tmp_path / "t.katr"]
    room = len(subprocess.check_output(command)) - 1
    with open(tmp_path / "out", "wb") as out:
        done = subprocess.run(
            command,
            stdout=out,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )
    assert (done.returncode, done.stderr) == (2, b"error: file too large\n")


@posix_only
def test_an_unbuffered_pipe_that_closes_during_the_last_write_is_noticed(tmp_path):
    text = f"#vars $a $b: {' '.join(f'a{n}' for n in range(170))}. #show <$a $b>. N: <> == x."
    with start(tmp_path, text, "generate", python=["-u"]) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (141, b"")


@posix_only
def test_a_closed_pipe_ends_quietly(tmp_path):
    with start(tmp_path, HUGE, "generate") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (141, b"")


@posix_only
def test_an_interrupt_ends_quietly_and_leaves_no_partial_file(tmp_path):
    # Tests run as a background job ignore SIGINT, and the child would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start(tmp_path, HUGE, "generate", "-o", tmp_path / "out.jsonl")
    signal.signal(signal.SIGINT, inherited)
    try:
        while process.poll() is None and not any(p.stat().st_size for p in tmp_path.glob(".katr*")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (-signal.SIGINT, b"")
    finally:
        process.kill()
        process.communicate()
    assert os.listdir(tmp_path) == ["t.katrc"]


@posix_only
def test_a_terminal_gets_a_grid(tmp_path):
    screen, terminal = os.openpty()
    _, errors = start(tmp_path, SMALL, "generate", stdout=terminal).communicate()
    assert errors == b""  # Otherwise there may be nothing to read, and the test would wait.
    assert os.read(screen, 100).decode().splitlines() == ["Word", "", "  sg  ŋa"]
    os.close(screen)
    os.close(terminal)


def progress_lines(*arguments, size=(24, 80)):
    """What a command draws at a terminal, which it must leave clear."""
    import termios

    at_once = "from katr.cli import progress as p, run; p._DELAY, p._INTERVAL = 0, 1e-6; run()"
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, size)
    subprocess.run([sys.executable, "-c", at_once, *arguments], stderr=terminal, check=True)
    os.write(terminal, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    _, *lines, blank, end = shown.decode().split("\r")
    assert (blank, end) == (" " * len(lines[-1].rstrip()), "$")
    return [line.rstrip() for line in lines if line.strip()]


@posix_only
@pytest.mark.parametrize("name", FORMATS)
def test_an_export_shows_progress_at_a_terminal_and_clears_it(tmp_path, name):
    lexemes = "".join(f"N{n}: <> == x.\n" for n in range(1000))
    katr.compile(f"#vars $a $b: 0 1 2 3 4 5 6 7 8 9. #show <$a $b>.\n{lexemes}").save(
        tmp_path / "t.katrc"
    )
    bars = progress_lines("generate", tmp_path / "t.katrc", "-f", name, "-o", tmp_path / "out")
    assert [re.search(r"\d+%", bar)[0] for bar in bars] == ["65%", "98%", "100%"]


@posix_only
@pytest.mark.parametrize(("size", "width"), [((24, 80), 47), ((24, 30), 29), ((0, 0), 47)])
def test_the_bar_is_whole_from_its_first_frame_in_any_terminal(tmp_path, size, width):
    lexemes = "".join(f"N{n}: <> == x.\n" for n in range(1000))
    theory = katr.compile(f"#vars $a $b: 0 1 2 3 4 5 6 7 8 9. #show <$a $b>.\n{lexemes}")
    theory.save(tmp_path / "t.katrc")
    first, *_ = progress_lines("generate", tmp_path / "t.katrc", "-o", tmp_path / "out", size=size)
    assert re.fullmatch(r"█+░+  65%  \d\d:\d\d left", first)
    assert len(first) == width


@posix_only
def test_compiling_shows_progress_at_a_terminal_and_clears_it(tmp_path):
    theory, table = tmp_path / "t.katr", tmp_path / "words.csv"
    theory.write_text("A: <> == a.\nB: <b> == b.\n")
    table.write_text("name,parent\nC,A\n")
    lines = progress_lines("compile", theory, "--lexicon", table, "-o", tmp_path / "out")
    assert {"reading t.katr: 48%", "compiling: 50%", "reading words.csv: row 1"} <= set(lines)


def test_the_progress_bar_waits_a_second_and_makes_way_for_a_warning(monkeypatch, capsys):
    monkeypatch.setattr(progress, "monotonic", iter([0, 0.5, 3, 4]).__next__)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    notices = Notices()
    with notices.progress() as bar:
        bar(1, 100)
        bar(2, 100)
        time.sleep(0.15)
        bar(25, 100)
        notices.warn(katr.Diagnostic("warning", "code", "take care"))
    _, drawn, cleared, warning = capsys.readouterr().err.split("\r")
    assert " 25% " in drawn
    assert (cleared, warning) == (" " * len(drawn), "warning: take care\n")


def test_the_nodes_of_a_compiled_theory_are_completed_whatever_its_size(monkeypatch, tmp_path):
    monkeypatch.setattr(options, "_LARGEST_SOURCE_TO_COMPLETE", 0)
    katr.compile(SMALL).save(tmp_path / "T.KATRC")
    typed = SimpleNamespace(params={"theory": str(tmp_path / "T.KATRC")})
    assert options.complete_node(typed, None, "W") == ["Word"]
