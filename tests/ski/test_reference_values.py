"""Values that were computed outside this package, in exact arithmetic and by a dense LP."""

from fractions import Fraction

import pytest

from lp_skirental import Instance, solve
from lp_skirental.core.words import span

EXACT = [
    (1, [(1, 0)], "1"),
    (2, [], "4/3"),
    (3, [], "27/19"),
    (10, [], "10000000000/6513215599"),
    (10, [(2, 0.1)], "223/133"),
    (10, [(2, 0)], "20/11"),
    (10, [(1.9, 0)], "19/10"),
    (10, [(3, 0.1)], "12340000/7917031"),
    (11, [(3, 0)], "5314683/3314683"),
    (9, [(1, 0.5)], "5"),
]
DECIMAL = [
    (20, [(1.5, 0.5)], "1.6595549791272"),
    (66, [(2.3, 0)], "1.7944206097292"),
    (100, [(2, 0.3), (3, 0.1), (5, 0)], "1.6650780835363"),
    (100, [(2, 0.2), (2.5, 0.1), (4, 0.3)], "1.7054396004242"),
    (300, [(2, 0.18)], "1.6873904215664"),
]
ROUTES = [
    {"compiled": False},
    {"compiled": True},
    {"exact": True},
    {"method": "bisection"},
    *(
        {"method": method, "formulation": formulation}
        for method in ("highs", "cvxpy", "pulp")
        for formulation in ("dense", "compact")
    ),
]
every_route = pytest.mark.parametrize("route", ROUTES, ids=str)


@pytest.mark.parametrize(("n", "tails", "opt"), EXACT)
def test_the_exact_greedy_gives_the_fraction(n, tails, opt):
    solution = solve(Instance(n, tails), exact=True)
    assert solution.opt == Fraction(opt)
    assert type(solution.opt.numerator) is int
    assert solution.residuals() == (0, 0, 0)


@every_route
def test_every_route_gives_every_value(route):
    for n, tails, opt in EXACT + DECIMAL:
        solution = solve(Instance(n, tails), **route)
        assert float(solution.opt) == pytest.approx(float(Fraction(opt)), abs=1e-12)


@every_route
def test_every_route_reports_infeasibility(route):
    for instance in (Instance(9, [(1, 0.49)]), Instance(12, [(1.8, 0.2)])):
        solution = solve(instance, **route)
        assert (solution.status, solution.opt, solution.f) == ("infeasible", None, None)


@every_route
def test_every_route_gives_the_worked_example(route):
    instance = Instance(10, [(2, 0.1)])
    solution = solve(instance, **route)
    weights = [100, 33, 0, 0, 100, 33, 100, 133, 608, 223]
    assert solution.f.astype(float) * 1330 == pytest.approx(weights, abs=1e-9)
    assert float(solution.shadow_prices[0]) == pytest.approx(-990 / 931, abs=1e-12)
    mass = solve(instance, lambda_prime=0.6, **route).mass
    assert float(mass) == pytest.approx(0.9020576131687, abs=1e-13)


def test_the_ratio_row_binds_on_days_1_9_and_10():
    assert solve(Instance(10, [(2, 0.1)])).binding.tolist() == [0, 1, 1, 1, 1, 1, 1, 1, 0, 0]


def test_a_slack_tail_has_no_price():
    assert solve(Instance(100, [(2, 0.2), (2.5, 0.1), (4, 0.3)])).shadow_prices[2] == 0


@pytest.mark.parametrize(
    ("delta", "opt", "support"),
    [
        (0, 1.9980019980020, "999-1000"),
        (0.15, 1.7306266822133, "1-187 500-593 750-796 875-898 937-949 968-974 984-1000"),
        (0.18, 1.6898607178092, "1-232 500-616 750-808 875-904 937-952 968-1000"),
        (0.19, 1.6776685574706, "1-248 500-624 750-812 875-906 937-1000"),
        (0.25, 1.6211155675328, "1-339 500-669 750-834 875-1000"),
        (0.31, 1.5908490036945, "1-422 500-727 750-1000"),
        (0.38, 1.5815163121946, "1-1000"),
    ],
)
def test_the_papers_figures(delta, opt, support):
    for method in ("greedy", "highs"):
        solution = solve(Instance(1000, [(2, delta)]), method=method)
        assert solution.opt == pytest.approx(opt, abs=1e-13)
        assert " ".join(map(span, solution.support)) == support


def test_a_million_days():
    assert solve(Instance(10**6, [(2, 0.18)])).opt == pytest.approx(1.69092435692847, abs=1e-13)
