from dataclasses import replace
from fractions import Fraction

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lp_skirental import InputError, Instance, Notice, Policy, evaluate, simulate, solve


def risk(n, f, x, level):
    """The quantile and the CVaR of the ratio, by sorting."""
    below, quantile, top = 0, None, 0
    for value, p in sorted((oracle.alpha(n, t, x), p) for t, p in enumerate(f, 1)):
        top += value * max(0, below + p - max(below, level))
        below += p
        quantile = quantile or (value if below >= level else None)
    return quantile, top / (1 - level)


@given(oracle.instances(max_n=8), st.lists(st.integers(0, 4), min_size=1, max_size=25).filter(any))
def test_every_figure_matches_the_definition_also_past_day_n(instance, weights):
    n, f = instance.n, [Fraction(weight, sum(weights)) for weight in weights]
    last = max(n, *(t for t, p in enumerate(f, 1) if p))
    result, seasons = evaluate(f, instance), range(1, last + 10)
    ratios = [oracle.ratio(n, f, x) for x in seasons]
    assert result.worst_ratio == pytest.approx(float(max(ratios)))
    assert result.worst_day == ratios.index(max(ratios)) + 1
    broken = [
        (c, x)
        for c, (gamma, delta) in enumerate(instance.tails, 1)
        for x in seasons
        if oracle.tail_probability(n, f, x, gamma) > delta
    ]
    assert [v[:2] for v in result.violations] == [(c, x) for c, x in broken if x <= last]
    assert result.feasible == (not broken)
    for level in result.cvar:
        risks = [risk(n, f, x, Fraction(str(level))) for x in seasons]
        worst = [float(max(column)) for column in zip(*risks, strict=True)]
        assert [result.quantiles[level], result.cvar[level]] == pytest.approx(worst)


def test_the_optimum_is_at_distance_0_and_the_classical_policy_breaks_the_tail():
    instance = Instance(50, [(2, 0.1)])
    best, classical = evaluate(solve(instance), instance), evaluate(solve(Instance(50)), instance)
    assert (best.feasible, best.distance_to_opt) == (True, pytest.approx(0, abs=1e-12))
    assert not classical.feasible
    assert classical.distance_to_opt < 0


def test_rounded_probabilities_are_normalised_with_a_notice():
    with pytest.warns(Notice, match="0.999"):
        assert Policy([0.333] * 3).f == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    ("probabilities", "words"),
    [
        ([0.5, 0.4], "sum to 0.9"),
        ([60, 40], "percentages"),
        ([1.5, -0.5], "day 2 is -0.5"),
        ([float("nan"), 1.0], "day 1 is nan"),
        ([], "sum to 0"),
        ({0: 1}, "day is 0"),
        ({10**12: 1}, "limit"),
    ],
)
def test_a_policy_that_is_no_distribution_is_refused(probabilities, words):
    with pytest.raises(InputError, match=words):
        Policy(probabilities)


def test_sampling_is_seeded():
    policy = Policy({3: 0.5, 12: 0.5})
    assert list(policy.sample(50, seed=1)) == list(policy.sample(50, seed=1))
    assert list(policy.sample(50, seed=1)) != list(policy.sample(50, seed=2))
    assert set(policy.sample(50, seed=1)) == {3, 12}


def test_a_simulation_agrees_with_the_right_figures_and_not_with_wrong_ones():
    instance = Instance(40, [(2, 0.2), (3, 0.05), (50, 0)])
    result = evaluate(solve(instance), instance)
    estimates = simulate(result, seed=3)
    assert [estimate.computed for estimate in estimates[1:]] == pytest.approx([0.2, 0.05, 0])
    assert all(estimate.agrees for estimate in estimates)
    wrong = replace(result, tail_probability=result.tail_probability + 0.02, worst_ratio=1.4)
    assert not any(estimate.agrees for estimate in simulate(wrong, seed=3))
