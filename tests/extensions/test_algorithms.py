"""Measuring an algorithm that is written as a function."""

import itertools
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest

import lp_skirental as ski
from lp_skirental import algorithms, online

ANY = {"horizon": "any", "additive": True}


def harmonic(k):
    return sum(Fraction(1, i) for i in range(1, k + 1))


@pytest.mark.parametrize(
    ("name", "problem", "published"),
    [
        ("lru", online.paging(3, 4, **ANY), 3),
        ("fifo", online.paging(3, 4, **ANY), 3),
        ("marking", online.paging(3, 4, **ANY), harmonic(3)),
        ("marking", online.paging(2, 4, **ANY), 2 * harmonic(2) - 1),
        ("move_to_front", online.list_update(3, **ANY, budget=0.01), 2 - Fraction(2, 3 + 1)),
        ("work_function", online.servers([3, 4, 5], **ANY), 2),
        ("break_even", online.tcp(4, horizon="any"), 2 - Fraction(1, 4)),
        ("ranking", online.matching(3), Fraction(13, 18)),
    ],
    ids=str,
)
def test_the_classics_have_their_published_ratios(name, problem, published):
    assert ski.evaluate(getattr(algorithms, name), problem).worst_ratio == published


def test_bit_is_within_its_published_ratio():
    problem = online.list_update(3, **ANY, budget=0.01)
    assert Fraction(6, 5) < ski.evaluate(algorithms.bit, problem).worst_ratio <= Fraction(7, 4)


def test_the_worst_cycle_attains_the_ratio():
    cycle = ski.evaluate(algorithms.lru, online.paging(2, 3, **ANY)).cycle
    cache, queue, misses = frozenset({1, 2}), None, 0
    reach = {cache: 0}
    for page in [*map(int, cycle)] * 100:
        [(_, move, queue)] = algorithms.lru(cache, page, queue)
        cache, misses = frozenset(queue), misses + (move != "hit")
        runs = [
            (w + (page not in c), c if page in c else c - {out} | {page})
            for c, w in reach.items()
            for out in c
        ]
        reach = {c: w for w, c in sorted(runs, key=lambda run: -run[0])}
    assert misses / min(reach.values()) == pytest.approx(2, abs=0.05)


def test_merging_inputs_changes_nothing():
    def runs(pages, cache=frozenset({1, 2}), marks=None):
        if not pages:
            return [(1, 0)]
        return [
            (p * q, cost + (move != "hit"))
            for p, move, kept in algorithms.marking(cache, pages[0], marks)
            for q, cost in runs(
                pages[1:], cache if move == "hit" else cache - {int(move[-1])} | {pages[0]}, kept
            )
        ]

    def best(pages, cache=frozenset({1, 2})):
        if not pages or pages[0] in cache:
            return best(pages[1:], cache) if pages else 0
        return 1 + min(best(pages[1:], cache - {out} | {pages[0]}) for out in cache)

    inputs = [p for p in itertools.product((1, 2, 3, 4), repeat=5) if best(p)]
    ratio = max(Fraction(sum(q * c for q, c in runs(p)), best(p)) for p in inputs)
    risk = max(sum(q for q, c in runs(p) if c > 2 * best(p)) for p in inputs)
    measured = ski.evaluate(algorithms.marking, online.paging(2, 4, horizon=5, tails=["2:0.1"]))
    assert (measured.worst_ratio, measured.worst_tails[0].probability) == (ratio, risk)


def test_a_horizon_past_the_lp_leaves_opt_out():
    measured = ski.evaluate(algorithms.marking, problem := online.paging(3, 4, horizon=12))
    assert (measured.worst_ratio, measured.opt) == (Fraction(10, 3), None)
    assert "left out" in str(measured)
    with pytest.raises(ski.LimitError, match="largest horizon that fits"):
        ski.solve(problem)


