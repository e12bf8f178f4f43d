"""Ski rental's page, which solves in the browser."""

import random
import shlex
from fractions import Fraction

import numpy as np
import oracle
import pytest

from lp_skirental import Instance, LimitError, analyse_tails, check, report, save_page, solve
from lp_skirental.cli import main

pytestmark = pytest.mark.browser
CHARTS = ["policy", "ratio", "tails", "adversary", "charges", "frontier"]
GO_TO = """async (address) => {
    const arrived = new Promise((done) => addEventListener("hashchange", done, { once: true }));
    location.hash = address;
    await arrived;
    const { opt, f, adversary, prices, stack, least } = view.frame;
    const lists = f && { f: [...f], y: [...adversary], stack: stack.map((part) => [...part]) };
    return { opt, prices, least, game: view.board.game, ...lists };
}"""


def address(instance):
    return f"#n={instance.n}" + "".join(f"&tail={tail}" for tail in instance.tails)


def seeded_instances(count):
    coins, found = random.Random(31), {}
    while len(found) < count:
        n = coins.choice([1, 2, 3, 4, 5, 6, 9, 10, 12, 17, 50, 51, 100, 333, 2000])
        tails = []
        for _ in range(coins.randint(0, 4)):
            a_ratio = Fraction(n + coins.randrange(n), coins.randint(1, n))  # a tie with a cell
            gamma = coins.choice([a_ratio, a_ratio, 2, "2.3", "1.5", "1.9", "1.1", 3])
            delta = coins.choice([0, 1, "1/2", "1/3", "1/10", Fraction(coins.randint(0, 60), 100)])
            tails += [(gamma, delta)] * coins.choice([1, 1, 1, 2])
        instance = Instance(n, tails)
        found[address(instance)] = instance
    return found


def test_it_agrees_with_solve_on_seeded_instances(visit):
    page, statuses = visit(Instance(7)), []
    for fragment, instance in seeded_instances(200).items():
        shown, solution = page.evaluate(GO_TO, fragment), solve(instance)
        statuses.append(solution.status)
        if solution.status == "infeasible":
            assert (shown["opt"], page.inner_text("#opt")) == (None, "infeasible"), fragment
            continue
        assert shown["opt"] == pytest.approx(solution.opt, rel=1e-11), fragment
        assert shown["f"] == pytest.approx(solution.f, abs=1e-9), fragment
        # Multipliers need not be unique, so we compare the bound that they prove.
        charges, deltas = np.add(*shown["stack"]), [float(tail.delta) for tail in instance.tails]
        means = instance.charges(np.array(shown["y"], float), 0 * solution.tail_duals)
        assert shown["stack"][0] == pytest.approx(means, rel=1e-9), fragment
        assert charges.min() == pytest.approx(shown["least"], rel=1e-9), fragment
        bound = charges.min() + np.dot(shown["prices"], deltas)
        assert bound == pytest.approx(solution.opt, rel=1e-9), fragment
        if instance.n <= 12:
            assert Fraction(shown["game"]["opt"]) == solve(instance, exact=True).opt, fragment
            page.evaluate("match.reveal()")
            assert page.inner_text("#verdict").startswith("That is OPT"), fragment
    assert 20 < statuses.count("infeasible") < 100


@pytest.mark.parametrize("gamma", ["2.3", "2.29999999999999999999999", "23/10"])
def test_gamma_is_exact(visit, gamma):
    page = visit(Instance(3))
    safe = page.evaluate(f"[...lastSafeDays(66, Fraction.read('{gamma}'))]")
    for x in range(1, 67):
        bad = [t for t in range(1, 67) if oracle.alpha(66, t, x) > Fraction(gamma)]
        assert bad == [*range(safe[x] + 1, x + 1)]


def test_typing_and_dragging_solve_again_and_redraw_every_chart(visit):
    page = visit(Instance(100, [(2, 0.18)]))
    page.wait_for_selector("#frontier path[stroke-width]", state="attached")
    before = [page.inner_html(f"#{chart}") for chart in CHARTS]
    page.fill("#n", "100000")
    page.click("#add-tail")
    page.locator(".delta").last.fill("2%")
    page.locator(".tail [type=range]").first.press("ArrowRight")
    page.locator(".tail [type=range]").nth(1).press("ArrowLeft")
    solution = solve(Instance(100_000, [(2.01, 0.179), (3, 0.02)]))
    assert page.inner_text("#opt") == f"{solution.opt:.6f}"
    prices = [float(text.split()[-1]) for text in page.locator(".price").all_inner_texts()]
    assert prices == pytest.approx(solution.shadow_prices, rel=1e-3)
    assert all(page.inner_html(f"#{c}") != old for c, old in zip(CHARTS, before, strict=True))
    page.wait_for_url("**#n=100000&tail=2.01:0.179&tail=3:2%25")
    page.locator(".tail button").first.click()
    assert page.inner_text("#opt") == f"{solve(Instance(100_000, [(3, 0.02)])).opt:.6f}"
    assert page.inner_text("#legend").split("\n") == ["ratio constraint", "tail 1 (γ = 3)"]


