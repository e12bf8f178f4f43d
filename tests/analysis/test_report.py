from dataclasses import replace
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given

from lp_skirental import InputError, Instance, report, solve

INSTANCE = Instance(10, [(2, 0.1)])


@given(oracle.instances(min_gamma=2))
def test_the_characterisation_theorem_holds_for_the_lps_optimum(instance):
    examined = report(solve(instance, method="highs", formulation="dense"))
    assert examined.feasible
    assert examined.characterization_holds
    assert examined.complementary_slackness
    assert report(solve(instance, exact=True)).unique


@pytest.mark.parametrize("route", [{"exact": True}, {"method": "bisection"}, {"method": "pulp"}])
def test_like_days_collapse_into_runs(route):
    examined = report(solve(INSTANCE, **route))
    assert [(run.first, run.last, *run.tight) for run in examined.runs] == [
        (1, 1, "ratio"),
        (2, 2, "tail1"),
        (3, 4, "tail1"),
        (5, 8, "tail1"),
        (9, 10, "ratio"),
    ]
    assert examined.support == [(1, 2), (5, 10)]
    assert examined.adversary.astype(float) * 931 == pytest.approx([40, *[0] * 7, 81, 810])


def test_an_exact_report_has_exact_slacks():
    examined = report(solve(INSTANCE, exact=True))
    assert examined.ratio_slack[1] == Fraction(223, 133) - oracle.ratio(10, examined.solution.f, 2)
    assert examined.tail_slack[0, 0] == Fraction(33, 1330)


def test_a_feasible_policy_that_is_not_optimal_fails_both_checks():
    examined = report(replace(solve(INSTANCE), f=np.eye(10)[9], opt=1.9))
    assert examined.feasible
    assert not examined.characterization_holds
    assert not examined.complementary_slackness


def test_mass_on_a_day_with_a_reduced_cost_breaks_slackness():
    solution = solve(INSTANCE)
    assert not report(replace(solution, tail_duals=2 * solution.tail_duals)).complementary_slackness


def test_a_policy_that_breaks_a_tail_is_called_infeasible():
    assert not report(replace(solve(INSTANCE), f=solve(Instance(10)).f)).feasible


def test_an_empty_row_with_delta_0_is_not_tight():
    assert report(Instance(11, [(3, 0)])).tail_tight[0].tolist() == [True] * 4 + [False] * 7


def test_a_tail_that_never_binds_is_marked():
    assert report(Instance(100, [(2, 0.2), (2.5, 0.1), (4, 0.3)])).never_binding == (3,)


def test_multipliers_near_1e_12_still_show_uniqueness():
    examined = report(Instance(2 * 10**6, [(2, 0.18)]))
    assert 0 < examined.adversary[0] < 1e-12
    assert (examined.unique, examined.complementary_slackness) == (True, True)


def test_it_says_when_the_papers_assumptions_fail():
    examined = report(Instance(9, [(1, 0.5)]))
    assert examined.unique is None
    assert "γ >= 2 - 1/n" in examined.notes[0]
    assert not report(INSTANCE).notes


def test_there_is_no_report_without_a_min_max_optimum():
    with pytest.raises(InputError, match="infeasible"):
        report(Instance(9, [(1, 0.49)]))
    with pytest.raises(InputError, match="LP"):
        report(solve(INSTANCE, lambda_prime=0.5))


def test_theorem_1_lasts_longer_than_it_promises():
    examined = report(Instance(4097, [(2, 0.05)]))
    theorem = examined.theorem1
    assert examined.solution.opt == pytest.approx(1.9023694737, abs=1e-10)
    assert (theorem.applies, theorem.holds, theorem.t_hat) == (True, True, 220)
    assert (theorem.promised_through, theorem.lasts_through) == (3, 10)
    for interval in theorem.intervals[:7]:
        assert interval.computed.growth == pytest.approx(2**interval.j)
        assert interval.computed.mass == pytest.approx(0.05)
        assert interval.computed.zero_stretch == interval.predicted.zero_stretch


