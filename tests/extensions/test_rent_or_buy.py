"""Two slopes: the greedy against the definition, and its certificates."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import lp_skirental as ski
from lp_skirental import RentOrBuy
from lp_skirental.problems.play import Play
from lp_skirental.proof import checker

SERVER = {"rent": 0.10, "buy": 200, "then": 0.03}


@pytest.mark.parametrize(
    ("prices", "term", "tails", "value"),
    [
        ({"buy": 10, "then": "1/2"}, None, [], 1.218387357929),
        ({"buy": 10, "then": "1/2"}, 30, [], 1.176033705286),
        ({"buy": 10, "then": "1/2"}, None, [(1.5, 0.1)], 1.275273159458),
        ({"buy": 10, "then": "1/2"}, 30, [(1.5, 0.1)], 1.183540803912),
        ({"buy": 10, "then": "1/5"}, None, [(1.8, 0.1)], 1.513678848180),
        ({"buy": 10, "then": "1/5"}, 30, [(1.8, 0.1)], 1.513678848180),
        ({"buy": "7/2"}, None, [(2, 0.1)], 1.548936170213),
        ({"buy": 10}, None, [(2, 0.1)], 223 / 133),
        ({"buy": 4, "then": "2/3"}, None, [(1.42, 0.36), (1.48, 0.18)], 1.13295180058),
        (SERVER, 8760, [], 1.34674791029),
        (SERVER, 8760, [(1.7, 0.1)], 1.47480516309),
        (SERVER, None, [(1.7, 0.1)], 1.47480516309),
        (SERVER, 10**6, [(1.7, 0.1)], 1.47480516309),
        (SERVER, None, [("3.33333333", 1)], 1.34674791029),
    ],
)
def test_known_values_are_proved(prices, term, tails, value):
    problem = RentOrBuy(**{"rent": 1} | prices, term=term, tails=tails)
    proof = ski.certify(problem, exact=False)
    assert proof.upper - proof.lower < 1e-14
    assert (ski.solve(problem).opt, proof.lower) == pytest.approx((value, value), abs=2e-11)


def random_problem(rng, **more):
    rent = Fraction(rng.choice([1, 1, 3, 25]), rng.choice([1, 10]))
    tails = [
        (Fraction(rng.randint(10, 30), 10), Fraction(rng.randint(0, 12), 20))
        for _ in range(rng.choice([0, 1, 1, 2, 3]))
    ]
    then = rent * Fraction(rng.choice([0, 0, 1, 2, 3, 5, 7]), 10)
    return RentOrBuy(rent=rent, buy=rent * rng.randint(1, 30) / 4, then=then, tails=tails, **more)


def table_of(problem, term):
    """From the definition, with nothing of ours but Game."""
    r, b, q, days = problem.rent, problem.buy, problem.then, range(1, term + 1)
    cost = [
        [r * x if t > x else r * (t - 1) + b + q * (x - t + 1) for x in days]
        for t in range(1, term + 2)
    ]
    return ski.Game(range(term + 1), days, cost, tails=problem.tails)


def test_with_a_term_the_greedy_matches_the_table():
    rng, seen = random.Random(0), Counter()
    for _ in range(200):
        problem = random_problem(rng, term=rng.randint(1, 30))
        right = ski.certify(table_of(problem, problem.term)).lower
        exact, rounded = ski.certify(problem), ski.certify(problem, exact=False)
        assert exact.lower == exact.upper == right, problem
        solution = ski.solve(problem, compiled=rng.random() < 0.5)
        assert solution.opt == (right and pytest.approx(right, abs=1e-12)), problem
        if right:
            assert (
                right - Fraction(1, 10**14)
                < rounded.lower
                <= rounded.upper
                < right + Fraction(1, 10**14)
            )
            assert max(solution.residuals()) < 1e-11
        seen[rounded.status == "infeasible", problem.is_plain] += 1
    assert min(seen[True, False], seen[False, False], seen[False, True]) > 10


def test_with_no_term_the_answer_is_that_of_every_long_term():
    rng = random.Random(1)
    for _ in range(80):
        problem = random_problem(rng)
        long = RentOrBuy(
            **{k: getattr(problem, k) for k in ("rent", "buy", "then", "tails")},
            term=3 * problem.horizon + 5,
        )
        proof, right = ski.certify(problem), ski.solve(long, exact=True).opt
        assert proof.lower == proof.upper == right, problem
        assert ski.solve(problem).opt == (right and pytest.approx(right, abs=1e-12)), problem
        if problem.horizon < 150:
            by_lp = ski.certify(ski.solve(problem, method="highs", exact=True))
            assert by_lp.lower == by_lp.upper == right, problem


def test_a_history_has_the_least_mean_bill():
    rng, seen = random.Random(2), Counter()
    for trial in range(80):
        history = Counter(rng.randint(1, 20) for _ in range(5))
        cap = rng.choice([None, 1.3, 1.6, 2.5])
        problem = random_problem(
            rng, term=25 if trial % 2 else None, history=history, max_ratio=cap
        )
        if problem.horizon > 70:
            continue
        table = table_of(problem, problem.term or problem.horizon + 15)
        bills = [history[x] * best for x, best in enumerate(table.offline, 1)]
        right = ski.certify(table.with_prior([b / sum(bills) for b in bills], max_ratio=cap)).lower
        exact, rounded = ski.certify(problem), ski.certify(problem, exact=False)
        assert exact.lower == exact.upper == right, problem
        assert rounded.lower == (right and pytest.approx(right, abs=1e-11))
        assert rounded.upper == (right and pytest.approx(right, abs=1e-11))
        seen[exact.status] += 1
    assert min(seen["optimal"], seen["infeasible"]) > 10


def test_sifting_the_days_finds_the_optimum_of_the_whole_lp():
    rng = random.Random(3)
    for trial in range(12):
        history = Counter(int(rng.lognormvariate(4, 1.2)) % 1400 + 1 for _ in range(9))
        given = {"then": rng.choice([0, 0.3, 0.6]), "term": 1500 if trial % 2 else None}
        given |= {"tails": [(rng.choice([2, 2.2]), 0.15)], "max_ratio": rng.choice([1.8, 2.5])}
        problem = RentOrBuy(rent=1, buy=rng.randint(20, 70), history=history, **given)
        proof, whole = ski.certify(problem, exact=False), ski.solve(problem, method="highs")
        assert proof.upper - proof.lower < 1e-10
        assert proof.lower == pytest.approx(whole.opt, abs=1e-9)


@pytest.mark.parametrize("term", [None, 40])
def test_verify_compares_the_greedy_with_every_lp(term):
    result = ski.verify(RentOrBuy(rent=2, buy=13, then=0.5, term=term, tails=[(1.7, 0.15)]))
    assert result.proved, result.problems
    assert {"greedy, exact", "cvxpy compact", "pulp compact", "highs dense"} <= {
        r.name for r in result.routes
    }


def test_a_large_ratio_is_proved_as_narrowly():
    proof = ski.certify(RentOrBuy(rent="0.001", buy="20.0001", tails=[("1.0001", "0.5")]))
    assert proof.lower > 1000
    assert proof.upper - proof.lower < 1e-9


@pytest.mark.parametrize("term", [None, 30])
def test_the_risk_measures_follow_the_definition(term):
    problem, rng = (
        RentOrBuy(rent=1, buy=5.5, then=0.3, term=term, tails=[(1.9, 0.2)]),
        np.random.default_rng(0),
    )
    for _ in range(30):
        f = rng.dirichlet(np.ones(problem.shape[0])) * (rng.random(problem.shape[0]) < 0.5)
        play = problem.play(ski.Policy(f / f.sum()))
        for share in (0.02, 0.3, 0.7):
            assert play.risk(share, 1) == pytest.approx(Play.risk(play, share, 1))


def test_own_rows_need_a_term():
    def late(term):
        model = ski.build_model(
            RentOrBuy(rent=1, buy=10, term=term, tails=[(2, 0.1)]), backend="highs"
        )
        model.add("late", model.f[0] <= 0)
        return ski.certify(model)

    assert late(40).lower == late(40).upper == Fraction(169, 99)
    with pytest.raises(ski.InputError, match="for own constraints, give a term"):
        late(None)


def test_the_checker_looks_past_the_listed_days():
    def proof(**more):
        return ski.certify(RentOrBuy(rent=1, buy=10, term=14, **more)).as_json()

    short = checker.check(proof(then=0.2))
    assert checker.check(proof(then=0.2) | {"term": 500}).upper > short.upper == short.lower
    assert checker.check(proof(then=0.2) | {"term": None}).upper > 2
    for file, why in [
        (proof() | {"term": None}, "grows too high"),
        (proof(then=0.2, tails=[(2, 0.2)]) | {"term": None}, "tail1_34"),
        (proof(then=0.2, history={3: 1}, max_ratio=1.5) | {"term": 99}, "grows too high"),
        (proof(tails=[(2, 0.1)]) | {"tails": [{"gamma": "2", "delta": "0.09"}]}, "breaks the tail"),
    ]:
        with pytest.raises(checker.Refuted, match=why):
            checker.check(file)


@pytest.mark.parametrize(
    "key", ["rent", "buy", "then", "term", "days", "history", "max_ratio", "u", "w", "f"]
)
def test_a_damaged_certificate_is_malformed(key):
    file = ski.certify(RentOrBuy(rent=1, buy=4, history={2: 1, 7: 1}, max_ratio=2)).as_json()
    for value in ("x", -1, [["0", "1"]], {}, True):
        with pytest.raises(checker.Malformed):
            checker.check(file | {key: value})


def test_the_built_in_games_have_no_cell_limit(cli, write):
    small = cli("game two-slope 10 --rate 1/2 --horizon 100 --tail 1.5:0.1 --json").json
    large = cli("game two-slope 10 --rate 1/2 --horizon 20000 --tail 1.5:0.1 --json").json
    assert set(small) <= set(large)
    assert (large["opt"], large["choices"][-2:], len(large["f"])) == (
        pytest.approx(small["opt"]),
        ["day 20000", "never"],
        20001,
    )
    assert cli("game two-slope 10 --rate 1 --horizon 2000 --json").json["opt"] == 1
    write("near.csv", "day,probability\n5,0.5\n60,0.5")
    write("far.csv", "day,probability\n5,0.5\n2000,0.5")
    near, far = (
        cli(f"game forecast 20 --prior {name}.csv --max-ratio 1.8 --tail 2:0.2 --json").json
        for name in ("near", "far")
    )
    assert set(near) <= set(far)
    assert far["opt"] == pytest.approx(near["opt"])


@pytest.mark.parametrize(
    ("buy", "short", "long"), [(54, 37, 8571), (119, 56, 7588), (115, 12, 6897)]
)
def test_the_least_delta_under_a_maximum_ratio_is_solved_and_proved(buy, short, long):
    problem = RentOrBuy(rent=1, buy=buy, forecast={short: 1, long: 1}, max_ratio=1.8)
    least = problem.solver.least_delta(Fraction(2))
    tight = problem.with_tails([(2, least)])
    solution, proof = ski.solve(tight), ski.certify(tight)
    assert solution.worst_ratio == pytest.approx(1.8, abs=1e-8)
    assert [proof.lower, proof.upper] == pytest.approx([solution.opt] * 2, abs=1e-9)
    assert ski.solve(problem.with_tails([(2, least - Fraction(1, 10**8))])).status == "infeasible"


def test_refinement_finds_room_that_is_below_the_solvers_tolerance():
    """This δ is within 1e-12 of the least, and the correction needs costs that magnifying hides."""
    given = {"rent": 1, "buy": 54, "forecast": {37: 1, 8571: 1}, "max_ratio": 1.8}
    proof = ski.certify(RentOrBuy(**given, tails=[(2, "0.092261953427")]))
    assert proof.upper - proof.lower < 1e-9


def test_a_maximum_ratio_that_leaves_no_room_is_still_solved():
    given = {"rent": 1, "buy": 10, "term": 6000, "tails": [(2, 0.1)], "history": {3: 1, 50: 1}}
    solution = ski.solve(RentOrBuy(**given, max_ratio="223/133"))
    assert solution.f[:10] == pytest.approx(ski.solve(ski.Instance(10, [(2, 0.1)])).f, abs=1e-8)


@pytest.mark.parametrize("delta", ["0.300000000001", Fraction(3**59 + 1, 3**60)])
def test_a_history_is_proved_however_long_delta_is_written(delta):
    history = {250: 1, 5134: 4, 1640: 5, 530: 1, 64: 1, 100: 4}
    problem = RentOrBuy(rent=1, buy=255, tails=[(1.9, delta)], history=history, max_ratio=1.7)
    proof = ski.certify(problem)
    assert [proof.lower, proof.upper] == pytest.approx([ski.solve(problem).opt] * 2, abs=1e-9)


def test_a_horizon_past_the_lps_limit_is_solved_on_few_days():
    given = {"rent": 5, "buy": 21_000, "then": 3, "history": {3240: 1, 5531: 1, 14_980: 1}}
    problem = RentOrBuy(**given, tails=[(1.5, 0.05)])
    proof = ski.certify(problem)
    assert problem.horizon > 70_000
    assert [proof.lower, proof.upper] == pytest.approx([ski.solve(problem).opt] * 2, abs=1e-9)
