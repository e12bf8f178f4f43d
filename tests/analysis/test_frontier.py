from fractions import Fraction
from itertools import pairwise

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lp_skirental import Instance, analyse_tails, frontier, least_delta, solve

GAMMAS = st.fractions(1, 4, max_denominator=5)


def opt_at(instance, gamma, delta):
    return solve(instance.with_tails([*instance.tails, (gamma, delta)]), exact=True).opt


@given(oracle.instances(max_n=14), GAMMAS)
def test_the_exact_frontier_has_all_the_corners_and_nothing_else(instance, gamma):
    points = frontier(instance, gamma, exact=True).points
    assert bool(points) == (solve(instance).status == "optimal")
    assert all(opt_at(instance, gamma, delta) == opt for delta, opt in points)
    for left, right in pairwise(points):  # a convex curve that meets a chord's middle is the chord
        assert opt_at(instance, gamma, (left.delta + right.delta) / 2) == (left.opt + right.opt) / 2
    slopes = [(b.opt - a.opt) / (b.delta - a.delta) for a, b in pairwise(points)]
    assert all(a < b for a, b in pairwise(slopes))
    if points and points[0].delta > 0:
        assert opt_at(instance, gamma, points[0].delta - Fraction(1, 10**20)) is None


@pytest.mark.parametrize(("n", "gamma"), [(10, 2), (40, 2), (30, 1.5), (25, 3), (9, 1)])
def test_floats_find_the_same_corners(n, gamma):
    exact = np.array(frontier(Instance(n), gamma, exact=True).points, dtype=float)
    assert np.array(frontier(Instance(n), gamma).points) == pytest.approx(exact, abs=1e-9)


def test_a_large_frontier_meets_its_tolerance():
    curve = frontier(Instance(20_000), 2)
    deltas = np.linspace(0, 0.4, 57)
    truth = [solve(Instance(20_000, [(2, delta)])).opt for delta in deltas]
    errors = np.interp(deltas, *np.array(curve.points).T) - truth
    assert -1e-12 <= errors.min() <= errors.max() <= curve.tolerance == 1e-5


@given(oracle.instances(max_n=14), GAMMAS, st.fractions("7/5", "11/5", max_denominator=50))
def test_the_least_delta_is_least(instance, gamma, ratio):
    delta = least_delta(instance, gamma, ratio, exact=True)
    if delta is None:
        assert (opt_at(instance, gamma, 1) or np.inf) > ratio
        return
    assert opt_at(instance, gamma, delta) <= ratio
    assert delta == 0 or (opt_at(instance, gamma, delta - Fraction(1, 10**20)) or np.inf) > ratio
    assert least_delta(instance, gamma, ratio) == pytest.approx(float(delta), abs=1e-10)


def test_redundant_tails_are_found():
    analysis = analyse_tails(Instance(100, [(2, 0.2), (2.5, 0.1), (4, 0.3)]))
    assert [effect.redundant for effect in analysis.effects] == [False, False, True]
    assert (analysis.essential, analysis.conflict) == ((1, 2), None)
    assert analysis.effects[0].shadow_price < 0 == analysis.effects[2].shadow_price


def test_of_two_equal_tails_one_is_essential():
    analysis = analyse_tails(Instance(10, [(2, 0.1), (2, 0.1)]), exact=True)
    assert [effect.redundant for effect in analysis.effects] == [True, True]
    assert analysis.essential == (1,)


def test_a_conflict_is_minimal():
    instance = Instance(9, [(3, 0.9), (1, 0.6), (8, 0.3), (2, 0.8)])
    assert analyse_tails(instance).conflict == (2, 3)
    assert solve(Instance(9, [(1, 0.6), (8, 0.3)]), formulation="dense").status == "infeasible"
    assert all(solve(Instance(9, [tail])).status == "optimal" for tail in instance.tails)
