from dataclasses import replace

import numpy as np
import pytest

from lp_skirental import Instance, ProofError, solve, verify
from lp_skirental.analysis import verification
from lp_skirental.analysis.random_instances import random_instances
from lp_skirental.ski.fast import passes

INSTANCE = Instance(30, [(2, 0.3), (3, 0.1), (5, 0)])


@pytest.fixture
def wrong_greedy(monkeypatch):
    """A greedy that takes every γ for a little more than it is."""
    right = passes.small_terms
    monkeypatch.setattr(passes, "small_terms", lambda gamma, n: right(gamma * 11 / 10, n))


def test_all_routes_agree_and_the_answer_is_proved():
    result = verify(INSTANCE)
    assert (result.ok, result.proved, result.skipped, len(result.routes)) == (True, True, {}, 11)
    assert [route.mass for route in result.routes] == pytest.approx([1] * 11, abs=1e-12)
    assert all(route.f_difference < 1e-12 for route in result.routes)


def test_random_instances_are_varied_and_all_proved():
    instances = list(random_instances(60, seed=5, max_n=30))
    assert instances == list(random_instances(60, seed=5, max_n=30))
    results = [verify(instance) for instance in instances]
    assert all(result.proved for result in results)
    assert {result.status for result in results} == {"optimal", "infeasible"}
    assert any(r.opt and not r.instance.meets_paper_assumptions for r in results)


def test_large_instances_name_what_was_skipped():
    result = verify(Instance(5000, [(2, 0.18)]))
    assert result.proved
    assert result.routes[-1].name == "highs compact, from the greedy's basis"
    assert "5,000" in result.skipped["cvxpy dense"]
    assert len(result.skipped) == 9


def test_f_is_not_compared_where_the_optimum_is_not_unique():
    result = verify(Instance(9, [(1, 0.5)]))
    assert result.ok
    assert {route.f_difference for route in result.routes} == {None}


@pytest.mark.usefixtures("wrong_greedy")
def test_a_wrong_greedy_fails():
    result = verify(INSTANCE)
    assert not result.ok
    assert not result.proved
    assert any(text.startswith("highs dense: OPT differs") for text in result.problems)
    assert any(text.startswith("exact check") for text in result.problems)
    assert "proved" not in str(result)


@pytest.mark.usefixtures("wrong_greedy")
def test_a_disagreement_comes_with_a_command_that_reproduces_it(cli):
    outcome = cli("verify --random 12 --seed 1 --json")
    assert (outcome.code, outcome.json["ok"]) == (1, False)
    command = outcome.json["random"]["disagreements"][0]["command"]
    again = cli(command.removeprefix("skirental"))
    assert again.code == 1
    assert "DISAGREEMENT" in again.out


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s: {"opt": s.opt and s.opt + 1e-7}, "OPT differs"),
        (lambda s: {"f": np.roll(s.f, 1)}, "f differs"),
        (lambda s: {"f": s.f * (1 + 1e-7)}, "primal constraint"),
        (lambda s: {"f": s.f * np.nan}, "primal constraint"),
        (lambda s: {"tail_duals": s.tail_duals * 0}, "dual constraint"),
        (lambda s: {"tail_duals": s.tail_duals + 1e-3}, "dual bound"),
        (lambda s: {"mass": s.mass and 1.001}, "mass of LP"),
        (lambda s: {"status": "infeasible"}, "says infeasible"),
    ],
)
def test_each_comparison_can_fail(monkeypatch, spoil, words):
    def spoilt(instance, **options):
        solution = solve(instance, **options)
        return replace(solution, **spoil(solution)) if solution.method == "pulp dense" else solution

    monkeypatch.setattr(verification, "solve", spoilt)
    problems = verify(Instance(10, [(2, 0.1)])).problems
    assert all(text.startswith("pulp dense") for text in problems)
    assert any(words in text for text in problems)


def test_agreement_without_a_proof_is_not_called_proved(monkeypatch):
    def refuse(instance):
        raise ProofError("refuted")

    monkeypatch.setattr(verification, "certify", refuse)
    result = verify(Instance(5))
    assert (result.ok, result.proved, result.problems) == (False, False, ("exact check: refuted",))


@pytest.mark.parametrize("other", [Instance(6), Instance(5, [(1, 0)])])
def test_a_proof_of_another_answer_is_a_disagreement(monkeypatch, other):
    proof = verification.certify(other)
    monkeypatch.setattr(verification, "certify", lambda instance: proof)
    assert not verify(Instance(5)).ok