def test_the_address_gives_the_instance_and_the_command_proves_it(visit, tmp_path, monkeypatch):
    page = visit(Instance(4), fragment="#n=50&tail=2.3:0.1&tail=3:0.02")
    monkeypatch.chdir(tmp_path)
    assert "floats" in page.inner_text("main")
    assert main(shlex.split(page.inner_text("#command"))[1:]) == 0
    proved = check("proof.json", problem=Instance(50, [(2.3, 0.1), (3, 0.02)]))
    assert page.inner_text("#opt") == f"{float(proved.lower):.6f}"


def test_after_going_back_the_fields_and_the_numbers_agree(visit, tmp_path):
    page = visit(Instance(10, [(2, 0.1)]))
    page.fill(".delta", "0.3")
    (tmp_path / "other.html").write_text("<link rel=icon href=data:,>")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    assert (
        page.input_value(".delta") == page.locator(".tail [type=range]").last.input_value() == "0.3"
    )
    assert page.inner_text("#opt") == f"{solve(Instance(10, [(2, 0.3)])).opt:.6f}"


def test_an_infeasible_setting_names_the_tails_that_conflict(visit):
    page = visit(instance := Instance(9, [(3, 0.9), (1, 0.6), (8, 0.3)]))
    assert analyse_tails(instance).conflict == (2, 3)
    assert "conflict: tail 2 (1, 0.6) and tail 3 (8, 0.3)." in page.inner_text("#beside-opt")
    page.locator(".delta").last.fill("0.4")
    assert page.inner_text("#opt") == f"{solve(Instance(9, [(1, 0.6), (8, 0.4)])).opt:.6f}"


@pytest.mark.parametrize(
    ("field", "text", "said"),
    [
        ("#n", "2.5", "whole number"),
        ("#n", "100001", "up to 100,000"),
        ("#n", "", "Write a number"),
        (".gamma", "0.9", "1 or more"),
        (".gamma", "1/0", "Write a number"),
        (".delta", "1,5", "Write a number"),
        (".delta", "-0.1", "0 to 1"),
        (".delta", "<b>", "Write a number"),
    ],
)
def test_bad_input_gets_a_message_beside_its_field_and_no_answer(visit, field, text, said):
    page = visit(Instance(10, [(2, 0.1)]))
    good = page.input_value(field)
    page.fill(field, text)
    for _ in ("as typed", "from the address"):
        assert said in page.inner_text(f".field:has({field}) .error")
        assert page.inner_text("#opt").startswith("unknown")
        assert page.evaluate("byId('charts').matches('.stale[inert]')")
        page.reload()
    assert not page.is_visible("#charts")
    page.fill(field, good)
    assert page.inner_text("#opt") == "1.676692"


def test_no_part_of_the_address_is_dropped_in_silence(visit):
    page = visit(Instance(4), fragment="#n=10&tails=2:0.1&n=<b>")
    assert page.inner_text("#address-note").endswith("tails=2:0.1&n=<b>")


@pytest.mark.parametrize(
    "instance", [Instance(129, ["2:0.05"]), Instance(244, ["3:0.04"])], ids=str
)
def test_it_shows_the_intervals_of_theorem_1_where_that_applies(visit, instance):
    page, intervals = visit(instance), report(instance).as_json()["theorem1"]["intervals"]
    listed = [f"P{i['j']} = days {i['first']}–{i['last']}" for i in intervals if i["promised"]]
    assert f"applies to {', '.join(listed)}." in page.inner_text("#theorem")
    page.fill("#n", "100")
    assert "promises nothing" in page.inner_text("#theorem")


