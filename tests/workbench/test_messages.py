"""Advice for the terminal is in a fault's `option`, and the page gives its own in place of it."""

import ast
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import katr
from katr.cli import COMMANDS
from katr.errors import Diagnostic, InputError, Option, UsageError
from katr.workbench import form_tables, new_words, views
from katr.workbench.messages import IN_THE_PAGE, for_page, notes, remark
from tests.workbench.driving import cell, write

PACKAGE = Path(katr.__file__).parent
SHELLS = ("cli", "repl", "workbench")
NAMES = "|".join(name for section in COMMANDS.values() for name in section if name != "serve")
FOR_THE_TERMINAL = re.compile(rf"(?<![\w-])--[a-z]|\bkatr (?:{NAMES})\b")
MAKES_A_FAULT = re.compile(r"Diagnostic|Error|Mistake|error|report|warn")


@pytest.fixture(scope="module")
def sources():
    """The source of each module below the shells."""
    files = (f for f in PACKAGE.rglob("*.py") if f.relative_to(PACKAGE).parts[0] not in SHELLS)
    return {file.relative_to(PACKAGE).as_posix(): file.read_text("utf-8") for file in files}


def messages_and_hints(source):
    """The texts that a module passes to the maker of a fault, or calls a message or a hint."""
    tree = ast.parse(source)
    constants = {
        statement.targets[0].id: statement.value
        for statement in tree.body
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name)
    }

    def texts(node):
        if isinstance(node, ast.Constant):
            yield str(node.value)
        elif isinstance(node, ast.Name) and node.id in constants:
            yield from texts(constants.pop(node.id))
        elif not (isinstance(node, ast.Call) and ast.unparse(node.func) == "Option"):
            for child in ast.iter_child_nodes(node):
                yield from texts(child)

    for node in ast.walk(tree):
        match node:
            case ast.Call(func=maker) if MAKES_A_FAULT.search(ast.unparse(maker)):
                yield from texts(node)
            case ast.keyword(arg="message" | "hint"):
                yield from texts(node.value)
            case ast.Assign(targets=[target]) | ast.AugAssign(target=target):
                if re.search(r"\b(message|hint)\b", ast.unparse(target)):
                    yield from texts(node.value)


def advice_out_of_place(source):
    return set(filter(FOR_THE_TERMINAL.search, messages_and_hints(source)))


@pytest.mark.parametrize(
    "source",
    [
        'raise UsageError(f"{name} is too large; raise --max-cells")',
        'hint = "see katr explain" if steps else ""',
        'message += " (see --tags)"',
        'warning._replace(hint="use --dialect katr")',
        'ADVICE = "or --ignore it"\nraise input_error("table", "no forms", file, 1, ADVICE)',
    ],
)
def test_advice_in_a_message_or_a_hint_is_found(source):
    assert advice_out_of_place(source)


def test_no_message_or_hint_below_the_shells_names_a_flag_or_a_command(sources):
    assert sum(len(set(messages_and_hints(source))) for source in sources.values()) > 500
    found = {name: advice_out_of_place(source) for name, source in sources.items()}
    assert {name: texts for name, texts in found.items() if texts} == {}


def test_each_option_that_the_page_replaces_is_still_given(sources):
    given = re.findall(r'\bOption\(\s*"([^"]+)"', "\n".join(sources.values()))
    assert set(IN_THE_PAGE) <= set(given)


@pytest.mark.parametrize(
    ("hint", "flag", "advice"),
    [
        ("", "--max-steps", ""),
        ("save it as UTF-8", "--encoding", "save it as UTF-8"),
        ("", "--ignore", "remove the column"),
        ("did you mean 'sg'?", "--ignore", "did you mean 'sg'? Or remove the column"),
        ("put % before it", "--ignore", "put % before it, or remove the column"),
        ("add a dash", "--fill-gaps", "add a dash, or complete the table first to fill the gaps"),
    ],
)
def test_the_page_has_its_own_advice_for_an_option(hint, flag, advice):
    option = Option(flag, f"give {flag}")
    finding = Diagnostic("error", "code", "wrong", "t.csv", 3, hint=hint, option=option)
    assert for_page(UsageError("wrong", hint, option)) == [remark("wrong", advice)]
    assert for_page(InputError([finding])) == [remark("t.csv:3: error: wrong", advice)]
    assert notes([finding]) == [remark("line 3: wrong", advice)]
    (problem,) = views.problems("t.csv", [finding])
    assert (problem["message"], problem["hint"]) == ("wrong", advice)


@pytest.mark.parametrize("name", ["--flag", "a; b", "see katr explain", "a or --b"])
def test_a_users_text_is_not_taken_for_advice(name):
    with pytest.raises(UsageError) as caught:
        views.tables(katr.compile("Word: <> == x."), name)
    assert for_page(caught.value) == [remark(f"there is no node {name!r}")]


def test_a_passed_limit_leads_to_the_query_tab():
    theory = katr.compile("#show <a>. Word: <a> == x y z.", limits=katr.Limits(value_length=2))
    (problem,) = views.findings(theory)
    assert problem["hint"].endswith("the Query tab shows its derivation")
    shown = [
        problem["message"],
        problem["hint"],
        *views.tables(theory, "Word")["remarks"][0].values(),
    ]
    assert not FOR_THE_TERMINAL.search("\n".join(shown))


def test_the_report_of_a_fit_names_no_flag(nouns):
    table = "cow\tcow\tnom;sg\ncow\tcows\tODD\n"
    report = form_tables.fitted(katr.load(nouns), "forms", table, False, None)["report"]
    assert "ODD" in report
    assert not FOR_THE_TERMINAL.search(report)


def test_a_fault_of_a_new_word_names_no_row_or_column(nouns):
    with pytest.raises(UsageError) as caught:
        new_words.trial(katr.load(nouns), "Cow", "Nuon", {"root": "cow"}, [])
    assert for_page(caught.value) == [remark("node 'Nuon' is not defined", "did you mean 'Noun'?")]


def test_the_page_itself_names_no_flag_or_command():
    for file in (PACKAGE / "workbench" / "static").glob("*.*"):
        if file.suffix != ".css":
            text = re.sub(r"""["`]--\w+["`]""", "", file.read_text(encoding="utf-8"))  # styles
            assert not FOR_THE_TERMINAL.search(text), file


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


def test_a_lexicons_faults_have_the_numbers_of_their_cells():
    theory = katr.compile('#show <sg>. #hide N. N: <sg> == "<root>".')
    row = {"name": "Cat", "parent": "N", "root": "cat", "column A": "x"}
    (stored,) = views.problems("", theory.extended(lexicons=[[row]]).warnings)
    assert (stored["line"], stored["column"]) == (1, 4)
    for cell_of_row, column in [({"parent": "M"}, 2), ({"root": "#N/A"}, 3)]:
        with pytest.raises(InputError) as caught:
            theory.extended(lexicons=[[row | cell_of_row]])
        assert [(found.line, found.column) for found in caught.value.diagnostics] == [(2, column)]
        assert ":2: error: row 2" in str(caught.value)
