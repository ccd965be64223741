"""The tabs that go from forms back to the theory, in headless Chromium."""

import conllu
from playwright.sync_api import expect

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
