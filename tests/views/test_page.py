"""The page of any problem but ski rental, which replays optima."""

import numpy as np
import pytest

from lp_skirental import (
    Game,
    Presentation,
    RentOrBuy,
    games,
    load_instance,
    online,
    save_instance,
    solve,
)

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


def test_a_machines_page_explains_its_words_with_its_own_examples(visit):
    text = visit(online.tcp(2, horizon=4)).inner_text("main")
    assert 'are skipped: for "0 1", read "1".' in text
    assert "A request is what arrives in one step: here, one of 0, 1." in text
    assert '"acknowledge", which costs 2 and leads to state 0' in text
    assert "Idle" not in visit(online.tcp(2, horizon=2, prior={(0, 1): 1})).inner_text("main")


def test_a_saved_machines_page_lists_only_the_states_within_its_horizon(visit, tmp_path):
    save_instance(online.tcp(2, horizon=4), tmp_path / "tcp.toml")
    text = visit(load_instance(tmp_path / "tcp.toml")).inner_text("main")
    assert "has left us with: here, one of 0, 1, 2, 3, 4." in text


def test_every_line_of_a_long_table_is_there_under_a_header_that_stays(visit):
    page = visit(tcp := online.tcp(3, horizon=7, tails=[("3/2", "1/5")]), width=340)
    names = page.locator("#scenarios th[scope=row]").all_text_contents()
    assert len(names) > 100
    assert sorted(names) == sorted(tcp.axes[1].names)
    for table in ("#choices", "#scenarios"):
        page.locator(f"{table} tr").last.scroll_into_view_if_needed()
        frame = page.locator(f".tall:has({table})").bounding_box()
        assert page.locator(f"{table} th").first.bounding_box()["y"] == pytest.approx(
            frame["y"], abs=2
        )


def test_with_random_draws_there_are_probabilities_and_no_adversary(visit):
    text = visit(online.prophet([{1: 1}, {0: "3/4", 4: "1/4"}])).inner_text("main")
    assert "Request 2 is 0 with probability 3/4, or 4 with probability 1/4." in text
    assert "adversary" not in text.lower()


def test_a_tail_that_nobody_gave_is_neither_drawn_nor_credited(visit):
    page = visit(games.forecast(6, {12: 1}, max_ratio=1.8))
    assert page.title().endswith("ski rental at the price 6, with a forecast")
    text = page.inner_text("main")
    assert "The scenario is 12 with probability 1." in text
    assert "You gave no tail constraint." in text
    assert "tail 1" not in text
    assert "adversary picks" not in text
    assert page.locator("#tails [stroke-dasharray]").count() == 0
    page.press("#delta", "ArrowLeft")
    assert page.locator("#tails [stroke-dasharray]").count() == 1
    assert "tail 1 (γ = 2)" in page.inner_text("#legend")


def test_only_a_table_of_ski_rental_is_called_that():
    slope = games.two_slope(3, rate="1/2", horizon=4)
    assert "Buying costs 3, and then 1/2 a day." in Presentation.of(slope).introduction()[0]
    cost = [*slope.cost[:-1], [9, 9, 9, 9]]
    assert Presentation.of(Game(slope.choices, slope.scenarios, cost)).title.startswith("a choice")


def test_a_flat_chart_has_different_labels(visit):
    page = visit(Game("ab", "xy", [[1, 2], [2, 1]]))
    labels = page.locator("#frontier text[text-anchor=end]").all_text_contents()
    assert len(labels) == len(set(labels)) > 1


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
