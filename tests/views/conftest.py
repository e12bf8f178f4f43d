import shutil

import pytest

from lp_skirental import save_page

NAMES = ["chromium", "chromium-browser", "google-chrome"]


@pytest.fixture(scope="module")
def browser():
    if (chromium := next(filter(None, map(shutil.which, NAMES)), None)) is None:
        pytest.skip("browser tests need a Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def visit(browser, tmp_path):
    """Opens an instance's page offline. The test fails on any console message or request."""
    context, noise = browser.new_context(offline=True, has_touch=True), []
    address = (tmp_path / "page.html").as_uri()

    def open_page(instance, width=1100, fragment=""):
        save_page(instance, tmp_path / "page.html")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: noise.append(message.text))
        page.on("pageerror", lambda error: noise.append(str(error)))
        page.on("request", lambda r: r.url.startswith(tmp_path.as_uri()) or noise.append(r.url))
        page.goto(address + fragment)
        return page

    yield open_page
    context.close()
    assert noise == []
