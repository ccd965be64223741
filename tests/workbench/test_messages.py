import ast
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import katr
from katr.workbench.messages import IN_THE_PAGE, for_page, hint_without_flags, parted, without_flags
from tests.workbench.driving import cell, write

PACKAGE = Path(katr.__file__).parent
COMMANDS = "|".join(path.stem for path in (PACKAGE / "cli" / "commands").iterdir())
FOR_THE_TERMINAL = re.compile(rf"(?<![\w-])--[a-z]|\bkatr (?!serve)(?:{COMMANDS})\b")
# The code that the page never runs, and the code that does the rewording.
NOT_REACHED = ("cli/", "repl/", "testing/", "workbench/server.py", "workbench/messages.py")
NOT_ADVICE = (
    "--lexeme",  # the place of a word that the command line gave
    "--tags: xx is not of the form",  # the page gives no options to an export
    "--xx does not apply to the format",
    "the page reads tables; for a YAML file",  # the page does not offer this
)


@pytest.mark.parametrize(
    ("message", "kept"),
    [
        (
            "A:<b> passes the limit; if it is not endless, raise --max-steps",
            "A:<b> passes the limit",
        ),
        ("no #show; add one, or give the paths with --show '<a>'", "no #show; add one"),
        ("give it a tag with #tags or --tags", "give it a tag with #tags"),
        ("the rules apply again, until --max-steps ends it", "the rules apply again"),
        ("the lemmas were guessed (see --citation)", "the lemmas were guessed"),
        ("a: error: too large\n  raise --max-source-size", "a: error: too large"),
        ("there is no node '--a'; did you mean '--ab'?", None),
        ("a:1: error: no\n    1 | x; y --flag\n      | ^", None),
    ],
)
def test_advice_about_flags_is_dropped(message, kept):
    assert without_flags(message) == (kept or message)


def test_a_hint_may_go_altogether():
    assert hint_without_flags("--max-source-size raises the limit") == ""
    assert hint_without_flags("save it as UTF-8, or name it with --encoding") == "save it as UTF-8"


def texts_in(file):
    """Each text of a module, with xx for its blanks, and whether it is surely a whole message."""
    tree = ast.parse(file.read_text(encoding="utf-8"))
    for parent in ast.walk(tree):
        if isinstance(parent, ast.Expr | ast.JoinedStr):  # a docstring, or the parts of a text
            continue
        for node in ast.iter_child_nodes(parent):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            values = [part.value if isinstance(part, ast.Constant) else "xx" for part in parts]
            text = "".join(map(str, values))
            if FOR_THE_TERMINAL.search(text):
                yield text, bool(re.match(r"message = |\w+Error\(", ast.unparse(parent)))


@pytest.fixture(scope="module")
def terminal_texts():
    files = PACKAGE.rglob("*.py")
    reached = (f for f in files if not f.relative_to(PACKAGE).as_posix().startswith(NOT_REACHED))
    return [each for file in reached for each in texts_in(file)]


def test_no_message_that_can_reach_the_page_names_a_flag_or_a_command(terminal_texts):
    shown = [
        for_page(text) if is_message or "; " in text else for_page("a fault", text)
        for text, is_message in terminal_texts
        if not text.startswith(NOT_ADVICE)
    ]
    assert len(shown) > 25
    assert [text for text in shown if FOR_THE_TERMINAL.search(text)] == []


def test_all_advice_that_is_reworded_is_still_given(terminal_texts):
    texts = "\n".join(text for text, _ in terminal_texts)
    assert [advice for advice in IN_THE_PAGE if advice not in texts] == []


def test_the_page_itself_names_no_flag_or_command():
    for file in (PACKAGE / "workbench" / "static").glob("*.*"):
        if file.suffix != ".css":
            text = re.sub(r"""["`]--\w+["`]""", "", file.read_text(encoding="utf-8"))  # styles
            assert not FOR_THE_TERMINAL.search(text), file


@pytest.mark.parametrize(
    ("message", "hint"),
    [
        ("there is no node 'a; b'", "did you mean 'ab'; or not?"),
        ("A:<a; b> isn't there", "it's elsewhere"),
        ("no cell has the tags V;PST", ""),
    ],
)
def test_a_hint_is_parted_from_its_message(message, hint):
    assert parted("; ".join(filter(None, (message, hint)))) == (message, hint)


def test_hints_stand_apart_and_a_downloads_warning_reaches_the_page(visit, nouns):
    nouns.write_text(nouns.read_text().replace("gen", "größer"), encoding="utf-8")
    page = visit(nouns)
    expect(cell(page, "cats")).to_be_visible()
    page.locator("#export").select_option("unimorph")
    with page.expect_download():
        page.locator("#download").click()
    expect(page.locator("#notice")).to_contain_text("größer")
    expect(page.locator("#notice .hint").first).to_have_text(
        re.compile("give it a tag with #tags$")
    )
    page.locator("#lexeme").fill("Dogg")
    page.keyboard.press("Enter")
    expect(page.locator("#notice .hint")).to_have_text("did you mean 'Dog'?")
    write(page, "#dialect datr.\nA: {a} == b.")
    expect(page.locator("#problems .hint")).to_contain_text("make the first line '#dialect katr.'")
