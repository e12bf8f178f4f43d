"""The interactive page, in a real browser."""

import math
import shutil
from fractions import Fraction

import oracle
import pytest

from lp_skirental import Game, Instance, RentOrBuy, course, online, save_page, solve

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(CHROMIUM is None, reason="browser tests need a Chromium on PATH"),
]
GAME = Game(["</script><b>", "b"], "xyz", [[1, 4, 2], [3, 1, 2]], tails=[(3, 0.5)])
CHARTS = ["policy", "ratio", "tails", "adversary", "charges", "frontier"]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def visit(browser, tmp_path):
    """Opens an instance's page offline. The test fails on any console message or request."""
    context, noise = browser.new_context(offline=True), []
    address = (tmp_path / "page.html").as_uri()

    def open_page(instance, width=1100):
        save_page(instance, tmp_path / "page.html")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: noise.append(message.text))
        page.on("pageerror", lambda error: noise.append(str(error)))
        page.on("request", lambda request: request.url == address or noise.append(request.url))
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert noise == []


def test_the_slider_shows_the_solvers_opt_and_redraws_every_chart(visit):
    page = visit(Instance(100, [(2, 0.18), (3, 0.2)]))
    assert page.inner_text("#delta-value") == "0.18"
    before = [page.inner_html(f"#{chart}") for chart in CHARTS]
    page.focus("#delta")
    for key in ("ArrowRight", "Home", "End", "PageDown", "PageDown"):
        shown = page.inner_text("#delta-value")
        page.keyboard.press(key)
        delta = page.inner_text("#delta-value")
        assert delta != shown
        assert page.inner_text("#opt") == f"{solve(Instance(100, [(2, delta), (3, 0.2)])).opt:.6f}"
    assert all(
        page.inner_html(f"#{chart}") != old for chart, old in zip(CHARTS, before, strict=True)
    )


