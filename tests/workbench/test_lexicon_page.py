"""Editing a lexicon, and trying new words, in headless Chromium."""

import pytest
from playwright.sync_api import expect

from tests.workbench.driving import cell

TABLE = "name,parent,root\nHen,Noun,hen\nFox,Noun,fox\n"


@pytest.fixture
def words(nouns):
    nouns.write_text(nouns.read_text() + "#lexicon words.csv .\n")
    path = nouns.with_name("words.csv")
    path.write_text(TABLE)
    return path


def open_lexicon(page):
    page.get_by_role("button", name="Lexicon", exact=True).click()
    expect(page.locator("#rows table")).to_be_visible()


def row(page, number):
    heading = page.get_by_role("rowheader", name=str(number), exact=True)
    return page.locator("#rows tbody tr", has=heading)


def save(page):
    expect(page.locator("#save")).to_have_text("Save")
    page.locator("#save").click()
    expect(page.locator("#save")).to_have_text("Saved")


@pytest.mark.parametrize(
    ("encoding", "gap", "end", "accent"),
    [
        ("cp1252", ";", "\r\n", "é"),
        ("utf-16", "\t", "\r\n", "é"),
        ("utf-8-sig", ",", "\n", "e\u0301"),
    ],
)
def test_rows_are_edited_and_the_rest_of_the_file_is_kept(
    visit, nouns, words, encoding, gap, end, accent
):
    def as_bytes(text):
        return text.replace("|", gap).replace("\n", end).replace("É", accent).encode(encoding)

    start = '% my words\n\nname|parent|root|% note\n"Hen"| Noun |hen|"two\nlines"\n\n'
    words.write_bytes(as_bytes(f"{start}Fox|Noun|fox|\nOwl|Noun|owl|\nCafÉ|Noun|cafÉ"))
    page = visit(nouns, "--encoding", encoding)
    open_lexicon(page)
    row(page, 7).get_by_label("root").fill("vixen")
    expect(cell(page, "vixens")).to_be_visible()
    row(page, 7).get_by_label("% note").fill(f'=a{gap}"b"')
    row(page, 8).get_by_label("Remove the row").click()
    page.get_by_role("button", name="Add a row").click()
    for text in ("Bee", "Noun", "bee"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    expect(cell(page, "bees")).to_be_visible()
    save(page)
    note = '"=a|""b"""' if gap == "\t" else '"\'=a|""b"""'
    expected = f"{start}Fox|Noun|vixen|{note}\nCafÉ|Noun|cafÉ\nBee|Noun|bee|\n"
    assert words.read_bytes() == as_bytes(expected)


def test_an_error_leads_to_its_cell_and_edits_can_be_undone(visit, nouns, words):
    words.write_text(TABLE.replace("Fox,Noun", "Fox,Nuon"))
    page = visit(nouns)
    page.locator("#problems button", has_text="'Nuon' is not defined").click()
    parent = row(page, 3).get_by_label("parent")
    expect(parent).to_be_focused()
    expect(parent).to_have_attribute("aria-invalid", "true")
    parent.fill("Noun")
    expect(cell(page, "foxs")).to_be_visible()
    expect(page.locator("#rows [aria-invalid]")).to_have_count(0)
    page.get_by_role("button", name="Add a column").click()
    page.keyboard.type("nom pl\n\nfoxes")
    cell(page, "foxes").click()
    page.locator("#derivation").get_by_text("words.csv, line 3").first.click()
    expect(row(page, 3).get_by_label("name")).to_be_focused()
    page.get_by_role("button", name="Discard", exact=True).click()
    expect(parent).to_have_value("Nuon")
    page.get_by_role("button", name="Undo").click()
    expect(row(page, 3).get_by_label("nom pl")).to_have_value("foxes")
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, "foxs")).to_be_visible()


