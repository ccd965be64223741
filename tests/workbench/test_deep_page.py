"""A paradigm that is too large for the page."""

import pytest
from playwright.sync_api import expect

import katr
from katr.errors import UsageError
from katr.workbench import views
from tests.deep import DEEP
from tests.workbench.driving import cell, write


@pytest.fixture
def page(visit, nouns):
    nouns.write_text(DEEP)
    page = visit(nouns)
    expect(cell(page, "eva9")).to_be_visible()
    return page


def test_a_chosen_part_stays_through_an_edit_and_for_another_word(page):
    bar = page.locator("#part")
    expect(bar).to_contain_text("10 of 10,010 cells are shown")
    bar.get_by_label("Paths").select_option("<$a $b $c $d>")
    bar.get_by_label("$b", exact=True).focus()
    bar.get_by_label("$b", exact=True).select_option("b7")
    expect(cell(page, "eva0b7c2d3")).to_be_visible()
    expect(bar.get_by_label("$b", exact=True)).to_be_focused()
    expect(page.locator("#tables button")).to_have_count(100)
    write(page, DEEP + "#rewrite c 2 d 3 => x .")
    expect(page.locator("td.changed")).to_have_text(["eva0b7x"])
    page.locator("#next").click()
    expect(page.locator("td.changed")).to_have_text(["ela0b7x"])
    bar.get_by_label("$a", exact=True).select_option("a1")
    expect(page.locator("td.changed")).to_have_attribute("data-was", "ela1b7c2d3")
    expect(page.locator("#gone")).to_have_count(0)
    write(page, DEEP.replace(" <$a $b $c $d>", ""))
    expect(bar).to_be_hidden()


def test_a_change_in_another_part_is_counted_and_reached(page):
    write(page, DEEP.replace("== ev", "== ev  <a3 b4 c5 d6> == odd"))
    expect(page.locator("#impact-count")).to_have_text("1 cell changed in 1 word.")
    page.locator("#impact-next").click()
    expect(page.locator("td.changed")).to_have_text(["odd"])


def test_a_new_word_is_shown_in_parts(page):
    page.get_by_role("tab", name="New word").click()
    page.locator("#new-needed input").fill("kol")
    page.locator("#new-part").get_by_label("Paths").select_option("<$a $b $c $d>")
    expect(page.locator("#new-tables")).to_contain_text("kola0b0c9d9")


def test_a_download_that_is_too_large_is_refused_after_a_few_lexemes():
    rows = [{"name": f"W{at}", "parent": "Noun", "root": f"w{at}"} for at in range(998)]
    theory = katr.compile(DEEP, lexicons=rows)
    with pytest.raises(UsageError) as caught:
        views.export(theory, "csv", 30)
    assert caught.value.message == (
        "1,000 lexemes with up to 10,010 cells each give about 10,000,000 forms, "
        "over the page's limit of 7,500,000"
    )
    assert "katr generate THEORY -f csv -o forms.csv" in caught.value.hint
    assert theory.statistics.forms < 200_000


def test_cells_without_forms_do_not_count_against_a_download():
    theory = katr.compile(DEEP.replace('<> == "<root>" Chain', '<a1 b1 c1 d1> == "<root>"'))
    data, _ = views.export(theory, "tsv", 0.001)
    assert data == b"House\ta1 b1 c1 d1\tev\nHand\ta1 b1 c1 d1\tel\n"
