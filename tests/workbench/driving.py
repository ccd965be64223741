"""What the tests of the page do again and again."""


def write(page, text):
    page.locator("#editor .cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def cell(page, form):
    return page.locator("#tables").get_by_role("button", name=form, exact=True)
