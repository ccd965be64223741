"""The panes and the graph, in headless Chromium."""

from playwright.sync_api import expect

from tests.workbench.driving import cell


def drag(page, x, y, across, down):
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=3)
    page.mouse.up()


def test_panes_are_resized_by_pointer_and_keyboard_and_stay_so(visit, nouns):
    page = visit(nouns)
    page.set_viewport_size({"width": 1000, "height": 700})
    edge = page.get_by_role("separator", name="Size of the results")
    expect(page.locator("#outcome")).to_have_css("width", "550px")
    drag(page, edge.bounding_box()["x"], 300, -200, 0)
    expect(page.locator("#outcome")).to_have_css("width", "750px")
    edge.press("ArrowRight")
    page.reload()
    expect(page.locator("#outcome")).to_have_css("width", "710px")
    cell(page, "cats").click()
    expect(page.locator("#derivation")).to_be_visible()
    height = page.locator("#derivation").bounding_box()["height"]
    page.get_by_role("separator", name="Size of the derivation").press("ArrowUp")
    assert page.locator("#derivation").bounding_box()["height"] > height + 10
    page.set_viewport_size({"width": 500, "height": 700})
    expect(edge).to_have_attribute("aria-orientation", "horizontal")
    expect(edge).to_have_attribute("aria-valuenow", "60")