def test_draws_priors_floats_and_pickles():
    prophet = online.prophet([{1: 1}, {8: 0.25, 0: 0.75}], tails=["1/2:1/4"])
    measured = ski.evaluate(lambda s, v, _: [(1, "take" if s == "holding" else "pass", 0)], prophet)
    assert (measured.worst_ratio, measured.feasible) == (Fraction(4, 11), True)
    assert pickle.loads(pickle.dumps(measured)).as_json() == measured.as_json()
    predicted = online.tcp(4, horizon=4, prior={(1, 0, 0): 0.5, (1,): 0.5})
    assert ski.evaluate(algorithms.break_even, predicted).value == (7 / 4 + 5 / 4) / 2

    def at_random(cache, page, _):
        return [(1, "hit", 0)] if page in cache else [(1 / 3, f"evict {p}", 0) for p in cache]

    assert type(ski.evaluate(at_random, online.paging(3, 4, horizon=3)).worst_ratio) is float
    with pytest.raises(ski.LimitError, match="give a horizon"):
        ski.evaluate(at_random, online.paging(3, 4, **ANY))


@pytest.mark.parametrize(
    ("miss", "words"),
    [
        (lambda: [(0.5, "evict 1", 0)], "sum to 0.5"),
        (lambda: [(1, "evict 9", 0)], "no move 'evict 9'"),
        (lambda: [(1, "evict 1", [])], "can change"),
        (lambda: [(1, "evict 1")], "return a list"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_faulty_function_is_told_where(miss, words):
    def rule(cache, page, _):
        return [(1, "hit", "m")] if page in cache else miss()

    with pytest.raises(
        ski.InputError, match=r"on the input '3', in the state '\{1,2\}' with the memory None"
    ) as error:
        ski.evaluate(rule, online.paging(2, 3, horizon=2))
    assert words in str(error.value)


def test_the_command_runs_a_file_or_a_classic(cli, write):
    cli("online paging --cache 2 --pages 3 --horizon 4 --tail 2:0.1 --save p.toml")
    write("mine.py", "from lp_skirental.algorithms import marking as rule")
    for policy in ("mine.py:rule", "marking"):
        answer = cli(f"evaluate {policy} --file p.toml --plot r.png --simulate 999 --json").json
        assert (answer["worst_ratio_exact"], answer["worst_scenario"]) == ("5/2", "1 3 2 3")
        assert answer["worst_tails"][0]["probability_exact"] == "1/2"
    assert cli("evaluate mine.py:other --file p.toml").refused("no function 'other'")
    assert cli("evaluate marking --n 5").refused("for a state machine")
    write("t.csv", 'input,state,paid,move,probability\n1 3,"{1,2}",0,evict 2,1')
    assert cli("evaluate t.csv --file p.toml").refused("idle request 1")


def test_the_worst_chance_comes_first():
    measured = ski.evaluate(ski.closed_forms.classical_policy(1000), ski.Instance(1000, [(2, 0.3)]))
    assert "0.3769, if the season ends on day 500" in str(measured).split("\n\n")[0]


def test_the_table_of_risks_in_the_docs():
    page = (Path(__file__).parents[2] / "docs/machines.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| `(.*)` \| (.*) \|$", page, re.MULTILINE)
    assert sorted(name for name, *_ in rows) == algorithms.__all__
    for name, call, cells in rows:
        ratio, gamma, chance, least = map(Fraction, cells.split(" | "))
        problem = eval(call, vars(online))
        measured = ski.evaluate(getattr(algorithms, name), problem.with_tails([(gamma, 1)]))
        assert (measured.worst_ratio, measured.worst_tails[0].probability) == (ratio, chance)
        assert ski.least_delta(problem, gamma, ratio, exact=True) == least


def test_a_table_and_a_function_are_measured_alike():
    tcp = ski.online.tcp(2, horizon=4)
    assert ski.evaluate(ski.solve(tcp, exact=True), tcp).worst_ratio == 6 / 5
