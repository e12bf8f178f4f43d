"""A plan at real prices: its figures, its history, and what it says when it cannot be met."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import lp_skirental as ski

SERVER = "plan --rent 0.10 --buy 200 --then 0.03 --unit hour"
SMALL = "plan --rent 2 --buy 20 --then 0.5 --term 40 --history h.csv --max-ratio 1.8"


def test_it_begins_with_the_decision_and_its_seed_repeats_it(cli):
    line = f"{SERVER} --term 8760 --tail 1.7:0.1"
    data = cli(f"{line} --certificate c.json --plot p.svg --json").json
    assert (data["opt"], data["worst_ratio"]) == pytest.approx([1.47480516309] * 2)
    assert (len(data["f"]), sum(data["f"]) + data["never"]) == (8760, pytest.approx(1))
    assert data["break_even"] == pytest.approx(200 / 0.07)
    assert cli(f"{line} --seed {data['seed']} --json").json["draw"] == data["draw"]
    assert cli(f"{line} --seed 1").out.startswith(
        "Rent for 2,769 hours. If the need goes on, buy at"
    )
    assert (
        "rent at 1/10, or buy for 200 and then 3/100, for at most 8760" in cli("check c.json").out
    )


def test_the_draws_follow_the_policy():
    plans = [ski.plan(rent=1, buy=3, then=0.5, seed=seed) for seed in range(600)]
    draws = [plan.draw for plan in plans]
    seen = [draws.count(t) / 600 for t in [*range(1, len(plans[0].f) + 1), "never"]]
    assert seen == pytest.approx([*plans[0].f, plans[0].never], abs=0.06)


def test_the_comparison_follows_the_definitions():
    history = [0, 3, 7.2, 12, 30, 99]
    plan = ski.plan(
        rent=2, buy=20, then=0.5, term=40, tails=[(1.8, 0.2)], history=history, max_ratio=1.7
    )
    x, t = np.arange(1, 41), np.arange(1, 42)[:, None]
    cost = np.where(t > x, 2 * x, 2 * (t - 1) + 20 + 0.5 * (x - t + 1))
    best, mean = cost.min(axis=0), cost[:, [2, 7, 11, 29, 39]].sum(axis=1) / 6
    free = ski.plan(rent=2, buy=20, then=0.5, term=40)
    policies = [
        [*plan.f, plan.never],
        *np.eye(41)[[0, 40, 13]],
        [*free.f, free.never],
        np.eye(41)[mean.argmin()],
    ]
    for rival, f in zip(plan.comparison, map(np.array, policies), strict=True):
        right = (f @ cost / best).max(), (f @ cost - best).max(), (cost / best)[f > 0].max()
        assert rival[1:4] == pytest.approx(right), rival.name
        assert (*rival.risks, rival.expected_cost) == pytest.approx(
            ((f @ (cost > 1.8 * best)).max(), f @ mean)
        )
    assert plan.history[1:] == (6, 1, 1)
    assert plan.guard_cost == pytest.approx(plan.expected_cost - mean.min())
    assert "6 rows read, 1 rounded up, 1 cut at the term" in str(plan)


def test_the_remedies_are_the_least_that_work():
    rng, tried = random.Random(0), 0
    for _ in range(60):
        given = {
            "rent": 1,
            "buy": rng.randint(3, 40) / 2,
            "then": rng.choice([0, 0.2, 0.5]),
            "term": rng.choice([None, 60]),
        }
        given |= rng.choice([{}, {"history": [4], "max_ratio": 1.7}])
        gamma, delta = Fraction(rng.randint(10, 18), 10), Fraction(rng.randint(0, 4), 10)
        plan, tiny = ski.plan(**given, tails=[(gamma, delta)]), Fraction(1, 10**8)
        if plan.status == "optimal":
            assert plan.least_delta is None
            continue
        tried += 1
        for tail, status in [
            ((gamma, plan.least_delta), "optimal"),
            ((gamma, plan.least_delta - tiny), "infeasible"),
            ((plan.least_gamma, delta), "optimal"),
            ((plan.least_gamma - tiny, delta), "infeasible"),
        ]:
            assert ski.certify(plan.problem.with_tails([tail])).status == status, plan
    assert tried > 20


def test_what_cannot_be_met_is_proved_and_mended(cli, write):
    outcome = cli(f"{SERVER} --tail 3:0.5 --tail 1.5:0.1 --json")
    assert (outcome.code, outcome.json["least_delta_exact"]) == (1, "1/3")
    assert outcome.json["proof"]["status"] == "infeasible"
    assert "the least δ for that γ is 0.333334" in cli(f"{SERVER} --tail 1.5:0.2 --plot p.png").out
    write("h.csv", "3\n20\n")
    outcome = cli(SMALL.replace("1.8", "1.1"))
    assert (outcome.code, "A maximum ratio of 1.3" in outcome.out) == (1, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--rent 1 --buy 500 --term 100 --tail 1.1:0", "Buying never pays within the term"),
        ("--rent 5 --buy 3 --then 1", "Buy at once. Buying pays within the first day"),
    ],
)
def test_a_plain_answer_is_said_plainly(cli, line, words):
    outcome = cli(f"plan {line}")
    assert (outcome.code, words in " ".join(outcome.out.split())) == (0, True)
    assert "OPT = 1 " in outcome.out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--rent 1 --buy 5 --then 1", "is not below the rent"),
        ("--rent 0 --buy 5", "the rent is 0"),
        ("--rent 1 --buy=-5", "the price of buying is -5"),
        ("--rent 1 --buy 5 --term 2.5", "the term is 2.5"),
        ("--rent 1 --buy 5 --max-ratio 2", "needs a history"),
        ("--rent 1 --buy 5 --column a", "go with --history"),
        ("--rent 1 --buy 1e9", "use a coarser unit"),
    ],
)
def test_bad_input_names_its_cause(cli, line, words):
    assert cli(f"plan {line}").refused(words)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("2.5\n20\n20\n90\n", ""),
        ("length of job\r\n2.5\r\n20\r\n\r\n20\r\n90", ""),
        ("```csv\nOur jobs\ndays\n2.5\n20\n20\n90\n```\n", ""),
        ("days\n2,5\n20\n20\n90\n", ""),
        (",0\n0,2.5\n1,20\n2,20\n3,90\n", ""),
        ('"","x"\n"1",2.5\n"2",20\n"3",20\n"4",90\n', ""),
        ("job,days\na,2.5\nb,20\nc,20\nd,90\n", ""),
        ("id;Run time;cost\n7;2,5;1\n8;20;1\n9;20;1\n10;90;1\n", "--column runtime"),
        ("7,2.5\n8,20\n9,20\n10,90\n", "--column 2"),
        ("day,probability\n3,0.25\n20,0.5\n40,25%\n", ""),
        ("length,Probability (%)\n3,25\n20,50\n40,25\n", ""),
        ("count\tlength\n1\t3\n2\t20\n1\t90\n", ""),
    ],
)
def test_histories_as_people_save_them(cli, write, text, flags):
    write("h.csv", text)
    right = ski.plan(rent=2, buy=20, then=0.5, term=40, history=[3, 20, 20, 40], max_ratio=1.8)
    assert cli(f"{SMALL} {flags} --json").json["expected_cost"] == pytest.approx(
        right.expected_cost
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "the history is empty"),
        ("hours\n", "the history is empty"),
        ("0\n0\n", "the history is empty"),
        ("hours\n5\n-3\n", "line 3: the duration is negative"),
        ("#DIV/0!\n7\n", "line 1: the duration is an error, #DIV/0!"),
        ("hours\nabout 2.5\n7\n", "line 2: the duration is 'about 2.5'"),
        ("5 min\n2 h\n", "give --unit"),
        ("5\nsoon\n7\n", "line 2: the duration is 'soon'"),
        ("id,size\n1,5\n2,7\n", "pick the durations with --column"),
        ("1,5\n2,25\n", "if the commas are decimal marks"),
        ("day,probability\n3,0.25\n20,0.5\n", "sum to 0.75"),
    ],
)
def test_a_faulty_history_is_named(cli, write, text, words):
    write("h.csv", text)
    outcome = cli(SMALL)
    assert (outcome.code, words in outcome.err) == (2, True), outcome


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours\nNaN\n5\nNA\n7\n", "left out 2 rows with no duration"),
        ("hours\nsoon\n5\n30\n", "line 2, 'soon', was taken for the header"),
        ("hours\n\n5\n\n30\n", "left out 2 rows with no duration"),
    ],
)
def test_what_a_history_leaves_out_gets_a_notice(cli, write, text, words):
    write("h.csv", text)
    assert words in cli(f"{SMALL} --unit hour").err


def test_a_least_delta_that_is_rounded_up_is_not_called_exact():
    prices = {"rent": 1, "buy": 600, "term": 2000, "history": [50, 900], "max_ratio": 1.7}
    plan = ski.plan(**prices, tails=[(2, 0)])
    assert plan.as_json()["least_delta_exact"] is None
    assert f"the least δ for that γ is {math.ceil(plan.least_delta * 1e6) / 1e6}," in str(plan)
    assert ski.plan(**prices, tails=[(2, plan.least_delta)]).status == "optimal"
    assert ski.plan(**prices, tails=[(2, plan.least_delta - 3e-9)]).status == "infeasible"
