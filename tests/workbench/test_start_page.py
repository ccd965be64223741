"""The start page, and what it leads to: the starter theory and a pasted table of forms."""

import io
import subprocess
import sys

import openpyxl
import pytest
from playwright.sync_api import expect

import katr
from katr import authoring
from katr.tables.reader import table_from_text
from katr.workbench import compiling, documents, form_tables
from tests.workbench.driving import cell, write

VERBS = """\
verb,1sg,2sg,3sg
hablar,hablo,hablas,habla
cantar,canto,cantas,canta
comer,como,comes,come
beber,bebo,bebes,bebe
tomar,tomo,,
"""


def test_the_grammars_are_described_as_the_command_lists_them(visit):
    listed = subprocess.check_output([sys.executable, "-m", "katr", "list"], encoding="utf-8")
    page = visit()
    for name, summary in (line.split(maxsplit=1) for line in listed.splitlines()):
        expect(page.locator("#grammars button", has_text=summary)).to_contain_text(name)
    expect(page.locator("#grammars button", has_text="latin.chart")).to_contain_text("supine.")
    page.get_by_role("button", name="Start small").click()
    expect(cell(page, "cats'")).to_be_visible()
    expect(page.locator("#save")).to_have_text("Download text")


def test_the_starter_is_right_and_has_no_findings():
    theory = katr.load(documents.examples()[documents.STARTER].path)
    assert list(authoring.check(theory)) == []
    assert " ".join(result.form for result in theory.generate()) == (
        "cat cat's cats cats' ox ox's oxen oxen's child child's children children's"
    )


@pytest.mark.parametrize(
    ("text", "has_words"),
    [
        ("verb,a,b,c,d\nspeak,hablo,hablas,,\neat,,comes,come\n", True),
        ("class,a,b,c\nfirst,arum,arum,is\nsecond,orum,i,ibus\n", False),
    ],
)
def test_words_are_told_from_endings_in_a_table_with_gaps(text, has_words):
    assert compiling.has_words(table_from_text("t", text)) == has_words


def test_a_guess_is_marked_in_a_table_with_a_row_for_each_form():
    rows = [
        f"{word}\t{word}{end}\t{tags}"
        for word in ("cat", "dog", "hen")
        for end, tags in (("", "N;SG"), ("s", "N;PL"))
    ]
    completed = form_tables.completed("\n".join(rows).replace("hens", ""))
    assert [box["text"] for row in completed["rows"] for box in row if "certainty" in box] == [
        "hens"
    ]


def test_a_pasted_table_is_completed_and_downloaded(visit):
    page = visit()
    page.get_by_role("button", name="Paste your own").click()
    write(page, VERBS)
    page.get_by_role("button", name="Complete the table").click()
    expect(page.locator("#completed td.guessed")).to_have_text(["tomas", "toma"])
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as text").click()
    assert download.value.path().read_text("utf-8-sig") == VERBS.replace(",,", ",tomas,toma")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download workbook").click()
    sheet = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active
    assert (sheet["C6"].value, sheet["C6"].fill == sheet["B6"].fill) == ("tomas", False)
    page.get_by_role("button", name="Put the guesses in the text").click()
    expect(page.locator("#editor")).to_contain_text("tomar,tomo,tomas,toma")
    expect(page.locator("#completed")).to_be_hidden()
    write(page, VERBS)
    page.get_by_role("button", name="Induce a chart").click()
    expect(page.locator("#notice .hint").last).to_contain_text("complete the table first")