def test_a_draft_survives_a_reload_and_saving_respects_the_disk(visit, nouns, words):
    page = visit(nouns)
    open_lexicon(page)
    row(page, 2).get_by_label("root").fill("pullet")
    expect(cell(page, "pullets")).to_be_visible()
    theirs = TABLE + "Owl,Noun,owl\n"
    words.write_text(theirs)
    page.reload()
    expect(page.locator("#impact-count")).to_contain_text("8 cells changed in 2 other words")
    page.keyboard.press("ControlOrMeta+s")
    expect(page.locator("#notice")).to_contain_text("words.csv has changed on disk")
    assert words.read_text() == theirs
    page.get_by_role("button", name="Save my table in its place").click()
    expect(page.locator("#save")).to_have_text("Saved")
    assert words.read_text() == TABLE.replace(",hen", ",pullet")
    open_lexicon(page)
    words.write_text(theirs)
    expect(row(page, 4).get_by_label("name")).to_have_value("Owl")


def test_a_row_is_found_among_very_many(visit, nouns, words):
    words.write_text(TABLE + "".join(f"W{n},Noun,wé{n}x\n" for n in range(100_000)), "utf-8")
    page = visit(nouns, "--time-limit", 300)
    page.set_default_timeout(120_000)
    open_lexicon(page)
    expect(page.locator("#rows-shown")).to_have_text("1–50 of 100,002")
    expect(page.locator("#rows tbody tr")).to_have_count(50)
    page.get_by_label("Later rows").click()
    expect(row(page, 52).get_by_label("name")).to_have_value("W48")
    page.get_by_label("Find a row").fill("WE99998x")
    row(page, 100_002).get_by_label("root").fill("last")
    cell(page, "lasts").wait_for()


def test_a_word_from_a_form_is_kept_in_a_bundled_table_which_is_downloaded(visit):
    page = visit("english")
    page.get_by_role("tab", name="New word").click()
    expect(page.locator("#new-class option").first).to_be_attached()
    page.get_by_label("Any form of the word").fill("blorking")
    page.keyboard.press("Enter")
    page.locator("#new-guesses").get_by_text("Verb root=blork", exact=True).click()
    expect(page.locator("#new-tables")).to_contain_text("blorked")
    page.get_by_role("button", name="Add to english.csv").click()
    expect(cell(page, "blorks")).to_be_visible()
    expect(page.locator("#lexicon-remark")).to_contain_text("Download it to keep")
    expect(page.locator("#save")).to_have_text("Download text")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download table").click()
    assert download.value.path().read_text("utf-8").endswith("\nblork,Verb,blork,,,,\n")


def test_a_word_from_a_root_goes_into_the_text_if_there_is_no_lexicon(visit, verbs):
    page = visit(verbs)
    page.get_by_role("tab", name="New word").click()
    page.locator("#new-needed").get_by_label("root").fill("toc")
    expect(page.locator("#new-tables")).to_contain_text("tocara/tocase")
    page.get_by_role("button", name="Add to the theory").click()
    expect(cell(page, "tocas")).to_be_visible()
    expect(page.locator("#lexeme")).to_have_value("Tocar")
    save(page)
    assert "Tocar:\n    <> == Verb\n" in verbs.read_text()
    page.locator("#document").select_option("(starter)")
    expect(cell(page, "cats")).to_be_visible()
    page.get_by_role("tab", name="New word").click()
    page.locator("#new-needed").get_by_label("root").fill("hen")
    expect(page.locator("#new-tables")).to_contain_text("hens")


def names(page):
    return page.locator("#rows tbody").get_by_label("name", exact=True)


def expect_names(page, *wanted):
    expect(names(page)).to_have_count(len(wanted))
    for place, name in enumerate(wanted):
        expect(names(page).nth(place)).to_have_value(name)


def test_only_a_deliberate_act_removes_a_row_and_the_keyboard_undoes_it(visit, nouns, words):
    words.write_text(f"{TABLE}Owl,Noun,owl\n")
    page = visit(nouns)
    open_lexicon(page)
    row(page, 2).get_by_label("root").focus()
    page.keyboard.press("Tab")
    expect(row(page, 3).get_by_label("name")).to_be_focused()
    row(page, 2).get_by_label("Remove the row").dblclick()
    expect_names(page, "Fox", "Owl")
    names(page).last.press("Alt+Delete")
    expect_names(page, "Fox")
    page.keyboard.press("ControlOrMeta+z")
    expect_names(page, "Fox", "Owl")


