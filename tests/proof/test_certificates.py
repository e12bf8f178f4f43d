from dataclasses import replace
from fractions import Fraction

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lp_skirental import InputError, Instance, LimitError, ProofError, certify, check, solve


@given(oracle.instances())
def test_small_instances_are_proved_exactly(instance):
    solution, certificate = solve(instance, exact=True), certify(instance)
    assert certificate.status == solution.status
    assert certificate.lower == certificate.upper == solution.opt


@given(oracle.instances())
def test_directed_rounding_encloses_the_exact_optimum(instance):
    opt, certificate = solve(instance, exact=True).opt, certify(instance, exact=False)
    if opt is None:
        assert certificate.status == "infeasible"
    else:
        assert certificate.lower <= opt <= certificate.upper < certificate.lower + Fraction(1e-18)


@given(oracle.instances(), st.sampled_from(["highs", "cvxpy", "pulp"]))
def test_a_float_solution_leads_to_a_certificate(instance, method):
    opt, certificate = solve(instance, exact=True).opt, certify(solve(instance, method=method))
    if opt is None:
        assert certificate.status == "infeasible"
    else:
        assert certificate.lower <= opt <= certificate.upper < certificate.lower + Fraction(1e-11)


@pytest.mark.parametrize("tails", [[(2, 0.18), (4, 0)], [(1.5, 0.5)], [(1, 0.5)]])
def test_so_does_a_larger_one(tails):
    certificate = certify(solve(Instance(400, tails), method="highs"))
    assert certificate.upper - certificate.lower < 1e-10


def test_poor_duals_prove_only_a_wide_interval():
    solution = solve(Instance(10, [(2, 0.1)]), exact=True)
    certificate = certify(replace(solution, tail_duals=solution.tail_duals / 2))
    assert certificate.status == "bounded"
    assert certificate.upper - certificate.lower > 0.01


@given(oracle.instances(min_n=2), st.fractions(0, 3, max_denominator=20))
def test_lp_lambda_prime_has_its_own_bounds(instance, level):
    mass = solve(instance, exact=True, lambda_prime=level).mass
    exact = certify(instance, lambda_prime=level)
    assert (exact.lower, exact.upper, exact.verdict.quantity) == (mass, mass, "mass")
    rounded = certify(instance, lambda_prime=level, exact=False)
    assert rounded.lower <= mass <= rounded.upper < rounded.lower + Fraction(1e-18)
    floats = certify(solve(instance, method="highs", lambda_prime=level))
    assert [floats.lower, floats.upper] == pytest.approx([mass, mass], abs=1e-11)


def test_a_million_days_are_proved_to_1e_12_and_the_float_agrees():
    instance = Instance(10**6, [(2, 0.18)])
    certificate = certify(instance)
    assert 0 < certificate.upper - certificate.lower < 1e-12
    assert float(certificate.lower) == pytest.approx(1.69092435692847, abs=1e-14)
    assert solve(instance).opt == pytest.approx(float(certificate.lower), abs=1e-10)


def test_integers_past_4300_digits_survive_the_file(tmp_path):
    instance = Instance(60, [(2, Fraction(1, 5) + Fraction(1, 3**9500))])
    certify(instance).save(tmp_path / "long.json")
    verdict = check(tmp_path / "long.json")
    assert verdict.lower == verdict.upper == solve(instance, exact=True).opt
    assert len(verdict.as_json()["lower"]) > 2 * 4300
    assert str(verdict).startswith("proved optimal")


def test_a_spoilt_certificate_raises(write):
    certificate = certify(Instance(10, [(2, 0.1)]))
    with pytest.raises(ProofError, match="tail constraint"):
        _ = replace(certificate, f=[1] * 10).verdict
    with pytest.raises(InputError, match="truncated"):
        check(write("cut.json", "{"))
    with pytest.raises(LimitError, match="certificate"):
        certify(Instance(10**7 + 1))
