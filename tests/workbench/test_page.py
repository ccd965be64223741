"""The page in headless Chromium, against the real `katr serve`."""

from playwright.sync_api import expect

from tests.workbench.driving import cell, write


def test_an_edit_marks_its_cells_and_an_error_keeps_the_tables(visit, nouns):
    page = visit(nouns)
    expect(cell(page, "cats")).to_be_visible()
    edited = nouns.read_text().replace("nom pl> == s", "nom pl> == z")
    write(page, edited)
    expect(page.locator("td.changed")).to_have_text(["catz"])
    write(page, edited.replace("<root> == dog", "<root == dog"))
    expect(page.locator("#problems")).to_contain_text("line 18")
    expect(page.locator(".cm-lint-marker-error")).to_be_visible()
    expect(page.locator("#stale")).to_be_visible()
    cell(page, "catz").click()
    expect(page.locator("#derivation-title")).to_have_text("Cat:<nom pl> catz")


def test_the_keyboard_leads_from_a_lexeme_to_a_cell_to_a_rule(visit, nouns):
    page = visit(nouns)
    expect(cell(page, "cat")).to_be_visible()
    page.locator("#lexeme").focus()
    page.keyboard.type("do\n")
    expect(cell(page, "dog")).to_be_visible()
    for key in ("Tab", "Tab", "ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#derivation-title")).to_have_text("Dog:<gen pl> dogs'")
    expect(page.locator("#derivation-close")).to_be_focused()
    expect(page.locator(".segmented")).to_have_text("dog-s'")
    expect(page.locator(".interlinear bdi")).to_have_text(["dog-s'", "dog-GEN.PL"])
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#editor .cm-activeLine")).to_contain_text("<ending gen pl> == s")


def test_a_loaded_file_is_shown_and_watched(visit, nouns):
    main = nouns.with_name("main.katr")
    main.write_text("#load nouns.katr .")
    page = visit(main)
    cell(page, "cats").click()
    page.locator(".step", has_text="<root> == cat").click()
    expect(page.locator("#included .cm-activeLine")).to_contain_text("<root> == cat")
    nouns.write_text(nouns.read_text().replace("== cat", "== kit"))
    expect(cell(page, "kits")).to_be_visible()


def test_query_analysis_and_download(visit, nouns):
    page = visit(nouns)
    expect(cell(page, "cat")).to_be_visible()
    page.get_by_role("tab", name="Query").click()
    page.locator("#query-text").fill("Dog:<gen sg>")
    page.keyboard.press("Enter")
    expect(page.locator("#derivation-title")).to_contain_text("dog's")
    page.get_by_role("tab", name="Analyze").click()
    page.locator("#form").fill("DÖGS")
    page.keyboard.press("Enter")
    expect(page.locator("#analyses code")).to_have_text(["Dog:<nom pl>"])
    page.locator("#export").select_option("csv")
    with page.expect_download() as download:
        page.locator("#download").click()
    assert download.value.suggested_filename == "nouns.csv"
    assert b"Dog,nom pl,dogs" in download.value.path().read_bytes()


def test_check_findings_and_the_graph_lead_to_their_lines(visit, nouns):
    nouns.write_text(nouns.read_text().replace("<ending> ==\n", "<ending> ==\n<dual> == x\n"))
    page = visit(nouns)
    page.locator("#problems button", has_text="line 8").first.click()
    expect(page.locator("#editor .cm-activeLine")).to_have_text("<dual> == x")
    page.get_by_role("tab", name="Graph").click()
    page.locator("#graph .box", has_text="Noun").click()
    expect(page.locator("#editor .cm-activeLine")).to_have_text("Noun:")


def test_a_draft_survives_a_reload_and_saving_respects_the_disk(visit, nouns):
    original = nouns.read_text()
    page = visit(nouns)
    expect(cell(page, "cat")).to_be_visible()
    write(page, original.replace("== cat", "== kit"))
    nouns.write_text(original + "% theirs\n")
    page.reload()
    expect(cell(page, "kits")).to_be_visible()
    page.keyboard.press("ControlOrMeta+s")
    expect(page.locator("#notice")).to_contain_text("has changed on disk")
    assert nouns.read_text() == original + "% theirs\n"
    page.get_by_role("button", name="Save my text in its place").click()
    expect(page.locator("#save")).to_have_text("Saved")
    assert nouns.read_text() == original.replace("== cat", "== kit")
    nouns.write_text(original)
    expect(cell(page, "cats")).to_be_visible()


