"""The dual of LP(λ′), which proves the greedy optimal and finds the least λ′.

    minimise Σ limit · y,  with   Σ weights[t] · y >= 1   for each day t,   y >= 0,

where the sums run over the constraints. Only the greedy's binding constraints get a dual variable.
docs/theory.md shows that none is negative, which is Theorem 19: the greedy solves LP(λ′).
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..core.rationals import from_gmp, to_fractions
from ..core.tails import Tail
from .fast.search import Found
from .greedy import Constraint, greedy


def multipliers(binding: dict[int, Constraint]) -> dict[int, Fraction]:
    """Weigh the binding constraints so that each f_t counts exactly once in their sum.

    The constraint of day x ends in f_x, so the weights follow one by one, from the last day back.
    """
    y: dict[int, Fraction] = {}
    for t in reversed(binding):
        counted = sum(y[x] * binding[x].weights.get(t, 0) for x in y)
        y[t] = (1 - counted) / binding[t].weights[t]
    return y


def least_ratio(n: int, tails: Sequence[Tail]) -> Found | None:
    """The min-max program's optimum, or None if it is infeasible.

    The weighted sum is a line in λ′ that no mass can exceed. So no λ′ will do until that line
    reaches 1, and that point is the next guess.
    """
    lambda_prime = Fraction(0)
    f, binding = greedy(n, tails, lambda_prime)
    while True:
        priced, y = binding, multipliers(binding)
        slope = sum(y[x] for x in y if priced[x].number == 0)
        if not slope:
            return None
        lambda_prime += from_gmp((1 - sum(f.values())) / slope)
        f, binding = greedy(n, tails, lambda_prime)
        if sum(f.values()) == 1:
            return _found(lambda_prime, f, priced, {x: y[x] / slope for x in y}, slope, len(tails))


def most_mass(n: int, tails: Sequence[Tail], lambda_prime: Fraction) -> Found:
    f, binding = greedy(n, tails, lambda_prime)
    found = _found(lambda_prime, f, binding, multipliers(binding), Fraction(1), len(tails))
    return found._replace(value=found.f.sum(), charge=None)


def _found(
    lambda_prime: Fraction,
    f: dict[int, Fraction],
    binding: dict[int, Constraint],
    y: dict[int, Fraction],
    slope: Fraction,
    tails: int,
) -> Found:
    duals = np.full((1 + tails, len(f)), Fraction(0))
    for x, row in binding.items():
        duals[row.number, x - 1] = from_gmp(y[x])
    policy, rows = np.array([*f.values()]), np.array([row.number for row in binding.values()])
    charge = from_gmp(1 + 1 / slope)
    return Found(1 + lambda_prime, to_fractions(policy), duals[0], duals[1:], rows, charge)
