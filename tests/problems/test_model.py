import math
import pickle
import shutil
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lp_skirental as ski
from lp_skirental import InputError, Instance, Tail, solve
from lp_skirental.ski.fast.days import small_terms
from lp_skirental.ski.fast.kernel import last_safe_day


@pytest.mark.parametrize(
    "gamma", ["2.3", 2.3, "23/10", Fraction(23, 10), Decimal("2.3"), np.float32(2.3), " 2.30 "]
)
def test_every_spelling_of_a_number_is_the_same(gamma):
    assert Instance(5, [(gamma, "10%")]) == Instance("5", ["23/10:0.1"])


@pytest.mark.parametrize(
    ("n", "tails", "words"),
    [
        (0, [], "n is 0"),
        (2.5, [], "n is 2.5"),
        (True, [], "n is True"),
        (math.nan, [], "n is nan"),
        (5, [(0.5, 0.1)], "γ is 0.5"),
        (5, [(2, -0.1)], "δ is -0.1"),
        (5, [(2, 10)], "10%"),
        (5, [(2, math.nan)], "δ is nan"),
        (5, [(math.inf, 0)], "γ is inf"),
        (5, [("1e999999999", 0)], "γ is"),
        (5, [(2, "1/0")], "δ is '1/0'"),
        (5, [(0.1, 2)], "try 2:0.1"),
        (5, (2, 0.1), "not a pair"),
        (5, [(2, 0.1, 3)], "not a pair"),
        (5, "2:0.1", "list of pairs"),
        (5, [(2, 0.1)] * 1001, "limit"),
    ],
)
def test_bad_input_is_named(n, tails, words):
    with pytest.raises(InputError, match=words):
        Instance(n, tails)


def test_an_instance_hashes_pickles_and_prints_as_its_source():
    instance = Instance(10, [(2, "1/3")])
    assert {pickle.loads(pickle.dumps(instance))} == {instance}
    assert eval(repr(instance), {"Instance": Instance, "Tail": Tail}) == instance


@given(st.fractions(1, 30), st.integers(1, 60), st.sampled_from([-1, 0, 1]))
def test_small_terms_keep_every_bad_day(gamma, n, nudge):
    gamma = max(1, gamma + Fraction(nudge, 10**30))
    terms = small_terms(gamma, n)
    assert max(terms) <= n
    for x in range(1, n + 1):
        safe = last_safe_day(x, n, *terms)
        bad = [t for t in range(1, n + 1) if oracle.alpha(n, t, x) > gamma]
        assert bad == [t for t in range(1, x + 1) if t > safe]


def test_a_long_gamma_does_not_overflow():
    just_below = Instance(10**5, [("1.99999999999999999999", 0.2)])
    assert solve(just_below, compiled=True).opt == pytest.approx(
        solve(just_below, compiled=False).opt, abs=1e-13
    )
    assert solve(just_below).opt > solve(Instance(10**5, [(2, 0.2)])).opt + 1e-7


@given(oracle.instances(max_n=12), st.randoms(use_true_random=False))
def test_prefix_sums_match_the_definitions(instance, rng):
    n, days = instance.n, range(1, instance.n + 1)
    f = np.array([Fraction(rng.randint(0, 9), 7) for _ in days])
    assert list(instance.ratios(f)) == [oracle.ratio(n, f, x) for x in days]
    assert instance.tail_probabilities(f).tolist() == [
        [oracle.tail_probability(n, f, x, tail.gamma) for x in days] for tail in instance.tails
    ]


def test_duals_are_found_by_row_name():
    duals = solve(Instance(10, [(2, 0.1)]), exact=True).duals
    assert (duals["ratio_10"], duals["tail1_2"]) == (Fraction(810, 931), Fraction(90, 931))
    assert len(duals) == len(dict(duals)) == 21
    assert not {"ratio_0", "ratio_11", "tail2_1", 3} & duals.keys()


@pytest.mark.parametrize("solver", [None, "SCS", "SCIPY"])
def test_any_solver_of_cvxpy_leads_to_the_vertex(solver):
    model = ski.build_model(Instance(129, [(2, 0.05)]))
    model.problem.solve(solver=solver)
    found = ski.report(model.read())
    assert (found.support[:2], found.theorem1.holds) == ([(1, 8), (65, 68)], True)
    assert "FAILS" not in str(found)


def test_floats_never_refute_the_theorem():
    best = ski.solve(Instance(129, [(2, 0.05)]))
    for noise, holds in ((1e-8, None), (1e-3, False)):
        found = ski.report(replace(best, f=best.f + noise, binding=None))
        assert (found.theorem1.holds, "FAILS" in str(found)) == (holds, False)
    exact = ski.solve(best.instance, exact=True)
    assert "FAILS" in str(ski.report(replace(exact, f=exact.f[::-1])))


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs cbc")
def test_an_answer_of_cbc_is_read_unless_it_is_out_of_date():
    model = ski.build_model(Instance(10, [(2, 0.1)]), backend="pulp")
    model.problem.solve(pulp.COIN_CMD(msg=False))
    assert model.read().opt == pytest.approx(223 / 133, abs=1e-12)
    model.add("late", model.f[0] + model.f[1] + model.f[4] <= 0)
    with pytest.raises(ski.SolverError, match="solve it again"):
        model.read()
    model.add("never", pulp.lpSum(model.f) <= 0.5)
    model.problem.solve(pulp.COIN_CMD(msg=False))
    assert model.read().status == "infeasible"


@pytest.mark.parametrize("backend", ["cvxpy", "pulp", "highs"])
def test_a_fraction_that_the_library_rounded_is_read_back(backend):
    model = ski.build_model(Instance(10, [(2, 0.1)]), backend=backend)
    model.add("little", model.f[0] <= (Fraction(1, 30) if backend == "cvxpy" else 1 / 30))
    with pytest.warns(ski.Notice, match="0.0333.* was read as 1/30"):
        assert ski.certify(model).lower == Fraction(503, 297)
