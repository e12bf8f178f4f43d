"""Theorem B: the bursts of buying under several tails."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import lp_skirental as ski

TWO = ski.Instance(217, ["2:0.2", "3:0.05"])


def formula(instance, lambda_prime):
    """H, from its definition, and the last day through which it meets the ratio constraints."""
    n = instance.n

    @cache
    def least(x):
        back = [(delta, max(math.floor(gamma * x) - n + 1, 0)) for gamma, delta in instance.tails]
        echoes = [delta + least(a) for delta, a in back if a < x]
        return min([lambda_prime * (Fraction(n, n - 1) ** x - 1), *echoes])

    totals = [least(x) for x in range(n + 1)]
    days = range(1, n + 1)
    broken = [x for x in days if (n - 1) * totals[x] - sum(totals[:x]) > lambda_prime * x]
    return totals, min(broken, default=n + 1) - 1


def test_the_formula_gives_the_optimum_on_seeded_instances():
    pick, covered = random.Random(40), []
    for _ in range(120):
        gammas = pick.choices(["1.5", "1.9", 2, 2, "2.5", 3, 4], k=pick.randint(0, 4))
        tails = [(gamma, Fraction(pick.randint(0, 12), 20)) for gamma in gammas]
        instance = ski.Instance(pick.randint(2, 90), tails)
        best = ski.solve(instance, exact=True)
        if best.status == "optimal":
            exact, rough = ski.report(best), ski.report(instance)
            totals, through = formula(instance, best.opt - 1)
            assert exact.formula_through == rough.formula_through == through
            assert list(np.cumsum(best.f[:through])) == totals[1 : through + 1]
            assert "gives this policy there exactly" in str(exact)
            days = [day for burst in exact.bursts for day in range(burst.first, burst.last + 1)]
            assert days == [day for day in range(1, through + 1) if best.f[day - 1]]
            assert sum(burst.mass for burst in exact.bursts) == pytest.approx(totals[through])
            covered.append(through / instance.n)
    assert len(covered) > 60
    assert min(covered) < 0.5


def test_each_burst_grows_by_the_product_of_its_gammas():
    best = ski.solve(TWO, exact=True)
    bursts = ski.report(best).bursts
    assert [(b.first, b.last, b.sequence, b.growth) for b in bursts[:3]] == [
        (1, 15, (), 1),
        (73, 77, ("tail2",), 3),
        (97, 98, ("tail2", "tail2"), 9),
    ]
    for burst in bursts:
        for day in range(burst.first + 1, burst.last - 1):
            assert best.f[day] / best.f[day - 1] == Fraction(217, 216) ** int(burst.growth)


def test_the_report_says_what_happens_after_the_formula(cli):
    line = "report 217 --tail 2:0.2 --tail 3:0.05"
    data = cli(f"{line} --json").json
    assert (data["formula_through"], data["shape"]["ratio_tight_after"]) == (208, 9)
    assert data["shape"]["bursts"][5]["sequence"] == ["tail1", "tail2"]
    assert "On day 209, the formula would break the ratio constraint" in cli(line).out


def test_a_policy_that_departs_by_very_little_is_found_out():
    best = ski.solve(TWO, exact=True)
    f = best.f.copy()
    f[73] -= Fraction(1, 10**30)
    f[74] += Fraction(1, 10**30)
    assert "departs from it on day 74" in str(ski.report(replace(best, f=f)))


def test_a_changed_model_has_no_formula():
    model = ski.build_model(ski.Instance(10, ["2:0.1"]), backend="highs")
    model.add("late", model.f[0] <= 0)
    assert ski.report(model).as_json()["formula_through"] is None


def test_the_limit_and_the_plot_name_the_same_sequences():
    found = ski.limit(TWO.tails, width=0.01)
    growing = [(p.rate, s) for p, s in zip(found.pieces, found.sequences, strict=True) if p.rate]
    gammas = {"tail1": 2, "tail2": 3}
    assert all(rate == math.prod(map(gammas.get, sequence)) for rate, sequence in growing)
    assert found.as_json()["pieces"][11]["sequence"] == ["tail1", "tail2"]
    top = ski.plots.plot_solution(TWO).axes[0].child_axes[0]
    assert [label.get_text() for label in top.get_xticklabels()][:3] == ["first", "2", "2 × 2"]
