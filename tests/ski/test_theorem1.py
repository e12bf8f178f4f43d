"""The formula that Lean proves, against the exact greedy."""

import random
from fractions import Fraction
from itertools import accumulate

import pytest

from lp_skirental import Instance, report, reproduce_paper, solve


@pytest.mark.parametrize(
    ("n", "tail", "promised", "proved"),
    [
        (4097, "2:0.1", 1, 7),
        (4097, "2:0.05", 3, 11),
        (2188, "3:0.05", 2, 5),
        (25, "2:0.01", None, 2),
        (10, "2:0.1", None, None),
        (9, "2.5:0.1", None, None),
    ],
)
def test_the_wider_hypothesis_covers_more_than_the_papers(n, tail, promised, proved):
    theorem = report(Instance(n, [tail])).as_json()["theorem1"]
    assert (theorem["promised_through"], theorem["proved_through"]) == (promised, proved)


def test_the_formula_is_the_exact_greedy_as_far_as_the_report_says():
    coins, past_the_paper = random.Random(33), 0
    for _ in range(120):
        gamma, delta = coins.randint(2, 4), Fraction(coins.randint(0, 40), 100)
        n = gamma ** coins.randint(1, 7 - gamma) * coins.randint(1, 3) + 1
        best = solve(Instance(n, [(gamma, delta)]), exact=True)
        theorem, bought, before = report(best).theorem1, [0, *accumulate(best.f)], 0
        for i in range(theorem.proved_through + 1):
            length = (n - 1) // gamma ** (i + 1)
            for w in range(length + 1):
                classical = (best.opt - 1) * (Fraction(n, n - 1) ** (gamma**i * w) - 1)
                assert bought[before + w] == i * delta + min(delta, classical)
            before += length
        assert theorem.holds is not False
        assert theorem.proved_through >= (theorem.promised_through or 0)
        past_the_paper += theorem.proved_through > (theorem.promised_through or 0)
    assert past_the_paper > 20


@pytest.mark.parametrize("exact", [True, False])
def test_a_first_interval_with_no_zero_does_not_refute_the_theorem(exact):
    best = solve(Instance(5, [(2, 0.2)]), exact=exact)
    assert min(best.f) > 0
    assert report(best).theorem1.holds is True


def test_claims_that_we_correct_are_marked_and_so_are_those_in_lean(tmp_path):
    result = reproduce_paper(tmp_path, claims=["lemma-5", "lemma-6", "theorem-25"])
    assert [(claim.misprints, claim.lean) for claim in result.claims] == [
        ((5,), None),
        ((), None),
        ((), "pure_tail_optimum"),
    ]
    assert "as corrected [5]" in str(result)
    assert "2 of 3 claims hold as printed, and 1 as we correct them" in result.verdict
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert all(part in page for part in ('href="#note-5"', 'id="note-5"', "pure_tail_optimum"))
