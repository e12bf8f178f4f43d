"""The site, once `make docs` has built it into the folder that SITE names."""

import os
from pathlib import Path
from urllib.parse import urlparse

import pytest

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif("SITE" not in os.environ, reason="SITE names no built site"),
]
SITE = Path(os.environ.get("SITE", "")).resolve()


@pytest.fixture
def page(browser):
    """Searching fetches pages, which a browser forbids among files. So we answer for a server."""
    context = browser.new_context(base_url="http://site.invalid", offline=True)
    context.route(
        "**", lambda route: route.fulfill(path=SITE / urlparse(route.request.url).path[1:])
    )
    yield context.new_page()
    context.close()


@pytest.mark.parametrize("word", ["greedy", "gamma", "duality"])
def test_search_results_hold_no_latex(page, word):
    page.goto(f"/search.html?q={word}")
    page.wait_for_selector("text=Search finished")
    page.wait_for_load_state("networkidle")
    assert page.locator("p.context").count() > 3
    assert "\\" not in page.inner_text("#search-results")


def test_a_picture_is_described_and_can_be_enlarged(page):
    page.goto("/notebooks/4-theorem-1-and-the-figures.html")
    picture = page.locator("article img").first
    assert picture.get_attribute("alt") == "OPT against δ, below the interpolation baseline"
    picture.click()
    assert page.url.endswith(".png")
