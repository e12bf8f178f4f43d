"""The table of ratios, and the game in which the student plays the adversary."""

import math
from fractions import Fraction

import oracle
import pytest

from lp_skirental import Game, Instance, course, solve

pytestmark = pytest.mark.browser


def test_the_game_proves_the_bound_of_the_definition_by_keyboard_and_by_mouse(visit):
    page, days = visit(Instance(4, [(2, "1/8")])), range(1, 5)

    def expected():
        y, z = (
            [int(s.input_value()) for s in page.locator(f"#{part} [type=text]").all()]
            for part in ("weights", "fines")
        )
        least = min(
            sum(w * oracle.alpha(4, t, x) for x, w in enumerate(y, 1))
            + sum(fine for x, fine in enumerate(z, 1) if oracle.alpha(4, t, x) > 2)
            for t in days
        )
        return f"OPT ≥ {math.floor((least - Fraction(sum(z), 8)) / sum(y) * 10**4) / 10**4:.4f}"

    seen = [page.inner_text("#bound")]
    page.focus("#weights [type=range]")
    for keys in ("Tab " * 6 + "End", "Tab Tab PageUp ArrowRight"):
        for key in keys.split():
            page.keyboard.press(key)
        seen.append(page.inner_text("#bound"))
        assert seen[-1] == expected()
    box = page.locator("#weights [type=range]").nth(1).bounding_box()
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
    for slider in page.locator("#weights [type=range]").all():
        slider.press("Home")
    assert page.inner_text("#bound") == "nothing"


def test_the_table_of_ratios_marks_the_bad_cells(visit):
    page, days = visit(Instance(4, [(2, "1/8"), (3, "1/10")])), range(1, 5)
    alphas = [oracle.alpha(4, t, x) for t in days for x in days]
    marks = ["bad: 1, 2" if alpha > 3 else "bad: 1" if alpha > 2 else "" for alpha in alphas]
    shown = page.locator("#ratios td").all_text_contents()
    assert shown == [f"{alpha}{mark}" for alpha, mark in zip(alphas, marks, strict=True)]
    assert page.inner_text("#ratios-key").endswith("tail 1 (γ = 2), tail 2 (γ = 3).")
    assert page.locator("#ratios .bad").count() == sum(alpha > 2 for alpha in alphas)


def test_the_weights_shown_give_the_bound_shown_even_when_they_are_large(visit):
    page = visit(instance := Instance(9, [(2, "1/5")]))

    def proved():
        y, z = (
            [field.input_value() for field in page.locator(f"#{part} [type=text]").all()]
            for part in ("weights", "fines")
        )
        assert max(map(int, y)) > 100
        return course.bound(instance, y, [*z, *[0] * (9 - len(z))])

    page.click("#reveal")
    assert proved() == solve(instance, exact=True).opt
    assert page.inner_text("#verdict").startswith("That is OPT")
    page.locator("#fines [type=range]").first.press("End")
    assert page.inner_text("#bound") == f"OPT ≥ {math.floor(proved() * 10**4) / 10**4:.4f}"


def test_the_record_is_the_students_own_and_starts_again_with_the_instance(visit):
    page = visit(Instance(4, [(2, "1/8")]))
    first = page.inner_text("#record")
    page.click("#reveal")
    assert page.inner_text("#record") == first
    page.click("#reset")
    for restart in (lambda: page.click("#reset"), lambda: page.fill(".delta", "0")):
        page.locator("#weights [type=range]").first.press("Home")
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
    page.locator("#fines [type=range]").last.scroll_into_view_if_needed()
    score, slider = (
        page.locator(part).last.bounding_box() for part in ("#score", "#fines [type=range]")
    )
    assert 0 <= score["y"] < score["y"] + score["height"] <= slider["y"] < 800
    assert slider["width"] > 250
    assert slider["height"] >= 44
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_the_game_can_be_won_by_typing_and_says_when_the_player_is_close(visit):
    page = visit(instance := Instance(10, [(2, 0.1)]))
    best, fields = solve(instance, exact=True), page.locator(".weight [type=text]").all()
    assert page.inner_text("#gap").startswith("The target is 1.676692, and the gap is 0.")
    assert "Close" not in page.inner_text("#verdict")
    weights = [931 * weight for weight in [*best.ratio_duals, *best.tail_duals[0]]]
    for field, weight in zip(fields, weights, strict=False):
        field.fill(str(weight))
    assert page.inner_text("#bound") == "OPT ≥ 223/133"
    assert page.inner_text("#record") == "1.6766"
    fields[0].fill("39.5")
    assert page.inner_text("#verdict").startswith("Close")
    fields[0].fill("-1")
    assert page.inner_text("#weights .error") == "Write a number, 0 or more."
    assert page.inner_text("#bound") == "nothing"


def test_a_nudge_does_not_lose_the_revealed_answer(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.click("#reveal")
    slider = page.locator("#weights [type=range]").first
    slider.press("ArrowRight")
    assert page.inner_text("#bound") != "OPT ≥ 223/133"
    assert page.inner_text("#weights .aside") == "optimal: 40"
    slider.press("ArrowLeft")
    assert page.inner_text("#bound") == "OPT ≥ 223/133"


def test_the_next_game_keeps_its_answer_to_itself(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.click("#reveal")
    page.fill(".delta", "0.11")
    assert "optimal" not in page.inner_text("#weights")
    assert {field.input_value() for field in page.locator("#weights [type=text]").all()} == {"20"}


def test_a_students_weights_last_as_long_as_the_game_is_the_same(visit):
    page, weight = visit(Instance(6, [(2, 0.1)])), "#weights [type=text]"
    assert "such as 2.5 or 1/3" in page.inner_text("#game")
    page.fill(weight, "7/3")
    played = page.inner_text("#score")
    for change in (lambda: page.fill(".delta", "0.10"), page.reload):
        change()
        assert (page.input_value(weight), page.inner_text("#score")) == ("7/3", played)
    page.fill(".delta", "0.2")
    assert page.input_value(weight) == "20"
    page.fill(".delta", "1/10")
    assert page.input_value(weight) == "7/3"
    page.click("#reset")
    page.reload()
    assert page.input_value(weight) == "20"


def test_the_focus_never_hides_under_the_score(visit):
    page = visit(Instance(12, [(2, 0.2)]), width=340)
    page.focus("#reset")
    for _ in range(30):
        page.keyboard.press("Shift+Tab")
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        score, field = (page.locator(part).bounding_box() for part in ("#score", ":focus"))
        assert field["y"] >= score["y"] + score["height"]


def test_long_names_are_never_cut(visit):
    names = [f"reserve a large server in the region of Frankfurt, plan {plan}" for plan in "AB"]
    page = visit(Game(names, "xy", [[1, 4], [3, 1]]))
    assert page.locator("#game-charges text[text-anchor=middle]").all_text_contents() == [
        "1",
        "2",
        "row of the table above",
    ]
    for part in ("h1", "#ratios", "#choices"):
        assert all(name in page.inner_text(part) for name in names)


def test_any_small_game_can_be_played(visit):
    page = visit(game := Game("ab", "xyz", [[1, 4, 2], [3, 1, 2]], tails=[(3, 0.35)]))
    page.click("#reveal")
    assert page.inner_text("#bound") == f"OPT ≥ {solve(game, exact=True).opt}"
