"""The report in headless Chromium. With SMSC_SCREENSHOTS set to a folder, pictures go there."""

import os
import shutil
from pathlib import Path

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
#: The height in pixels of the smallest text that is shown, and what must be scrolled sideways.
SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll("svg text, td, p")]
    .map(element => element.getBoundingClientRect().height).filter(height => height > 0))"""
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll("section > .scroll")]
    .filter(element => element.scrollWidth > element.clientWidth).map(own => own.innerText)"""
#: The length of the map's scale bar, and the height of a site's circle of reach.
BAR_AND_REACH = """() => {
    const boxes = style => [...document.querySelectorAll(`#map path[style*="${style}"]`)]
        .map(path => path.getBoundingClientRect()).filter(box => box.width > 0);
    return [boxes("fill: none; stroke: #1a1a1a")[0].width, boxes("dasharray")[0].height];
}"""


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if (program := next(filter(None, map(shutil.which, BROWSERS)), None)) is None:
        pytest.skip(f"no browser is on the PATH; install one of {', '.join(BROWSERS)}")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_is_self_contained_and_readable(browser, page, labels, width):
    tab = browser.new_page(viewport={"width": width, "height": 800})
    requests, complaints = [], []
    tab.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda what: complaints.append(str(what)))
    tab.goto(page.as_uri())
    if folder := os.environ.get("SMSC_SCREENSHOTS"):
        tab.screenshot(path=Path(folder) / f"report-{width}.png", full_page=True)

    assert (requests, complaints) == ([page.as_uri()], [])
    assert tab.locator("script").count() == 0
    assert tab.title() == tab.inner_text("h1") == labels[0]
    assert tab.evaluate(TOO_WIDE) == []
    assert tab.evaluate(SMALLEST_TEXT) >= 10
    assert tab.locator("svg:visible").count() == 2  # the map and the trade-off
    for part in ("#map svg:visible text", "#items td", "#clients td"):
        assert set(labels) <= set(tab.locator(part).all_text_contents())
    bar, reach = tab.evaluate(BAR_AND_REACH)
    [length] = tab.locator("#map svg:visible text", has_text=" km").all_text_contents()
    assert 6 * bar / float(length.split()[0]) == pytest.approx(reach, rel=0.02)  # 3 km each way
    tab.click("summary")
    assert tab.locator("#trade-off table").is_visible()
