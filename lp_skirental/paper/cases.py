"""The instances on which the paper's claims are tried, and its definitions, written out slowly."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..analysis.random_instances import random_instances
from ..problems.solution import Solution
from ..problems.solving import solve
from ..ski.instance import Instance

FIGURES = [Instance(1000, [(2, delta)]) for delta in ("0.15", "0.18", "0.19", "0.25", "0.31")]

Vector = Sequence[Fraction]


def alpha(n: int, t: int, x: int) -> Fraction:
    return Fraction(x if t > x else n + t - 1, min(x, n))


def ratio(n: int, f: Vector, x: int) -> Fraction:
    """Mass that f leaves out is taken to buy after day x."""
    return 1 + sum(((alpha(n, t, x) - 1) * p for t, p in enumerate(f[:x], 1)), Fraction(0))


def risk(n: int, f: Vector, x: int, gamma: Fraction) -> Fraction:
    return sum((p for t, p in enumerate(f, 1) if alpha(n, t, x) > gamma), Fraction(0))


def slacks(instance: Instance, f: Vector, lambda_prime: Fraction) -> Iterator[list[Fraction]]:
    """Of each day's constraints in LP(λ′). A tail with no bad day has no constraint."""
    n = instance.n
    for x in range(1, n + 1):
        live = [tail for tail in instance.tails if alpha(n, x, x) > tail.gamma]
        yield [1 + lambda_prime - ratio(n, f, x), *(d - risk(n, f, x, g) for g, d in live)]


class Single(NamedTuple):
    """An exact optimum under the hypotheses of Section 4, in its names. f[t] is day t."""

    n: int
    gamma: int
    delta: Fraction
    lambda_prime: Fraction
    f: Vector
    t_hat: int
    promised: range

    def first(self, j: int) -> int:
        return self.last(j - 1) + 1

    def last(self, j: int) -> int:
        return int((self.n - 1) * (1 - Fraction(1, self.gamma) ** (j + 1)) / (self.gamma - 1))

    def filled(self, j: int) -> int:
        return int(self.t_hat // self.gamma**j)

    def classical(self, t: int) -> Fraction:
        return self.lambda_prime / (self.n - 1) * Fraction(self.n, self.n - 1) ** (t - 1)


class Cases:
    """The same for the same seed."""

    def __init__(self, seed: int) -> None:
        self.seed = seed

    def rng(self) -> random.Random:
        return random.Random(self.seed)

    @cached_property
    def small(self) -> list[Instance]:
        """All meet the paper's assumptions: γ >= 2 - 1/n, and δ < 1."""
        drawn = random_instances(120, seed=self.seed, max_n=24)
        fit = (
            i
            for i in drawn
            if i.n > 2 and i.meets_paper_assumptions and all(d < 1 for _, d in i.tails)
        )
        return [Instance(10, [(2, "0.1")]), Instance(10, [("1.9", 0)]), *fit]

    @cached_property
    def optima(self) -> list[tuple[Instance, Solution]]:
        """By the dense LP, which knows nothing of the greedy."""
        return [(one, solve(one, formulation="dense", exact=True)) for one in self.small]

    @cached_property
    def guesses(self) -> list[tuple[Instance, Fraction, Solution, Solution]]:
        """Each with a λ′, and the greedy's and the dense LP's answers to LP(λ′)."""
        rng = self.rng()
        found = []
        for one in self.small:
            lambda_prime = Fraction(rng.randint(20, 110), 100)
            ours, lp = (
                solve(one, lambda_prime=lambda_prime, exact=True, formulation=form)
                for form in (None, "dense")
            )
            found.append((one, lambda_prime, ours, lp))
        return found

    @cached_property
    def pure(self) -> list[tuple[int, int, Solution]]:
        """n, γ, and the optimum under (γ, 0), where γ - 1 divides n - 1."""
        rng = self.rng()
        pairs = [(1 + (gamma - 1) * rng.randint(2, 40), gamma) for gamma in (2, 3, 3, 4, 5, 7)]
        return [(n, gamma, solve(Instance(n, [(gamma, 0)]), exact=True)) for n, gamma in pairs]

    @cached_property
    def single(self) -> list[Single]:
        rng = self.rng()
        found = []
        for n, gamma in ((257, 2), (513, 2), (244, 3), (730, 3), (257, 4)):
            delta = Fraction(rng.randint(10, 30), 200 * gamma)  # so that j <= 2 is promised
            solution = solve(Instance(n, [(gamma, delta)]), exact=True)
            lambda_prime = Fraction(solution.opt) - 1
            t_hat = next(
                t
                for t in range(n + 1)
                if lambda_prime * (Fraction(n, n - 1) ** (t + 1) - 1) > delta
            )
            count = sum(
                2 * gamma * delta * (j + 1) < 1 and n > 2 * gamma ** (j + 1) for j in range(9)
            )
            f = [Fraction(0), *solution.f]
            found.append(Single(n, gamma, delta, lambda_prime, f, t_hat, range(count)))
        return found

    @cached_property
    def continuous(self) -> list[tuple[int, Fraction]]:
        rng = self.rng()
        drawn = [
            (gamma, Fraction(rng.randint(10, 95), 200 * gamma)) for gamma in (2, 2, 3, 3, 4, 5)
        ]
        return [(2, Fraction(15, 100)), (2, Fraction(18, 100)), (2, Fraction(1, 20)), *drawn]
