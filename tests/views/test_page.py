"""The page of any problem but ski rental, which replays optima."""

import numpy as np
import pytest

from lp_skirental import Game, Presentation, RentOrBuy, games, online, solve

pytestmark = pytest.mark.browser
GAME = Game(["</script><b>", "b"], "xyz", [[1, 4, 2], [3, 1, 2]], tails=[(3, 0.5)])
CHARTS = ["policy", "ratio", "tails", "adversary", "charges", "frontier"]


def plan(delta):
    return RentOrBuy(rent=1, buy=30, tails=[(2, delta), (3, 0.2)])


def test_the_slider_shows_the_solvers_opt_and_redraws_every_chart(visit):
    page = visit(plan(0.18))
    assert page.inner_text("#delta-value") == "0.18"
    before = [page.inner_html(f"#{chart}") for chart in CHARTS]
    page.focus("#delta")
    for key in ("ArrowRight", "Home", "End", "PageDown", "PageDown"):
        shown = page.inner_text("#delta-value")
        page.keyboard.press(key)
        delta = page.inner_text("#delta-value")
        assert delta != shown
        assert page.inner_text("#opt") == f"{solve(plan(delta)).opt:.6f}"
    assert all(
        page.inner_html(f"#{chart}") != old for chart, old in zip(CHARTS, before, strict=True)
    )


@pytest.mark.parametrize(
    "instance",
    [
        GAME,
        online.tcp(3, horizon=5),
        RentOrBuy(rent=1, buy=20, then=0.2),
        games.forecast(4, {9: 1}),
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
    page = visit(Game("ab", "xy", [[1, 9], [9, 1]], tails=[(1, 0.499)]))
    assert page.inner_text("#opt") == "infeasible"
    page.press("#delta", "ArrowRight")
    assert page.inner_text("#opt") == "5.000000"


def test_a_games_names_stay_text_and_it_has_no_stepper(visit):
    page = visit(GAME)
    assert "</script><b>" in page.text_content("#choices")
    assert "</script><b>" in page.text_content("#ratios")
    assert not page.is_visible("#day")


def test_a_state_machines_page_names_its_inputs_and_moves_in_full(visit):
    page = visit(tcp := online.tcp(3, horizon=4, tails=[("3/2", "1/5")]))
    names = page.locator("#scenarios th[scope=row]").all_text_contents()
    assert names == list(tcp.axes[1].names)
    assert "after 1, in state 0" in page.inner_text("#choices")
    assert "acknowledge" in page.inner_text("#choices")


def test_every_situation_of_a_state_machine_is_shown_and_explained(visit):
    page = visit(tcp := online.tcp(3, horizon=7, tails=[("3/2", "1/5")]))
    situations = [decision.situation for decision in Presentation.of(tcp).decisions(solve(tcp))]
    assert len(situations) > 40
    assert page.locator("#choices th[scope=row]").all_text_contents() == situations
    assert all(word in page.inner_text("#choices-share") for word in ("after 1 0", "Paid 5+"))


def test_with_a_prior_the_captions_are_true_and_the_choices_keep_their_names(visit):
    page = visit(game := games.forecast(6, {12: 1}, max_ratio=1.8))
    text, frame = page.inner_text("main"), page.evaluate("view.frame")
    assert "dual solution" not in text
    assert "can then promise" not in text
    assert "OPT under the prior = 1.341120 The worst expected ratio is 1.800000." in text
    assert "day 13" in page.text_content("#policy")
    on_the_forecast = [game.ratios(pure)[11] for pure in np.eye(13)]
    assert frame["stack"][0] == pytest.approx(on_the_forecast, rel=1e-4)
    charges = np.add(*frame["stack"])
    assert charges[np.array(frame["f"]) > 0] == pytest.approx(charges.min(), rel=1e-4)
    assert frame["least"] == pytest.approx(charges.min(), rel=1e-4)


def test_after_going_back_the_sliders_and_the_numbers_agree(visit, tmp_path):
    page = visit(RentOrBuy(rent=1, buy=5, term=6, tails=[(2, 0.1)]))
    page.press("#delta", "Home")
    page.locator("#weights [type=range]").first.press("End")
    (tmp_path / "other.html").write_text("<link rel=icon href=data:,>")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    label = page.evaluate(f"data.frames[{page.input_value('#delta')}].label")
    assert page.inner_text("#delta-value") == label
    slider, field = (page.input_value(f"#weights [type={kind}]") for kind in ("range", "text"))
    assert slider == field
