import subprocess
import sys
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lp_skirental import InputError, Instance, LimitError, Notice, solve
from lp_skirental.problems.programs import min_max
from lp_skirental.ski import dual
from lp_skirental.ski.fast import search
from lp_skirental.ski.fast.passes import Passes


def printed_greedy(instance, level, *, every_tail=False):
    """The paper's ALG in O(n²), as its main text has it or, with `every_tail`, its appendix."""
    n, f = instance.n, []
    for x in range(1, n + 1):
        used = sum(Fraction(n + t - x - 1, x) * p for t, p in enumerate(f, 1))
        caps = [Fraction(x, n - 1) * (level - used)]
        for gamma, delta in instance.tails:
            if every_tail or oracle.alpha(n, x, x) > gamma:
                caps.append(delta - oracle.tail_probability(n, f, x, gamma))
        f.append(min(caps))
    return f


@given(oracle.instances(min_n=2), st.fractions(0, 3, max_denominator=20))
def test_the_kernel_is_the_papers_algorithm(instance, level):
    solution = solve(instance, exact=True, lambda_prime=level)
    assert list(solution.f) == printed_greedy(instance, level)
    assert solution.residuals() == (0, 0, 0)


@given(oracle.instances())
def test_the_greedy_agrees_with_the_dense_lp(instance):
    lp = solve(instance, method="highs", formulation="dense")
    for route in (
        {"compiled": True},
        {"compiled": False},
        {"exact": True},
        {"method": "bisection"},
    ):
        greedy = solve(instance, **route)
        assert greedy.status == lp.status
        if lp.status == "optimal":
            assert float(greedy.opt) == pytest.approx(lp.opt, rel=1e-12)
            assert max(greedy.residuals()) <= 1e-11


@given(oracle.instances(min_n=2), st.fractions(0, 3, max_denominator=20))
def test_the_greedy_solves_lp_lambda_prime(instance, level):
    lp = solve(instance, method="highs", formulation="dense", lambda_prime=level)
    assert solve(instance, lambda_prime=level).mass == pytest.approx(lp.mass, abs=1e-12)


@given(oracle.instances(min_n=2))
def test_exact_newton_recovers_from_a_wrong_basis(instance):
    solution = solve(instance, exact=True)
    if solution.status == "optimal":
        steps, _ = search._exact_newton(
            Passes(instance.rental, "exact"), np.zeros(instance.n, dtype=int)
        )
        assert steps[-1][0] + 1 == solution.opt


@pytest.mark.parametrize("n", [9, 10**4, 10**6])
def test_feasibility_is_decided_exactly(n):
    assert solve(Instance(n, [(1, "1/2")])).opt == pytest.approx((n + 1) / 2, rel=1e-12)
    assert solve(Instance(n, [(1, Fraction(1, 2) - Fraction(1, 10**30))])).status == "infeasible"


def test_a_coarse_guess_on_either_side_leads_to_the_answer():
    for tails in ([(2, 0.18)], [(1.5, 0.5)], [(1.0001, 0.5)], [(1.99999, 0.07), (3, 0.01)]):
        solution = solve(Instance(20_011, tails))
        assert max(solution.residuals()) <= 1e-11 * solution.opt


def test_bisection_finds_an_optimum_below_the_printed_lower_end():
    opt = solve(Instance(10, [(3, 0.1)]), method="bisection").opt
    assert opt == pytest.approx(12340000 / 7917031, abs=1e-12)
    assert opt < np.e / (np.e - 1)


def test_bisection_stops_when_opt_is_the_upper_end():
    solution = solve(Instance(10, [(1.9, 0)]), method="bisection")
    assert solution.opt == 1.9
    assert all(mass < 1 for _, mass in solution.steps[:-1])


def test_the_appendix_version_falls_short():
    instance, level = Instance(10, [(2, 0.1)]), Fraction(90, 133)
    assert sum(printed_greedy(instance, level)) == 1
    assert float(sum(printed_greedy(instance, level, every_tail=True))) == pytest.approx(
        0.575, abs=5e-4
    )


@pytest.mark.parametrize(
    ("n", "options", "advice"),
    [
        (2_001, {"method": "pulp", "formulation": "dense"}, "compact"),
        (20_001, {"method": "cvxpy"}, "greedy"),
        (5_001, {"exact": True}, "float greedy"),
        (10**8 + 1, {}, "smaller n"),
        (10**30, {"method": "highs"}, "smaller n"),
    ],
)
def test_each_route_refuses_past_its_limit(n, options, advice):
    with pytest.raises(LimitError, match=advice):
        solve(Instance(n), **options)


@pytest.mark.parametrize(
    ("n", "options", "words"),
    [
        (5, {"method": "simplex"}, "choose one of"),
        (5, {"formulation": "sparse"}, "dense or compact"),
        (5, {"method": "bisection", "exact": True}, "works in floats"),
        (5, {"lambda_prime": -1}, "λ′ is -1"),
        (1, {"lambda_prime": 1}, "unbounded"),
    ],
)
def test_options_that_cannot_work_are_refused(n, options, words):
    with pytest.raises(InputError, match=words):
        solve(Instance(n), **options)


def test_a_formulation_picks_an_lp_unless_a_method_is_given():
    assert solve(Instance(5), formulation="dense").method == "highs dense"
    with pytest.warns(Notice, match="not used"):
        assert solve(Instance(5), method="greedy", formulation="dense").method == "greedy"


def test_heavy_libraries_load_only_when_they_pay():
    script = """
import sys
from lp_skirental import Instance, solve
from lp_skirental.cli import main
main("solve 100 --tail 2:0.18".split())
assert not {"numba", "cvxpy", "matplotlib", "scipy", "pulp", "highspy", "gmpy2"} & set(sys.modules)
for _ in range(200):
    solve(Instance(1000, [(2, 0.18)]))
assert "numba" in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@given(oracle.instances())
def test_the_greedy_as_printed_and_its_dual_give_the_fast_ones_optimum(instance):
    assume(instance.n > 1)
    printed, fast = dual.least_ratio(*instance.rental), solve(instance, exact=True)
    assert (printed and printed.value) == fast.opt
    if printed:
        assert [*printed.f] == [*fast.f]
        assert printed.y.sum() == 1
        assert min(printed.y.min(), printed.z.min(initial=0)) >= 0


@given(oracle.instances())
def test_the_papers_min_max_program_is_that_of_its_table_of_costs(instance):
    ours, general = instance.program("dense"), min_max(instance.parts("dense"), 1)
    assert (ours.row_names, [*ours.rhs]) == (general.row_names, [*general.rhs])
    assert (ours.matrix != general.matrix).nnz == 0
