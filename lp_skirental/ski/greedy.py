"""The greedy as the paper prints it, in Section 3.2 and Appendix E.

It takes O(n²) steps in fractions. `fast/` is the same algorithm in O(n), and `verify` compares
the two.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from ..core.tails import Tail


class Constraint(NamedTuple):
    """Σ_t weights[t] f_t <= limit. Its `number` is 0 for the ratio constraint, and c for tail c."""

    number: int
    weights: dict[int, Fraction]
    limit: Fraction


def rows_of_day(n: int, tails: Sequence[Tail], lambda_prime: Fraction, x: int) -> list[Constraint]:
    """The constraints of LP(λ′) that end in f_x."""
    α = {t: mpq(n + t - 1, x) for t in range(1, x + 1)}
    rows = [Constraint(0, {t: α[t] - 1 for t in α}, mpq(lambda_prime))]
    for c, (γ, δ) in enumerate(tails, 1):
        bad_interval = {t: mpq(1) for t in α if α[t] > mpq(γ)}
        if x in bad_interval:
            rows.append(Constraint(c, bad_interval, mpq(δ)))
    return rows


def greedy(
    n: int, tails: Sequence[Tail], lambda_prime: Fraction
) -> tuple[dict[int, Fraction], dict[int, Constraint]]:
    """On each day, buy with the most probability that the day's constraints allow.

    Returns f, and the constraint that binds on each day. n is at least 2.
    """
    f: dict[int, Fraction] = {}
    binding = {}
    for x in range(1, n + 1):
        rows = rows_of_day(n, tails, lambda_prime, x)
        allowed = [
            (row.limit - sum(row.weights[t] * f[t] for t in row.weights if t < x)) / row.weights[x]
            for row in rows
        ]
        f[x] = min(allowed)
        binding[x] = rows[allowed.index(f[x])]
    return f, binding