def test_the_stepper_names_the_row_that_stops_each_day(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.inner_text("#step").startswith("The ratio row stops it at f = 0.4571.")
    page.click("#previous")
    assert page.inner_text("#day-value") == "8"
    assert page.inner_text("#step").startswith("The tail row (γ = 2) stops it at f = 0.1.")
    assert "tail 1: binds" in page.text_content("#caps")


@pytest.mark.parametrize(
    "instance",
    [
        Instance(1),
        Instance(40),
        Instance(2000, [(2, 0.05)]),
        Instance(20, [(1.5, "1/2")]),
        GAME,
        Instance(12, [(2, 0.2), (3, 0.05)]),
        online.tcp(3, horizon=5),
        RentOrBuy(rent=1, buy=20, then=0.2),
    ],
    ids=str,
)
def test_every_stop_draws_at_a_phones_width(visit, instance):
    page = visit(instance, width=340)
    for stop in range(int(page.get_attribute("#delta", "max")) + 1):
        page.fill("#delta", str(stop))
        assert page.evaluate(
            "!/NaN|undefined|Infinity/.test(document.querySelector('main').innerHTML)"
        )
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_an_infeasible_delta_says_so(visit):
    page = visit(Instance(9, [(1, 0.49)]))
    assert page.inner_text("#opt") == "infeasible"
    page.press("#delta", "ArrowRight")
    assert page.inner_text("#opt") == "5.000000"


def test_a_games_names_stay_text_and_it_has_no_stepper(visit):
    page = visit(GAME)
    assert "</script><b>" in page.text_content("#choices")
    assert "</script><b>" in page.text_content("#ratios")
    assert not page.is_visible("#day")


def test_the_game_proves_the_bound_of_the_definition_by_keyboard_and_by_mouse(visit):
    page, days = visit(Instance(4, [(2, "1/8")])), range(1, 5)

    def expected():
        y, z = (
            [int(s.input_value()) for s in page.locator(f"#{part} input").all()]
            for part in ("weights", "fines")
        )
        least = min(
            sum(w * oracle.alpha(4, t, x) for x, w in enumerate(y, 1))
            + sum(fine for x, fine in enumerate(z, 1) if oracle.alpha(4, t, x) > 2)
            for t in days
        )
        return f"OPT ≥ {math.floor((least - Fraction(sum(z), 8)) / sum(y) * 10**4) / 10**4:.4f}"

    seen = [page.inner_text("#bound")]
    page.focus("#weights input")
    for keys in ("Tab Tab Tab End", "Tab PageUp ArrowRight"):
        for key in keys.split():
            page.keyboard.press(key)
        seen.append(page.inner_text("#bound"))
        assert seen[-1] == expected()
    box = page.locator("#weights input").nth(1).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 5, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"], box["y"] + box["height"] / 2)
    page.mouse.up()
    assert page.inner_text("#bound") == expected()
    assert len({*seen, expected()}) == 4
    page.press("#reveal", "Enter")
    assert (page.inner_text("#bound"), page.inner_text("#verdict")[:11]) == (
        "OPT ≥ 3/2",
        "That is OPT",
    )
    page.press("#reset", "Space")
    assert page.inner_text("#bound") == seen[0]
    for slider in page.locator("#weights input").all():
        slider.press("Home")
    assert page.inner_text("#bound") == "nothing"


def test_the_table_of_ratios_marks_the_bad_cells(visit):
    page, days = visit(Instance(4, [(2, "1/8"), (3, "1/10")])), range(1, 5)
    alphas = [oracle.alpha(4, t, x) for t in days for x in days]
    marks = ["bad: 1, 2" if alpha > 3 else "bad: 1" if alpha > 2 else "" for alpha in alphas]
    shown = page.locator("#ratios td").all_text_contents()
    assert shown == [f"{alpha}{mark}" for alpha, mark in zip(alphas, marks, strict=True)]
    assert page.locator("#ratios .bad").count() == sum(alpha > 2 for alpha in alphas)


def test_the_weights_shown_give_the_bound_shown_even_when_they_are_large(visit):
    page = visit(instance := Instance(9, [(2, "1/5")]))

    def proved():
        y, z = (
            page.locator(f"#{part} output").all_text_contents() for part in ("weights", "fines")
        )
        assert max(map(int, y)) > 100
        return course.bound(instance, y, [*z, *[0] * (9 - len(z))])

    page.click("#reveal")
    assert proved() == solve(instance, exact=True).opt
    assert page.inner_text("#verdict").startswith("That is OPT")
    page.locator("#fines input").first.press("End")
    assert page.inner_text("#bound") == f"OPT ≥ {math.floor(proved() * 10**4) / 10**4:.4f}"


def test_the_record_is_the_students_own_and_starts_again_with_the_instance(visit):
    page = visit(Instance(4, [(2, "1/8")]))
    first = page.inner_text("#record")
    page.click("#reveal")
    assert page.inner_text("#record") == first
    page.click("#reset")
    for restart in (lambda: page.click("#reset"), lambda: page.press("#delta", "Home")):
        page.locator("#weights input").first.press("Home")
        assert page.inner_text("#record") > first
        restart()
        assert page.inner_text("#record") == first
    assert page.inner_text("#game-title") == "n = 4, tail (2, 0), where OPT is 8/5"


def test_a_smaller_problem_stands_in_only_with_a_note(visit):
    assert not visit(Instance(12)).is_visible("#board-note")
    note = visit(Instance(100, [(2, 0.2)])).inner_text("#board-note")
    assert "has 100 days" in note
    assert note.endswith("a smaller one: n = 5.")


def test_on_a_phone_the_bound_stays_in_view_beside_the_last_slider(visit):
    page = visit(Instance(12, [(2, 0.2)]), width=340)
    page.click("#reveal")
    page.locator("#fines input").last.scroll_into_view_if_needed()
    score, slider = (page.locator(part).last.bounding_box() for part in ("#score", "#fines input"))
    assert 0 <= score["y"] < score["y"] + score["height"] <= slider["y"] < 800
    assert slider["width"] > 80
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_a_state_machines_page_names_its_inputs_and_moves_in_full(visit):
    page = visit(tcp := online.tcp(3, horizon=4, tails=[("3/2", "1/5")]))
    names = page.locator("#scenarios th[scope=row]").all_text_contents()
    assert names == list(tcp.axes[1].names)
    assert "after 1, in state 0" in page.inner_text("#choices")
    assert "acknowledge" in page.inner_text("#choices")
