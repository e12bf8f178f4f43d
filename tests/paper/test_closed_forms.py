import math
from fractions import Fraction

import numpy as np
import pytest

from lp_skirental import InputError, Instance, closed_forms, evaluate, solve


@pytest.mark.parametrize("n", [1, 2, 10, 150])
def test_the_classical_optimum(n):
    assert closed_forms.classical_opt(n, exact=True) == solve(Instance(n), exact=True).opt
    assert closed_forms.classical_opt(n) == pytest.approx(solve(Instance(n)).opt, abs=1e-13)
    assert closed_forms.classical_policy(n) == pytest.approx(solve(Instance(n)).f, abs=1e-13)


@pytest.mark.parametrize(("n", "gamma"), [(1, 2), (11, 3), (10, 2), (10, 1.9), (66, 2.3), (9, 50)])
def test_the_pure_tail_theorem(n, gamma):
    solution = solve(Instance(n, [(gamma, 0)]), exact=True)
    assert closed_forms.pure_tail_opt(n, gamma, exact=True) == solution.opt
    assert closed_forms.pure_tail_policy(n, gamma) == pytest.approx(
        solution.f.astype(float), abs=1e-13
    )


def test_the_pure_tail_formula_is_the_printed_one():
    n, gamma = 13, 4
    growth = Fraction(n, n - 1) ** ((n - 1) - (n - 1) // (gamma - 1))
    printed = 1 + (gamma - 1) / (1 + Fraction(gamma, n - 1) * (n * (growth - 1) + 1))
    assert closed_forms.pure_tail_opt(n, gamma, exact=True) == printed


@pytest.mark.parametrize("delta", [0, 0.1, 0.3, 0.5])
def test_the_interpolation_baseline_is_feasible_and_beaten_in_between(delta):
    baseline = closed_forms.interpolation(200, 2, delta)
    measured = evaluate(baseline.f, Instance(200, [(2, delta)]))
    assert measured.feasible
    assert measured.worst_ratio == pytest.approx(baseline.ratio, abs=1e-12)
    assert (measured.distance_to_opt > 1e-9) == (delta < baseline.delta_star)


def test_delta_star_is_where_the_tail_stops_costing():
    threshold, free = closed_forms.delta_star(200), solve(Instance(200)).opt
    assert solve(Instance(200, [(2, threshold + 1e-9)])).opt == pytest.approx(free, abs=1e-13)
    assert solve(Instance(200, [(2, threshold - 1e-4)])).opt > free + 1e-8
    assert closed_forms.delta_star() == pytest.approx(1 / (math.sqrt(math.e) + 1))
    assert closed_forms.delta_star(gamma=3) == pytest.approx(
        closed_forms.delta_star(10**5, gamma=3), abs=1e-4
    )


@pytest.mark.parametrize(
    ("gamma", "delta"),
    [(2, 0), (2, 0.001), (2, 0.05), (2, 0.18), (2, 0.31), (2, 0.5), (2.5, 0.1), (3, 0), (7, 0.01)],
)
def test_the_continuous_limit_is_the_solvers_limit(gamma, delta):
    limit = closed_forms.continuous_limit(gamma, delta).opt
    assert limit == pytest.approx(solve(Instance(10**6, [(gamma, delta)])).opt, abs=3e-6)
    if delta == 0:
        assert limit == pytest.approx(closed_forms.pure_tail_limit(gamma), abs=1e-12)


def test_the_lambert_breakpoint():
    assert closed_forms.continuous_limit(2, 0.18).opt == pytest.approx(1.6909254, abs=1e-7)
    limit = closed_forms.continuous_limit(2, 0.31)
    assert limit.opt == pytest.approx(1.5914710, abs=1e-7)
    assert [limit.t1, limit.t2] == pytest.approx([0.42142, 0.67718], abs=1e-5)
    binding = solve(Instance(10**6, [(2, 0.31)])).binding
    switches = np.flatnonzero(np.diff(binding))[:2] / 10**6
    assert switches == pytest.approx([limit.t1, limit.t2], abs=3e-6)
    share = 0.31 / (limit.opt - 1)  # the paper's equation for t_2
    left = (1 + share) * math.log1p(share) + math.exp(2 * limit.t2 - 1) / 2 - 1
    assert left / limit.t2 == pytest.approx(share, abs=1e-12)


def test_formulas_refuse_outside_their_range():
    with pytest.raises(InputError, match="use solve"):
        closed_forms.pure_tail_opt(10, 1.5)
    with pytest.raises(InputError, match="or limit"):
        closed_forms.continuous_limit(1.5, 0.5)
