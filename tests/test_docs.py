"""The examples of README.md and docs/ are run, each page top to bottom in an empty folder.

A fenced block with `file=NAME` in its info string is written to that file. In a `console` block
each `$` line is run, and what it prints must be the lines below it, where `...` on a line of its
own stands for any lines. A `pycon` block is a doctest. Other blocks are not run.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import katr

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^( *)(`{3,})([^`\n]*)\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def fits(expected, actual):
    """Whether `actual` is the `expected` text, apart from skipped lines and trailing space."""
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + r"\n"
        for line in expected.rstrip().splitlines()
    )
    lines = "".join(line.rstrip() + "\n" for line in actual.rstrip().splitlines())
    return re.fullmatch(pattern, lines) is not None


def shell_environment(folder):
    """An environment in which `katr` is the package under test, installed or not."""
    launch = "import sys; from katr.cli import main; sys.argv[0] = 'katr'; sys.exit(main())"
    folder.mkdir()
    launcher = folder / "katr"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-c", launch])} "$@"\n')
    launcher.chmod(0o755)
    return {
        **os.environ,
        "PATH": os.pathsep.join([str(folder), os.environ["PATH"]]),
        "PYTHONPATH": str(Path(katr.__file__).parent.parent),
        "PYTHONUNBUFFERED": "1",  # keeps stdout and stderr in the order that a terminal shows
        "PYTHONUTF8": "1",
        "COLUMNS": "100",
        "XDG_CACHE_HOME": str(folder),
    }


def console_faults(block, environment):
    shell = shutil.which("bash") or pytest.skip("the console examples need bash")
    if not block.startswith("$ "):
        yield "a console block must start with a `$` line"
    status = 0
    for command, expected in COMMAND.findall(block):
        done = subprocess.run(
            [shell, "-c", f"(exit {status}); {command}"],  # so that `echo $?` works
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=environment,
            timeout=120,
        )
        status = done.returncode
        if not fits(expected, done.stdout):
            yield f"$ {command}\n--- the page says\n{expected}--- but it printed\n{done.stdout}"


def doctest_faults(block, names):
    test = doctest.DocTestParser().get_doctest(block, {}, "pycon", None, 0)
    test.globs = names  # the blocks of a page share their names
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    runner.run(test, out=report.append, clear_globs=False)
    return report


@pytest.fixture
def faults_of(tmp_path, monkeypatch):
    environment = shell_environment(tmp_path / "bin")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")

    def run(text):
        names, faults = {"__name__": "__main__"}, []
        for fence in FENCE.finditer(text):
            info, block, found = fence[3].split(), textwrap.dedent(fence[4]), []
            if file := next((Path(word[5:]) for word in info if word.startswith("file=")), None):
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(block, encoding="utf-8")
            elif info[:1] == ["console"]:
                found = console_faults(block, environment)
            elif info[:1] == ["pycon"]:
                found = doctest_faults(block, names)
            line = text.count("\n", 0, fence.start()) + 1
            faults += [f"in the block at line {line}: {fault}" for fault in found]
        return faults

    return run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_says(page, faults_of):
    if faults := faults_of(page.read_text(encoding="utf-8")):
        pytest.fail("\n".join(faults), pytrace=False)


def test_a_wrong_example_is_noticed(faults_of):
    page = (
        "```text file=a.txt\none\ntwo\nthree\n```\n"
        "```console\n$ cat a.txt\n...\nthree\n$ cat a.txt\none\nthree\n```\n"
        "```pycon\n>>> x = 2\n```\n"
        "```pycon\n>>> x\n2\n>>> x + 1\n4\n```\n"
    )
    console, pycon = faults_of(page)
    assert console.startswith("in the block at line 6: $ cat a.txt\n--- the page says\none\n")
    assert "x + 1" in pycon
