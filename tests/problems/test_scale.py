"""The unit in which costs are counted changes no ratio."""

import random
from fractions import Fraction

import pytest

import lp_skirental as ski


def game(rng, scale):
    cost = [[rng.randint(1, 30) * scale for _ in range(3)] for _ in range(3)]
    return ski.Game("abc", "xyz", cost)


def server(rng, scale):
    rent, buy, then = (rng.randint(*span) * scale for span in ((2, 4), (5, 12), (0, 1)))
    return ski.RentOrBuy(rent=rent, buy=buy, then=then, term=rng.choice([None, 9]))


def machine(rng, scale, **options):
    far = rng.randint(1, 3) * scale
    tasks = [[rng.randint(0, 3) * scale for _ in "ab"] for _ in "ab"]

    def moves(s, r):
        return [(f"to {t}", far * (s != t) + tasks[r][t], t) for t in (0, 1)]

    return ski.Online(start=0, requests=[0, 1], moves=moves, **options)


KINDS = {
    "game": game,
    "game with a prior": lambda *a: game(*a).with_prior(["1/2", "1/3", "1/6"], max_ratio=9),
    "game with a tail": lambda *a: game(*a).with_tails(["3:0.4"]),
    "rent or buy": server,
    "rent or buy with a tail": lambda *a: server(*a).with_tails(["2:0.2"]),
    "machine": lambda *a: machine(*a, horizon=3),
    "machine of gains": lambda *a: machine(*a, horizon=3, maximise=True),
    "machine with a tail": lambda *a: machine(*a, horizon=3, tails=["2:0.3"]),
    "machine with a prior": lambda *a: machine(*a, horizon=3, prior={(0, 1, 1): 1}),
    "machine with draws": lambda *a: machine(*a, draws=[{0: 0.5, 1: 0.5}] * 3),
    "every length": lambda *a: machine(*a, horizon="any", budget=0.3),
    "every length, additive": lambda *a: machine(*a, horizon="any", additive=True, budget=0.3),
}


def answer(problem, deterministic):
    try:
        return ski.certify(problem, deterministic=deterministic).verdict[:3]
    except ski.InputError as error:
        return str(error)


@pytest.mark.parametrize("deterministic", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_scaling_all_costs_changes_no_ratio(steady_pace, kind, deterministic):
    proved = 0
    for seed in range(4):
        scales = 1, random.Random(seed).randint(2, 10**9), 10**9, Fraction(1, 7)
        found = {answer(KINDS[kind](random.Random(seed), s), deterministic) for s in scales}
        assert len(found) == 1, (seed, found)
        proved += isinstance(found.pop(), tuple)
    assert proved


def test_a_deterministic_ratio_may_be_large():
    wide = ski.Game("ab", "xy", [[7, 500_000_000], [500_000_000, 7]])
    assert ski.certify(wide, deterministic=True).lower == Fraction(500_000_000, 7)


def large_machine(rng):
    far, *tasks = (rng.randint(10**8 // 2, 10**8) for _ in range(3))

    def moves(s, r):
        return [(f"to {t}", far * (s != t) + 2 * tasks[r] * (t == r), t) for t in (0, 1)]

    return ski.Online(start=0, requests=[0, 1], moves=moves, horizon="any", budget=0.2)


def test_costs_near_1e8_with_no_common_divisor_get_a_proof_that_holds(steady_pace):
    """`certify` raises ProofError if the checker refutes what was found."""
    machines = (large_machine(random.Random(seed)) for seed in range(18))
    proofs = [ski.certify(one, deterministic=True) for one in machines]
    assert all(proof.lower <= proof.upper for proof in proofs)
    assert sum(proof.lower > 1 for proof in proofs) > 9