def test_markup_stays_text(visit, nouns):
    markup = "<img/src=x><b>&amp;"
    atom = "".join(f"\\{letter}" for letter in markup)
    nouns.write_text(f"#show <{atom}> <b> .\nWord: <{atom}> == {atom} <b> == Absent:<{atom}> .")
    page = visit(nouns)
    cell(page, markup).click()
    expect(page.locator("#derivation-title > bdi")).to_have_text(markup)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_hebrew_atoms_stay_in_written_order(visit, nouns):
    nouns.write_bytes("#show <a> .\nWord: <> == ס וּ ס ה .".encode())
    page = visit(nouns)
    expect(cell(page, "סוּסה")).to_have_css("direction", "rtl")
    lefts = [atom.bounding_box()["x"] for atom in page.locator("#editor [dir=rtl]").all()]
    assert len(lefts) == 4
    assert lefts == sorted(lefts)


def test_with_no_theory_a_chart_can_be_pasted_or_a_grammar_chosen(visit):
    page = visit()
    page.get_by_role("button", name="Paste your own").click()
    write(page, "IC sg pl\nfirst a ae\nsecond us i\nthird us es\n")
    expect(page.frame_locator("#report").locator("body")).to_contain_text("third")
    page.frame_locator("#report").get_by_role("link", name="Distillations").click()
    expect(page.frame_locator("#report").locator("#distillations")).to_be_in_viewport()
    page.locator("#document").select_option("latin")
    expect(page.locator("#tables td button").first).to_be_visible()
    page.locator("#lexeme").fill("Praise")
    expect(cell(page, "laudābat")).to_be_visible()


def test_a_pasted_table_of_forms_is_offered_for_induction(visit):
    page = visit()
    page.get_by_role("button", name="Paste your own").click()
    write(page, "verb\t1sg\t2sg\nhablar\thablo\thablas\ncomer\tcomo\tcomes\n")
    page.get_by_role("button", name="Induce a chart").click()
    expect(page.locator("#editor")).to_contain_text("LEXEME hablar")
    expect(page.locator("#status")).to_have_text("No problems")


def test_each_of_a_cells_forms_has_its_derivation(visit, verbs):
    page = visit(verbs)
    cell(page, "amara").focus()
    for key in ("ArrowRight", "Enter"):
        page.keyboard.press(key)
    chosen = page.locator("#derivation-title [aria-pressed=true]")
    expect(chosen).to_have_text("amase")
    expect(page.locator("#steps")).to_contain_text("chooses se")
    page.locator("#derivation-title").get_by_role("button", name="amara").click()
    expect(page.locator("#steps")).to_contain_text("chooses ra")
    write(page, verbs.read_text().replace("| se", "| sse"))
    expect(page.locator("td.changed")).to_have_text(["amara/amasse", "amaras/amasses"])
    page.get_by_role("tab", name="Analyze").click()
    page.locator("#form").fill("sacasses")
    page.keyboard.press("Enter")
    page.locator("#analyses button").click()
    expect(chosen).to_have_text("sacasses")


def test_a_word_is_found_by_its_lemma_and_has_its_labels(visit, verbs):
    page = visit(verbs)
    expect(page.locator("#tables h2 > *")).to_have_text(["amar", "‘love’", "Some verbs"])
    expect(page.locator("table[lang=spa] th")).to_have_text(
        ["", "now", "past subjunctive", "yo", "2"]
    )
    page.locator("#lexeme").focus()
    page.keyboard.type("saca\n")
    expect(cell(page, "sako")).to_be_visible()
    expect(page.locator("#lexeme")).to_have_value("Second")


def test_the_editor_colours_choices_sound_rules_and_declarations(visit, verbs):
    page = visit(verbs)

    def coloured(line, kind):
        return page.locator("#editor .cm-line", has_text=line).locator(f".tok-{kind}")

    expect(coloured("{ra | se}", "operator")).to_have_text(["==", "|"])
    expect(coloured("{ra | se}", "string")).to_have_text(["a", "ra", "se"])
    expect(coloured("#rewrite", "keyword")).to_have_text(["#rewrite", "#", "#"])
    expect(coloured("#rewrite", "operator")).to_have_text(["=>", "/", "_", "|"])
    expect(coloured("#rewrite", "variableName")).to_have_text(["$letter*"])
    expect(coloured("#tags", "string")).to_have_text(["V", "PRS", "PST;SBJV"])
    expect(coloured("#label", "keyword")).to_have_text(["#label", "title", "language", "gloss"])
    expect(coloured("#label", "typeName")).to_have_count(0)
