import math
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from lp_skirental import (
    Game,
    InputError,
    Instance,
    LimitError,
    Notice,
    analyse_tails,
    certify,
    evaluate,
    load_game,
    report,
    solve,
    tradeoff,
    verify,
)
from lp_skirental.games import forecast, two_slope

COSTS = "plan,short,long\nrent,1,4\nbuy,3,1\nlease,2,2\n"


@pytest.mark.parametrize(
    ("price", "rate", "horizon", "tails", "opt"),
    [
        (10, 0, 40, [(2, 0.1)], 223 / 133),
        (10, "1/2", 100, [], 1.218387357929),
        (10, "1/2", 100, [(1.5, 0.1)], 1.275273159458),
        (10, "1/5", 60, [(1.8, 0.1)], 1.513678848180),
        (50, "1/2", 600, [], 1.224014434630),
    ],
)
def test_two_slope_reference_values_are_reproduced_and_proved(price, rate, horizon, tails, opt):
    solution = solve(two_slope(price, rate=rate, horizon=horizon, tails=tails))
    certificate = certify(solution)
    assert solution.opt == pytest.approx(opt, abs=1e-12)
    assert [certificate.lower, certificate.upper] == pytest.approx([opt, opt], abs=1e-11)


@pytest.mark.parametrize(("tails", "opt"), [([], 1.423224382589), ([(2, 0.2)], 1.599088481519)])
def test_forecast_reference_values(tails, opt):
    on_day_60 = two_slope(20, rate=0, horizon=60, tails=tails).with_prior(
        [0] * 59 + [1], max_ratio=1.8
    )
    for game in (on_day_60, forecast(20, {60: 1}, max_ratio=1.8, tails=tails)):
        result = verify(game)
        assert (result.proved, result.opt) == (True, pytest.approx(opt, abs=1e-12))


@pytest.mark.parametrize("tails", [[], [(2, 0)], [(2, 0.3), (3, 0.1)]])
def test_rate_0_matches_the_greedy(tails):
    game, greedy = solve(two_slope(12, rate=0, horizon=40, tails=tails)), solve(Instance(12, tails))
    assert game.opt == pytest.approx(greedy.opt, abs=1e-12)
    assert game.f == pytest.approx([*greedy.f, *[0] * 29], abs=1e-10)


def test_a_forecast_policy_is_safe_in_seasons_of_any_length():
    policy = solve(forecast(10, {3: 0.8, 14: 0.2}, max_ratio=1.9, tails=[(2, 0.2)]))
    measured = evaluate(policy.f, Instance(10, [(2, 0.2)]))
    assert measured.feasible
    assert measured.worst_ratio <= 1.9 + 1e-9
    longer = two_slope(10, rate=0, horizon=80, tails=[(2, 0.2)])
    prior = [{3: 0.8, 14: 0.2}.get(day, 0) for day in range(1, 81)]
    assert solve(longer.with_prior(prior, max_ratio=1.9)).opt == pytest.approx(policy.opt)


def test_the_tradeoff_follows_the_solver_and_nears_the_known_limit():
    game = forecast(20, {60: 1})
    curve = tradeoff(game)
    assert curve[0].robustness == pytest.approx(solve(Instance(20)).opt, abs=1e-8)
    assert all(a.consistency > b.consistency for a, b in pairwise(curve))
    at_18 = np.interp(1.8, *np.array(curve).T)
    assert at_18 == pytest.approx(1.423224382589, abs=1e-4)
    assert at_18 == pytest.approx(1.8 * math.log(1.8 / 0.8), abs=0.04)
    assert tradeoff(game.with_tails([(1, 0)])) == ()


def random_game(rng):
    choices, scenarios = range(rng.randint(1, 9)), range(rng.randint(1, 9))
    cost = [[Fraction(rng.randint(10, 400), 37) for _ in scenarios] for _ in choices]
    tails = [
        (rng.randint(2, 12), rng.choice([0, "1/3", 0.2, 0.5])) for _ in range(rng.randint(0, 2))
    ]
    game = Game(choices, scenarios, cost, tails=tails)
    if rng.random() < 0.5:
        return game
    prior = [Fraction(1, len(scenarios))] * len(scenarios)
    return game.with_prior(prior, max_ratio=rng.choice([None, 3, 6]))


def test_random_games_agree_across_adapters_and_are_proved():
    rng = random.Random(7)
    results = [verify(random_game(rng)) for _ in range(80)]
    assert [result.problems for result in results if not result.proved] == []
    assert {result.certificate.status for result in results} == {"optimal", "infeasible"}


def test_a_policy_with_no_room_is_found_exactly():
    game = Game("abc", "xyz", 1 + 8 * np.eye(3, dtype=int), tails=[(2, "1/3")])
    assert certify(game).lower == certify(game).upper == Fraction(11, 3)