def test_the_stepper_names_the_row_that_stops_each_day(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.press("#previous", "Enter")
    assert page.inner_text("#step").startswith("The ratio constraint stops it at f = 0.4571.")
    page.click("#previous")
    assert page.inner_text("#day-value") == "8"
    assert page.inner_text("#step").startswith("Tail 1 stops it at f = 0.1.")
    assert "tail 1: binds" in page.text_content("#caps")


def test_it_draws_at_a_phones_width(visit):
    page = visit(Instance(7), width=340)
    for fragment in [*seeded_instances(25), "#n=100000&tail=2:0.05", "#n=20&tail=1.5:1/2"]:
        page.evaluate(GO_TO, fragment)
        assert page.evaluate(
            "!/NaN|undefined|Infinity/.test(document.querySelector('main').innerHTML)"
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_its_size_does_not_grow_with_n_and_n_has_a_limit(tmp_path):
    save_page(Instance(100_000, [(2, 0.1)]), tmp_path / "page.html")
    assert (tmp_path / "page.html").stat().st_size < 60_000
    with pytest.raises(LimitError, match="100,000"):
        save_page(Instance(100_001), tmp_path / "page.html")


def test_the_bursts_are_labelled_as_in_the_report(visit):
    instance = Instance(1000, ["2:0.17", "3:0.05"])
    page = visit(instance)
    shown = page.evaluate("view.frame.bursts")
    assert [(b["first"], b["last"], tuple(f"tail{c}" for c in b["sequence"])) for b in shown] == [
        (burst.first, burst.last, burst.sequence) for burst in report(instance).bursts
    ]
    assert page.locator("#policy .label").all_text_contents()[:3] == ["first", "2", "2 × 2"]


def drag_a_finger(page, x, y, across, down):
    touch = page.context.new_cdp_session(page)
    for step in range(11):
        point = {"x": x + across * step / 10, "y": y + down * step / 10}
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.parametrize(
    ("across", "down", "moves"), [(3, -90, False), (40, 3, True), (0, 0, True)]
)
def test_a_swipe_that_scrolls_leaves_a_slider_alone(visit, across, down, moves):
    page = visit(Instance(10, [(2, 0.1)]), width=340)
    box = page.locator(".delta + input").bounding_box()
    drag_a_finger(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, across, down)
    page.wait_for_timeout(100)
    assert (page.input_value(".delta") != "0.1") == moves
    assert float(page.input_value(".delta + input")) == float(page.input_value(".delta"))


def test_a_phone_shows_several_tails_and_the_one_just_added(visit):
    def are_in_view():
        frame = page.locator("#fields").bounding_box()
        boxes = [row.bounding_box() for row in page.locator(".tail").all()]
        top, bottom = frame["y"], frame["y"] + frame["height"] + 1
        return [top <= box["y"] and box["y"] + box["height"] <= bottom for box in boxes]

    page = visit(Instance(10, [(2, 0.2), (3, 0.1), (4, 0.1), (5, 0.1)]), width=340)
    assert are_in_view()[:2] == [True, True]
    page.click("#add-tail")
    assert are_in_view()[-2:] == [True, True]


def test_a_half_typed_number_leaves_the_page_where_it_is(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.evaluate("scrollTo(0, 900)")
    before = page.locator("#table").bounding_box()["y"]
    page.fill(".delta", "1/")
    assert page.locator("#table").bounding_box()["y"] == pytest.approx(before, abs=30)
    page.fill(".delta", "1/8")
    assert page.locator(".stale").count() == 0


def test_a_slider_that_has_just_moved_does_not_overwrite_another_entry(visit):
    page = visit(Instance(10, [(2, 0.1)]))
    page.evaluate(
        """() => {
            const slider = document.querySelector(".delta + input");
            slider.value = 0.3;
            slider.dispatchEvent(new Event("input", { bubbles: true }));
            location.hash = "#n=7";
            writeAddress(); // as its timer may, before the page hears of the new address
        }"""
    )
    page.wait_for_timeout(200)
    assert page.url.endswith("#n=7")
    assert page.input_value("#n") == "7"


def test_a_double_click_removes_one_tail(visit):
    page = visit(Instance(10, [(2, 0.2), (3, 0.1), (4, 0.1)]))
    page.dblclick(".tail button")
    assert [field.input_value() for field in page.locator(".gamma").all()] == ["3", "4"]


def test_the_greedy_prints_no_rounding_noise(visit):
    page = visit(Instance(65, [(2, 0.1), (3, 0.05)]))
    steps = page.evaluate("Array.from({length: 65}, (_, t) => describeStep(view.frame, t + 1))")
    assert any("f = 0." in step and "f = 0.0" not in step for step in steps)
    assert not any("e-" in step for step in steps)


def test_a_delta_off_the_frontiers_scale_gets_no_dot(visit):
    page = visit(Instance(20, [(2, 0.9)]))
    page.wait_for_function("view.frontier.points.length > 100")
    assert page.locator("#frontier circle").count() == 0
    assert "δ = 0.9 is off the scale" in page.inner_text("#off-scale")
    page.fill(".delta", "0.2")
    assert (page.locator("#frontier circle").count(), page.inner_text("#off-scale")) == (1, "")


@pytest.mark.parametrize("width", [340, 1100])
def test_no_label_is_clipped_at_the_largest_n(visit, width):
    page = visit(Instance(100_000, [(2, 0.1)]), width=width)
    clipped = """[...document.querySelectorAll("#charts text")].filter((text) => {
        const [box, chart] = [text, text.ownerSVGElement].map((e) => e.getBoundingClientRect());
        return box.left < chart.left || box.right > chart.right;
    }).map((text) => text.textContent)"""
    assert "100000" in page.text_content("#policy")
    assert page.evaluate(clipped) == []
