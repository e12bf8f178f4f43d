"""State machines: known values, brute force, and the algorithm that comes back."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import lp_skirental as ski
from lp_skirental import Online, online

PROPHET = [{1: 1}, {8: "1/4", 0: "3/4"}]


def skis(n, horizon):
    def moves(owns, _):
        return [("ski", 0, True)] if owns else [("rent", 1, False), ("buy", n, True)]

    return Online(start=False, requests=["snow"], moves=moves, horizon=horizon)


@pytest.mark.parametrize(
    ("problem", "tail", "value"),
    [
        (skis(10, 25), "2:1/10", "223/133"),
        (skis(10, 10), "2:1/10", 1),
        (online.tcp(2, horizon=3), None, "6/5"),
        (online.tcp(3, horizon=3), "3/2:1/10", "117/92"),
        (online.tcp(4, horizon=4), None, "86/67"),
        (online.tcp(4, horizon=6), None, "1450/1117"),
        (online.tcp(4, horizon=6), "3/2:1/4", "1844/1399"),
        (online.tcp(4, horizon=8), None, "5216/4009"),
        (online.tcp(4, horizon=8), "7/4:0", "31211/23703"),
        (online.tcp(4, horizon=8), "7/4:1/10", "155543/118515"),
        (online.tcp(4, horizon=10), None, "376544/289269"),
        (online.paging(2, 3, horizon=4), None, "3/2"),
        (online.paging(3, 4, horizon=4), None, "11/6"),
        (online.paging(3, 4, horizon=4), "2:1/6", "11/6"),
        (online.paging(3, 4, horizon=4), "2:1/10", None),
        (online.paging(2, 2, horizon=10**9), None, 1),
        (online.servers([3, 4, 5], horizon=4), None, "108/77"),
        (online.servers([3, 4, 5], horizon=7), None, "13030/8657"),
        (online.matching(2), "1:1/2", "3/4"),
        (online.matching(2), "1:2/5", None),
        (online.matching(3), None, "13/18"),
        (online.matching(3), "2/3:1/2", "13/18"),
        (online.matching(3), "2/3:1/3", None),
        (online.search([1, 2, 4, 8], horizon=4), None, "21/34"),
        (online.search([1, 2, 4, 8], horizon=4), "1/2:1/4", "7/12"),
        (online.prophet(PROPHET), None, "8/11"),
        (online.prophet(PROPHET), "1/2:1/2", "6/11"),
        (online.prophet(PROPHET), "1/2:1/5", None),
    ],
    ids=str,
)
def test_known_values_are_proved(problem, tail, value):
    proof = ski.certify(problem.with_tails([tail] if tail else []))
    assert proof.lower == proof.upper == (value and Fraction(value))


@pytest.mark.parametrize("tails", [[], [(2, 0.2), (3, 0.05)], [(1.9, 0)], [(1.5, 0.2)]])
def test_ski_rental_as_a_machine_matches_the_greedy(tails):
    greedy = ski.solve(ski.Instance(12, tails), exact=True)
    assert ski.certify(skis(12, 40).with_tails(tails)).upper == greedy.opt


def random_machine(rng, costs):
    """Two requests, three states, and now and then an idle request."""
    table = {
        (s, r): [(m, rng.choice(costs), rng.randrange(3)) for m in "xy"[: rng.choice([1, 2, 2])]]
        for s in range(3)
        for r in "ab"
    }
    table |= {(0, "b"): [("x", 0, 0)]} if rng.random() < 0.3 else {}
    closing = [rng.choice(costs) for _ in range(3)]
    return {
        "start": 0,
        "requests": "ab",
        "moves": lambda *key: table[key],
        "closing": closing.__getitem__,
    }


def every_algorithm(rules, horizon, requests="", state=0, paid=0):
    """Each deterministic algorithm, as {input: what it pays}."""
    here = {requests: paid + rules["closing"](state)}
    branches = [
        [
            below
            for _, cost, after in rules["moves"](state, r)
            for below in every_algorithm(rules, horizon, requests + r, after, paid + cost)
        ]
        for r in ("ab" if len(requests) < horizon else "")
    ]
    return [
        here | {k: v for part in parts for k, v in part.items()} for parts in product(*branches)
    ]


def as_game(algorithms, tails):
    """None if no algorithm is free wherever the offline optimum is."""
    offline = {p: min(one[p] for one in algorithms) for p in algorithms[0]}
    inputs = [p for p in offline if offline[p]]
    rows = {
        (*(one[p] for p in inputs), 1)
        for one in algorithms
        if not any(one[p] for p in offline if not offline[p])
    }
    best = [*map(offline.get, inputs), 1]
    return (
        ski.Game(range(len(rows)), [*inputs, "-"], rows, offline=best, tails=tails)
        if rows
        else None
    )


def test_random_machines_match_a_table_of_every_deterministic_algorithm():
    rng, seen = random.Random(0), Counter()
    for trial in range(100):
        rules, horizon = (
            random_machine(rng, [0, 0, 1, 2, 3, Fraction(5, 2), 7]),
            2 + (trial % 10 == 0),
        )
        tails = [
            (rng.choice([1, 1.2, 1.5, 2]), rng.choice([0, 0.3, 0.5])) for _ in range(trial % 3)
        ]
        problem = Online(**rules, horizon=horizon, tails=tails)
        if (game := as_game(every_algorithm(rules, horizon), tails)) is None:
            with pytest.raises(ski.InputError, match="no finite ratio exists: the input"):
                ski.solve(problem)
            seen["no ratio"] += 1
            continue
        proof = ski.certify(problem)
        assert proof.lower == proof.upper == ski.certify(game).upper, trial
        seen[proof.status, bool(problem.flow.free_inputs)] += 1
    assert len(seen) >= 4, seen


@pytest.mark.parametrize("maximise", [False, True])
def test_random_machines_with_gains_and_draws_match_an_lp_over_every_algorithm(maximise):
    from scipy.optimize import linprog

    rng, sign = random.Random(1), -1 if maximise else 1
    for trial in range(40):
        rules = random_machine(rng, [1, 2, 3, 7] + [0] * maximise)
        gamma, delta = Fraction(rng.choice([5, 6, 8]), 4) ** sign, rng.choice([0.1, 0.3, 0.5])
        draws = [{"a": 0.25, "b": 0.75}] * 2 if trial % 2 else None
        algorithms = every_algorithm(rules, 2)
        best = {p: sign * min(sign * one[p] for one in algorithms) for p in algorithms[0]}
        chances = {p: 0.25 ** p.count("a") * 0.75 ** p.count("b") for p in best if len(p) == 2}
        rows, limits = [], []
        for mix in [chances] if draws else [{p: 1} for p in best if best[p]]:
            costs = [sum(w * one[p] for p, w in mix.items()) for one in [*algorithms, best]]
            bad = [
                sum(w * (sign * one[p] > sign * gamma * best[p]) for p, w in mix.items())
                for one in algorithms
            ]
            rows += [[sign * c for c in (*costs[:-1], -costs[-1])], [*bad, 0]]
            limits += [0, delta]
        size = len(algorithms)
        lp = linprog([0] * size + [sign], rows, limits, [[1] * size + [0]], [1])
        assert lp.status in (0, 2)
        problem = Online(**rules, horizon=2, maximise=maximise, draws=draws, tails=[(gamma, delta)])
        proof = ski.certify(problem)
        assert proof.lower == proof.upper == (None if lp.status else pytest.approx(sign * lp.fun))


def test_simulating_the_algorithm_reproduces_its_ratios_and_tails():
    problem = online.tcp(3, horizon=4, tails=[(1.5, 0.1)])
    solution, runs = ski.solve(problem, exact=True), 3000
    assert sum(attack.probability for attack in solution.adversary) == 1

    def paid(requests, moves):
        waiting = total = 0
        for arrivals, move in zip(requests, moves, strict=True):
            waiting = 0 if move == "acknowledge" else waiting + int(arrivals)
            total += 3 if move == "acknowledge" else waiting
        return total + 3 * bool(waiting)

    for requests, probability, [fine] in solution.adversary:
        best = min(
            paid(requests, m) for m in product(["acknowledge", "wait"], repeat=len(requests))
        )
        ratios = [
            paid(requests, solution.algorithm.run(requests, seed=s)) / best for s in range(runs)
        ]
        if probability:
            assert sum(ratios) / runs == pytest.approx(solution.opt, abs=0.03)
        if fine:
            assert sum(ratio > 1.5 for ratio in ratios) / runs == pytest.approx(0.1, abs=0.025)


def test_the_algorithm_serves_every_input_online():
    algorithm = ski.solve(online.paging(2, 3, horizon=4)).algorithm
    for requests in product([1, 2, 3], repeat=4):
        cache, fed = {1, 2}, []
        for page, move in zip(
            requests, algorithm.serve(fed.append(r) or r for r in requests), strict=True
        ):
            assert fed[-1] == page
            cache = cache if move == "hit" else cache - {int(move[-1])} | {page}
            assert page in cache
            assert len(cache) == 2
    assert len({tuple(algorithm.run([3, 1, 2], seed=7)) for _ in range(9)}) == 1
    with pytest.raises(ski.InputError, match="at most 4 requests"):
        algorithm.run([1] * 5)
    with pytest.raises(ski.InputError, match="no request 9; the requests are 1, 2, 3"):
        algorithm.run([9])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_saved_algorithm_is_measured_against_other_tails(tmp_path, suffix):
    plain = online.tcp(4, horizon=5)
    guarded, solution = plain.with_tails([(1.6, 0.02)]), ski.solve(plain)
    ski.save_policy(solution, path := tmp_path / f"algorithm.{suffix}")
    measured = ski.evaluate(ski.load_policy(path, instance=guarded), guarded)
    assert (measured.worst_ratio, measured.feasible) == (pytest.approx(solution.opt), False)
    assert ski.evaluate(ski.solve(guarded), plain).distance_to_opt > 0.001
    with pytest.raises(ski.InputError, match="no rule for the input"):
        ski.evaluate(solution, online.tcp(4, horizon=6))


@pytest.mark.parametrize("backend", ["cvxpy", "pulp", "highs"])
@pytest.mark.parametrize("tails", [[], [(1.5, 0.2)]])
def test_own_rows_are_proved(backend, tails):
    problem = online.tcp(3, horizon=5, tails=tails)

    def proof(least):
        model = ski.build_model(problem, backend=backend)
        model.add("patient", sum(model.f[i] for i in problem.places([1, 0, 1], "wait")) >= least)
        return model.solve(), ski.certify(model)

    solution, certificate = proof(0.7)
    assert certificate.lower == certificate.upper == pytest.approx(solution.opt)
    assert certificate.lower > ski.certify(problem).upper
    assert "P[wait on 1 0 1 in 1" in certificate.verdict.instance
    assert proof(1.5)[1].status == "infeasible"


def test_an_own_row_may_speak_of_a_forced_move():
    problem = skis(4, 9)
    model = ski.build_model(problem, backend="highs")
    model.add(
        "early",
        sum(model.f[i] for i in problem.places(["snow"] * 2, "ski")) + model.f[problem.shape[0] - 1]
        >= 1.5,
    )
    same = ski.build_model(ski.Instance(4), backend="highs")
    same.add("early", same.f[0] >= 0.5)
    assert ski.certify(model).lower == ski.certify(same).upper
    with pytest.raises(ski.InputError, match="never help"):
        problem.places(["snow"] * 9, "buy")


def test_a_problem_past_the_limit_names_the_largest_horizon():
    with pytest.raises(
        ski.LimitError, match=r"600,000 variables; the largest horizon that fits is 15"
    ):
        online.tcp(4, horizon=10**6)
    assert online.tcp(4, horizon=15).size > 100_000
    with pytest.raises(ski.LimitError, match="terms in the ratio constraints; the largest horizon"):
        skis(10, 10**6)


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        (lambda s, r: [("go", 1, 1)] * (s == 0), "the state '1' on the request 'a' can be reached"),
        (lambda s, r: [("go", -1, 0)], "the cost of 'go' from the state '0' .* is negative"),
        (lambda s, r: {0: [("go", 1, 5)]}[s], "the state '5' .* raised KeyError"),
        (lambda s, r: [("go", 1, [0])], "use a tuple"),
        (lambda s, r: [("go", 1)], r"give \(name, cost, next\)"),
        (lambda s, r: [("go", 1, 0)] * 2, "'go' twice"),
    ],
)
def test_a_faulty_machine_is_named(moves, message):
    with pytest.raises(ski.InputError, match=message):
        Online(start=0, requests="a", moves=moves, horizon=3)