def test_a_miss_too_small_for_floats_is_proved_infeasible():
    third = Fraction(1, 3) - Fraction(1, 10**14)
    game = Game("abc", "xyz", 1 + 8 * np.eye(3, dtype=int), tails=[(2, third)])
    assert solve(game, exact=True).status == certify(game).status == "infeasible"


def test_reports_and_tail_analysis_serve_games_too(write):
    game = load_game(
        write("costs.csv", COSTS.replace("2,2", "2.4,2.4")), tails=[(2.5, 0.5), (9, 0)]
    )
    examined = report(game)
    assert (examined.complementary_slackness, examined.unique) == (True, True)
    assert examined.never_binding == (2,)
    assert examined.adversary.sum() == pytest.approx(1)
    assert analyse_tails(game).essential == (1,)
    assert report(Game("ab", "x", [[1], [1]])).unique is None


@pytest.mark.parametrize(
    "content",
    [
        "Made-up prices\n\n" + COSTS.replace("plan", ""),
        COSTS.replace(",", ";").replace("1", "1,0").encode("utf-16"),
        "".join(f",{line},\n" for line in COSTS.splitlines()),
    ],
)
def test_a_cost_table_reads_the_same_however_it_was_saved(write, content):
    assert load_game(write("odd.csv", content)) == load_game(write("clean.csv", COSTS))


def test_a_title_with_a_comma_is_skipped_with_a_notice(write):
    with pytest.warns(Notice, match="line 1 was taken for a title"):
        game = load_game(write("t.csv", "Prices, made up\n,a,b,c\nx,1,2,3\ny,3,2,1\n"))
    assert game.scenarios == ("a", "b", "c")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3,1", "3,-1", ["line 3, column 3", "'buy'", "'long'", "-1"]),
        ("3,1", ",1", ["line 3, column 2", "'buy'", "'short'", "missing"]),
        ("3,1", "3", ["line 3, column 3", "missing"]),
        ("3,1", "3,nan", ["line 3, column 3", "'nan'"]),
        ("3,1", "3,1,5", ["line 3, column 4", "no scenario name"]),
        ("3,1", "3,0", ["offline optimum", "'long'", "'buy'"]),
        ("3,1", "3e12,1", ["'buy'", "'short'", "times the offline optimum"]),
        ("lease", "rent", ["line 4, column 1", "'rent'", "line 2"]),
        ("long", "short", ["line 1, column 3", "'short'"]),
        ("long", "Total", ["line 1, column 3", "a total is no scenario"]),
        (",long", "", ["line 2, column 3", "no scenario name"]),
    ],
)
def test_a_bad_cell_is_named(cli, write, old, new, words):
    assert cli("game table", write("costs.csv", COSTS.replace(old, new))).refused(*words)


def test_bad_games_are_refused():
    with pytest.raises(LimitError, match="10,000,000 for renting or buying"):
        two_slope(10, rate=0, horizon=10**9)
    with pytest.raises(InputError, match="rate"):
        two_slope(10, rate=2, horizon=5)
    with pytest.raises(InputError, match="needs a prior"):
        Game("a", "x", [[1]], max_ratio=2)
    with pytest.raises(InputError, match="has 1 values for 2"):
        Game("a", "xy", [[1]])
    with pytest.raises(InputError, match="does not solve this problem"):
        solve(Game("a", "x", [[1]]), method="greedy")


def test_the_game_commands(cli, write):
    outcome = cli("game two-slope 10 --rate 1/2 --horizon 100 --tail 1.5:0.1 --json")
    assert (outcome.json["status"], len(outcome.json["f"])) == ("optimal", 101)
    assert outcome.json["opt"] == pytest.approx(1.275273159458)
    assert "for the horizon 20" in cli("game two-slope 5 --rate 0 --horizon 20").out

    write("prior.csv", "day,probability\n60,1\n")
    for kind in ("forecast 20", "two-slope 20 --rate 0 --horizon 60"):
        outcome = cli(f"game {kind} --prior prior.csv --max-ratio 1.8 --report --json")
        assert outcome.json["opt"] == pytest.approx(1.423224382589)
    assert cli("game forecast 20 --prior prior.csv --max-ratio 1.2").code == 1
    assert cli("game two-slope 20 --rate 0 --horizon 9 --prior prior.csv").refused("horizon")

    write("costs.csv", COSTS)
    write("odds.csv", "scenario,probability\nshort,90%\nlong,10%\n")
    outcome = cli("game table costs.csv --prior odds.csv --report --certificate c.json -o f.csv")
    assert "proved optimal: OPT under the prior = 13/10" in outcome.out
    assert cli("check c.json --json").json["lower"] == "13/10"
    assert cli("game table costs.csv --tail 1:0 --json").json["proof"]["status"] == "infeasible"