def test_undo_leaves_what_another_program_wrote(visit, nouns, words):
    page = visit(nouns)
    open_lexicon(page)
    row(page, 2).get_by_label("root").fill("chick")
    save(page)
    words.write_text(f"{words.read_text()}Owl,Noun,owl\n")
    expect_names(page, "Hen", "Fox", "Owl")
    expect(page.locator("#lexicon-undo")).to_be_hidden()


def test_cells_are_pasted_from_a_spreadsheet_and_a_comment_stays_whole(visit, nouns, words):
    comment = '% from Smith, 1999, "Nouns",  p. 3'
    words.write_text(f"{TABLE}{comment}\n")
    page = visit(nouns)
    open_lexicon(page)
    row(page, 4).get_by_role("textbox").fill(comment.replace("Smith", "Smyth"))
    row(page, 3).get_by_label("name").evaluate(
        """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        'Pig\tNoun\tpig\r\nCow\tNoun\t"c""ow"\r\n',
    )
    save(page)
    assert words.read_text().splitlines()[2:] == [
        "Pig,Noun,pig",
        comment.replace("Smith", "Smyth"),
        'Cow,Noun,"c""ow"',
    ]


def test_a_letter_that_the_encoding_lacks_is_not_saved(visit, nouns, words):
    before = f"{TABLE}Dog2,Noun,собака\n".encode("cp1251")
    words.write_bytes(before)
    page = visit(nouns, "--encoding", f"{words}=cp1251")
    open_lexicon(page)
    row(page, 2).get_by_label("root").fill("kōt")
    expect(page.locator("#save")).to_have_text("Save")
    page.locator("#save").click()
    expect(page.locator("#notice")).to_contain_text("cp1251 has no 'ō'")
    assert words.read_bytes() == before
    row(page, 2).get_by_label("root").fill("кот")
    page.locator("#save").click()
    expect(page.locator("#save")).to_have_text("Saved")
    assert "кот" in words.read_text("cp1251")


def test_a_table_is_not_saved_without_its_key_columns(visit, nouns, words):
    page = visit(nouns)
    open_lexicon(page)
    page.locator("#rows thead input").nth(1).fill("klass")
    expect(page.locator("#save")).to_have_text("Save")
    page.locator("#save").click()
    expect(page.locator("#notice")).to_contain_text("needs columns headed")
    assert words.read_text() == TABLE


def test_after_a_reload_no_draft_is_hidden_and_no_conflict_forgotten(visit, nouns, words):
    page = visit(nouns)
    open_lexicon(page)
    row(page, 2).get_by_label("root").fill("chick")
    expect(cell(page, "chicks")).to_be_visible()
    words.unlink()
    page.reload()
    expect(page.locator("#notice")).to_contain_text("Your edits to words.csv are not saved")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download them").click()
    assert "Hen,Noun,chick" in download.value.path().read_text("utf-8")
    words.write_text(f"{TABLE}Owl,Noun,owl\n")
    page.reload()
    expect(page.locator("#notice")).to_contain_text("words.csv has changed on disk")


def test_each_of_two_tabs_keeps_its_own_edits(visit, nouns, words):
    first = visit(nouns)
    second = first.context.new_page()
    second.goto(first.url)
    for page in (first, second):
        open_lexicon(page)
    for page, root in ((first, "chick"), (second, "pullet")):
        row(page, 2).get_by_label("root").fill(root)
        expect(cell(page, f"{root}s")).to_be_visible()
    expect(first.locator("#notice")).to_contain_text("another tab")
    first.reload()
    open_lexicon(first)
    expect(row(first, 2).get_by_label("root")).to_have_value("chick")
