"""The examples of README.md and docs/ are run, each page top to bottom in an empty folder.

A fenced block with `file=NAME` in its info string is written to that file. One with `edit=NAME` is
added at the file's end, or takes the place of the node `node=NAME` or of the one line that has the
text `line='TEXT'`. In a `console` block each `$` line is run, and what it prints must be the lines
below it, where `...` on a line of its own stands for any lines. A `pycon` block is a doctest. A
block with `from='COMMAND'` is an excerpt of what that prints in a terminal of 80 columns. Other
blocks are not run.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import textwrap
from importlib.metadata import entry_points
from pathlib import Path

import pexpect
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md"))]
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


def shell_environment(cache):
    """An environment in which `katr` is the script that was installed with the package."""
    scripts = sysconfig.get_path("scripts")
    assert shutil.which("katr", path=scripts), "katr must be installed for its examples to run"
    return {
        **os.environ,
        "PATH": os.pathsep.join([scripts, os.environ["PATH"]]),
        "PYTHONUNBUFFERED": "1",  # keeps stdout and stderr in the order that a terminal shows
        "PYTHONUTF8": "1",
        "COLUMNS": "100",
        "XDG_CACHE_HOME": str(cache),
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


def excerpt_faults(block, command, environment):
    terminal = {**environment, "COLUMNS": "80", "NO_COLOR": "1"}
    printed = pexpect.run(command, env=terminal, encoding="utf-8", timeout=120)
    if not fits(f"...\n{block}...", printed):
        yield f"$ {command}\n--- the page says\n{block}--- but it printed\n{printed}"


def edit_faults(block, settings):
    file = Path(settings["edit"])
    text = file.read_text(encoding="utf-8")
    if "node" in settings:
        place = rf"^{re.escape(settings['node'])}:(?s:.*?)\.\n"
    elif "line" in settings:
        place = rf"^.*{re.escape(settings['line'])}.*\n"
    else:
        place, block = r"\Z", "\n" + block
    text, count = re.subn(place, lambda old: indented_like(old[0], block), text, flags=re.MULTILINE)
    if count != 1:
        return [f"the edit fits {count} places in {file}"]
    file.write_text(text, encoding="utf-8")
    return []


def indented_like(old, new):
    return textwrap.indent(new, re.match(" *", old)[0])


def doctest_faults(block, names):
    test = doctest.DocTestParser().get_doctest(block, {}, "pycon", None, 0)
    test.globs = names  # the blocks of a page share their names
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    runner.run(test, out=report.append, clear_globs=False)
    return report


@pytest.fixture
def faults_of(tmp_path, monkeypatch):
    environment = shell_environment(tmp_path / "cache")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")

    def run(text):
        names, faults = {"__name__": "__main__"}, []
        for fence in FENCE.finditer(text):
            info, block, found = shlex.split(fence[3]), textwrap.dedent(fence[4]), []
            settings = dict(word.split("=", 1) for word in info if "=" in word)
            if "file" in settings:
                file = Path(settings["file"])
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(block, encoding="utf-8")
            elif "edit" in settings:
                found = edit_faults(block, settings)
            elif "from" in settings:
                found = excerpt_faults(block, settings["from"], environment)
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


def test_the_examples_start_the_entry_point_that_users_get(faults_of):
    (script,) = entry_points(group="console_scripts", name="katr")
    assert script.value == "katr.cli:run"
    installed = Path(sysconfig.get_path("scripts"), "katr")
    assert faults_of(f"```console\n$ command -v katr\n{installed}\n```\n") == []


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


def test_edits_change_the_file(faults_of):
    page = (
        "```katr file=a.katr\nA:\n  <x> == 1\n  .\nB:\n  <x> == 2\n  <y> == 3.\n```\n"
        "```katr edit=a.katr node=A\nA: <x> == 4.\n```\n"
        "```katr edit=a.katr line='== 2'\n<z> == 5\n```\n"
        "```katr edit=a.katr\nC: <> == B.\n```\n"
    )
    assert faults_of(page) == []
    assert (
        Path("a.katr").read_text() == "A: <x> == 4.\nB:\n  <z> == 5\n  <y> == 3.\n\nC: <> == B.\n"
    )


@pytest.mark.parametrize("place", ["line=one", "line=three", "node=A"])
def test_an_edit_must_fit_one_place(place, faults_of):
    page = f"```text file=a.txt\none\none\n```\n```text edit=a.txt {place}\ntwo\n```\n"
    (fault,) = faults_of(page)
    assert "the edit fits" in fault


def test_a_wrong_excerpt_is_noticed(faults_of):
    page = "```text from='seq 4'\n2\n3\n```\n```text from='seq 4'\n2\n4\n```\n"
    (fault,) = faults_of(page)
    assert fault.startswith("in the block at line 5: $ seq 4")


def headings_of(page):
    """The anchors that GitHub gives a page's headings."""
    titles = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def links_of(page):
    """The file and anchor of each link to another part of the project."""
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in links_of(page):
        assert file.exists()
        assert not anchor or anchor in headings_of(file)


def test_the_readme_lists_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links_of(PAGES[0])}
