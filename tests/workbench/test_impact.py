"""What an edit changed in all lexemes."""

from playwright.sync_api import expect

import katr
from katr.workbench.views import changed_words, old_tables
from tests.workbench.driving import cell, write

HERD = """\
#show <sg> <pl> .
A: <sg> == "<root>"  <pl> == "<root>" s .
B: <sg> == "<root>"  <pl> == "<root>" en .
Cat: <> == A <root> == cat .
Ox: <> == B <root> == ox .
Child: <> == B <root> == childr .
"""


def test_cells_are_counted_once_however_many_forms_change():
    new = HERD.replace(" en ", " {a | b} ").replace("Cat:", "Kit:")
    found = changed_words(katr.compile(HERD), katr.compile(new), 60)
    words = [("Kit", 2, False), ("Ox", 1, False), ("Child", 1, False), ("Cat", 2, True)]
    assert (found["words"], found["isWhole"]) == (words, True)


def test_a_count_that_runs_out_of_time_says_so():
    found = changed_words(katr.compile(HERD), katr.compile(HERD.replace(" en ", " a ")), -1)
    assert found == {"words": [("Ox", 1, False)], "cells": {"Ox": ("pl",)}, "isWhole": False}


def test_theories_without_cells_do_not_differ():
    found = changed_words(katr.compile("A: <> == a ."), katr.compile("A: <> == b ."), 60)
    assert found == {"words": [], "cells": {}, "isWhole": True}


def test_a_new_word_has_no_old_forms_though_its_name_was_a_lemma():
    assert old_tables(katr.compile(HERD + "#citation <sg> ."), "ox") == {"tables": []}


def test_changes_in_other_words_are_counted_and_reached(visit, nouns):
    nouns.write_text(HERD)
    page = visit(nouns)
    expect(cell(page, "cats")).to_be_visible()
    expect(page.locator("#impact")).to_be_hidden()
    # More edits than the server keeps theories.
    for length in range(1, 11):
        write(page, HERD.replace(" en ", f" en{'x' * length} "))
        expect(page.locator("#status")).to_have_text("No problems")
    write(page, HERD.replace(" en ", " enx "))
    expect(page.locator("#status")).to_have_text("No problems")
    expect(page.locator("#impact-count")).to_have_text("2 cells changed in 2 other words.")
    expect(page.locator("td.changed")).to_have_count(0)
    page.locator("#impact-next").click()
    expect(page.locator("td.changed")).to_have_text("oxenx")
    expect(page.locator("td.changed")).to_have_attribute("data-was", "oxen")
    expect(page.locator("#changes")).to_have_text("1 cell changed here")
    expect(page.locator("#impact-count")).to_have_text("1 cell changed in 1 other word.")
    page.get_by_label("Changed words").select_option("Child")
    expect(page.locator("td.changed")).to_have_attribute("data-was", "children")
    page.get_by_role("button", name="Clear marks").click()
    expect(page.locator("#impact")).to_be_hidden()
    expect(page.locator("td.changed")).to_have_count(0)


def test_the_baseline_outlasts_a_reload_and_moves_at_the_edit_after_a_save(visit, nouns):
    nouns.write_text(HERD)
    page = visit(nouns)
    expect(cell(page, "cats")).to_be_visible()
    edited = HERD.replace('<pl> == "<root>" s', "").replace("Child:", "% ")
    write(page, edited)
    expect(page.locator("#gone li")).to_have_text("<pl> cats")
    page.reload()
    gone = "2 cells changed in 1 other word (1 word gone)."
    expect(page.locator("#impact-count")).to_have_text(gone)
    page.locator("#save").click()
    expect(page.locator("#save")).to_have_text("Saved")
    expect(page.locator("#changes")).to_have_text("1 cell changed here (1 gone)")
    write(page, edited.replace("== cat", "== kit"))
    expect(page.locator("#impact-count")).to_have_text("No other word has changed.")
    expect(page.locator("#changes")).to_have_text("1 cell changed here")


def test_a_count_that_is_not_whole_is_never_shown_as_whole(visit, nouns):
    nouns.write_text(HERD)
    page = visit(nouns)
    expect(cell(page, "cats")).to_be_visible()
    waiting = []
    page.route("**/api/impact", lambda route: waiting.append(route))
    with page.expect_request("**/api/impact"):
        write(page, HERD.replace(" en ", " enx "))
    expect(page.locator("#impact-count")).to_contain_text("Counting")
    while not waiting:
        page.evaluate("0")
    waiting[0].fulfill(json={"words": [["Ox", 1, False]], "isWhole": False})
    expect(page.locator("#impact-count")).to_have_text(
        "At least 1 cell changed in 1 other word. Gave up counting, as it took too long."
    )
