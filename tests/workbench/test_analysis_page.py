"""The tabs that go from forms back to the theory, in headless Chromium."""

import io

import conllu
import openpyxl
from playwright.sync_api import expect

import katr
from katr.workbench.analyses import MOST_TOKENS


def open_tab(visit, theory, name):
    page = visit(theory)
    expect(page.locator("#tables button").first).to_be_visible()
    page.get_by_role("tab", name=name).click()
    return page


def choose_file(page, button, name, data):
    with page.expect_file_chooser() as chooser:
        page.locator(button).click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})


def test_a_text_leads_to_derivations_and_follows_the_theory(visit, nouns):
    page = open_tab(visit, nouns, "Text")
    page.locator("#running-text").fill("Cats <b>ox</b>\ndog’s.")
    page.locator("#text").get_by_role("button", name="Analyze").click()
    expect(page.locator(".prose")).to_have_text("Cats <b>ox</b> dog’s.")
    expect(page.locator("#coverage")).to_have_text("2 of 5 words known (40.0%) in 1 sentence")
    expect(page.locator(".word.unknown")).to_have_text(["b", "ox", "b"])
    page.locator(".word").first.click()
    page.locator("#word button", has_text="Cat:<nom pl>").click()
    expect(page.locator("#derivation-title")).to_have_text("Cat:<nom pl> cats")
    page.locator(".word").first.focus()
    for key in ("ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#word")).to_contain_text("No lexeme has this form.")
    nouns.write_text(nouns.read_text() + "Ox: <> == Noun <root> == ox .")
    expect(page.locator("#word code")).to_have_text(["Ox:<nom sg>"])
    expect(page.locator(".word.unknown")).to_have_text(["b", "b"])


def test_a_long_file_is_shown_in_part_and_downloaded_whole(visit, verbs):
    page = open_tab(visit, verbs, "Text")
    choose_file(page, "#text-file", "a.txt", ("Ámo sakó.\r\n" * MOST_TOKENS).encode("utf-16"))
    expect(page.locator("#coverage")).to_contain_text("0 of 10,000")
    page.locator("#text-loose").check()
    expect(page.locator("#coverage")).to_contain_text("10,000 of 10,000")
    expect(page.locator("#passage")).to_contain_text("The rest is not shown")
    with page.expect_download() as download:
        page.locator("#text-download").click()
    sentences = conllu.parse(download.value.path().read_text("utf-8"))
    assert len(sentences) == MOST_TOKENS
    assert [token["lemma"] for token in sentences[-1]] == ["amar", "sacar", "."]
    choose_file(page, "#text-file", "b.txt", b"\x81\x8d")
    expect(page.locator("#notice")).to_contain_text("b.txt:1: error: this line is not valid UTF-8")
    expect(page.locator("#notice")).not_to_contain_text("--")


def test_an_unknown_word_is_guessed(visit, verbs):
    page = open_tab(visit, verbs, "Analyze")
    page.locator("#form").fill("cantases")
    page.keyboard.press("Enter")
    guess = ["guess", "cantar", "Verb root=cant", "<then sg 2>", "past subjunctive sg 2"]
    expect(page.locator("#analyses .guess").first.locator("> *")).to_have_text(guess)
    page.get_by_role("tab", name="Text").click()
    page.locator("#running-text").fill("Cantases")
    page.locator("#text .primary").click()
    page.locator(".word.unknown").click()
    expect(page.locator("#word .guess").first).to_contain_text("Verb root=cant")


def test_a_table_becomes_a_lexicon(visit, nouns):
    page = open_tab(visit, nouns, "Fit")
    page.locator("#fit-table").fill("lemma\tnom sg\tnom pl\nyak\tyak\tyaks\n<i>ox\tox\toxen")
    page.locator("#fit .primary").click()
    expect(page.locator("#fitted pre")).to_contain_text("1 of 2 words fit")
    expect(page.locator("#fitted pre")).to_contain_text("<i>ox")
    page.locator("#fit-exceptions").check()
    expect(page.locator("#lexicon")).to_contain_text("oxen")
    with page.expect_download() as download:
        page.locator("#fit-download").click()
    download.value.save_as(lexicon := nouns.with_name(download.value.suggested_filename))
    forms = [result.form for result in katr.load(nouns, lexicons=lexicon).generate(show="<nom pl>")]
    assert forms == ["cats", "dogs", "yaks", "oxen"]
    nouns.write_text(nouns.read_text() + "#lexicon nouns-lexicon.csv .")
    expect(page.locator("#fit-stale")).to_be_visible()


def test_a_workbook_is_fitted_and_a_bad_table_is_explained(visit, nouns):
    page = open_tab(visit, nouns, "Fit")
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["lemma", "nom pl"], ["ёж", "ёжs"]):
        book.active.append(row)
    book.save(stream)
    choose_file(page, "#fit-file", "forms.xlsx", stream.getvalue())
    expect(page.locator("#lexicon td")).to_have_text(["ёж", "Noun", "ёж"])
    choose_file(page, "#fit-file", "forms.yaml", b"Tests:")
    expect(page.locator("#fitted .error")).to_contain_text("the page reads tables")
    page.locator("#fit-table").fill("yak\tyaks\tN;FOO")
    page.locator("#fit .primary").click()
    expect(page.locator("#fitted .error")).to_contain_text("FOO")
    expect(page.locator("#fitted")).not_to_contain_text("--")
    expect(page.locator("#fit-download")).to_be_hidden()