@pytest.mark.parametrize(("n", "gamma", "delta"), [(730, 3, 0.02), (1025, 4, 0.03), (65, 2, 0.2)])
def test_theorem_1_holds_for_other_tails(n, gamma, delta):
    assert report(solve(Instance(n, [(gamma, delta)]), method="highs")).theorem1.holds


def test_theorem_1_is_left_open_by_floats_that_barely_miss_the_pattern():
    solution = solve(Instance(4097, [(2, 0.05)]))
    solution.f[[2048, 2049]] = solution.f[[2049, 2048]]
    theorem = report(solution).theorem1
    assert (theorem.holds, theorem.lasts_through) == (None, 0)


@pytest.mark.parametrize(
    ("n", "tail", "hypothesis"),
    [
        (1000, (2, 0.05), "power"),
        (65, (2.5, 0.05), "integer"),
        (65, (2, 0.25), "δ"),
        (65, (2, 0), "δ"),
        (3, (2, 0.1), "n >="),
    ],
)
def test_theorem_1_names_the_hypothesis_that_fails(n, tail, hypothesis):
    theorem = report(Instance(n, [tail])).theorem1
    assert (theorem.applies, theorem.holds) == (False, None)
    assert not next(holds for name, holds in theorem.hypotheses.items() if hypothesis in name)


@pytest.mark.parametrize(
    ("n", "gamma", "growth"),
    [(1000, 2, [1, 2, 4]), (1000, 3, [1, 3, 9]), (5000, 2.5, [1, None, None])],
)
def test_the_pattern_is_found_on_whole_days_at_any_n(n, gamma, growth):
    theorem = report(Instance(n, [(gamma, 0.05)])).theorem1
    assert theorem.lasts_through >= 3
    found = [one.computed.growth for one in theorem.intervals[:3]]
    assert [rate and round(rate, 8) for rate in found] == growth


def test_the_verdicts_come_first_and_name_the_nearest_n():
    text = " ".join(str(report(Instance(1000, [(2, 0.05)]))).split())
    assert (
        text.index("does not apply") < text.index("hold is 1025") < text.index("Tight constraints")
    )
    assert "2 | 2" in text
    assert " no " not in text


def test_both_slopes_at_a_kink(cli):
    [tail] = cli("tails 4 --tail 2:3/19 --exact --json").json["tails"]
    assert (tail["shadow_price_left_exact"], tail["shadow_price_right_exact"]) == ("-4/5", "-12/53")
    tails = cli("tails 100 --tail 2:0.3 --tail 3:0.1 --tail 5:0 --json").json["tails"]
    slopes = [tail[f"shadow_price_{side}"] for tail in tails for side in ("left", "right")]
    right = [-0.5057952866, -0.4754475694, -0.5361430038, -0.4450998522, None, -0.7384611185]
    assert slopes == pytest.approx(right, abs=1e-10)
    assert "-12/53" in cli("report 4 --tail 2:3/19 --exact").out


@given(oracle.instances(max_n=9))
def test_each_slope_holds_exactly_as_far_as_it_says(instance):
    solution, tiny = solve(instance, exact=True), Fraction(1, 10**20)

    def opt(c, delta):
        tails = [(g, delta if i == c else d) for i, (g, d) in enumerate(instance.tails)]
        return solve(instance.with_tails(tails), exact=True).opt if 0 <= delta <= 1 else None

    for c, sides in enumerate(report(solution).sides if solution.opt else ()):
        own = instance.tails[c].delta
        for way, side in zip((-1, 1), sides, strict=True):
            if side is None:
                assert opt(c, own + way * tiny) is None
                continue
            assert opt(c, side.reach) == solution.opt + side.price * (side.reach - own)
            beyond = side.reach + way * tiny
            assert opt(c, beyond) != solution.opt + side.price * (beyond - own)


def test_floats_find_the_slopes_of_exact_arithmetic():
    instance = Instance(500, [(2, 0.3), (3, 0.1)])
    exact, floats = (report(solve(instance, exact=flag)).sides for flag in (True, False))
    assert np.array(floats) == pytest.approx(np.array(exact, dtype=float), abs=1e-8)
