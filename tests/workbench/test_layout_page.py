"""The panes and the graph, in headless Chromium."""

import pytest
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


def test_the_graph_fits_and_is_zoomed_and_panned(visit, nouns):
    chain = "".join(f"Class{n}: <> == Class{n + 1} .\n" for n in range(30))
    nouns.write_text(f"#show <a> .\nWord: <> == Class0 .\n{chain}Class30: <a> == x .")
    page = visit(nouns)
    page.get_by_role("tab", name="Graph").click()
    frame, drawing = page.locator("#network"), page.locator("#network svg")
    expect(drawing).to_be_in_viewport(ratio=1)
    width = drawing.bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    for _ in range(7):
        frame.press("+")
    assert drawing.bounding_box()["width"] == pytest.approx(width * 1.25**8, rel=0.01)
    left = frame.evaluate("frame => frame.scrollLeft")
    box = page.locator(".box", has_text="Class15").bounding_box()
    drag(page, box["x"] + 9, box["y"] + 9, -100, 0)
    assert frame.evaluate("frame => frame.scrollLeft") == pytest.approx(left + 100, abs=1)
    expect(page.locator("#editor .cm-activeLine")).to_have_text("#show <a> .")
    page.get_by_role("button", name="Whole").click()
    expect(drawing).to_be_in_viewport(ratio=1)
