"""Theorem 1 in whole days, as Section 4 proves it: the shape of the optimum under one tail.

The days split into intervals P_0, P_1, ..., each γ times shorter than the last. In P_j the policy
grows by (1 + 1/(n - 1))^(γ^j) a day until it has the mass δ, and then it is 0. Lean proves this,
as `theorem_one`, under a wider hypothesis than the paper's.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from ..core.rationals import Array, Value, to_gmp
from ..core.tails import Tail

_MOST_INTERVALS = 64


def intervals(n: int, gamma: Fraction) -> Iterator[tuple[Fraction, int, int]]:
    """P_j ends at r_j = (r_{j-1} + n - 1) / γ. Yields r_{j-1}, and the first and last whole day."""
    end = Fraction(0)
    for _ in range(_MOST_INTERVALS):
        start, end = end, min(Fraction(n), (end + n - 1) / gamma)
        if math.floor(end) == math.floor(start):
            return
        yield start, math.floor(start) + 1, math.floor(end)


def hypotheses(n: int, tail: Tail) -> dict[str, bool]:
    γ, δ = tail
    return {
        "γ is an integer, 2 or more": _is_whole(γ),
        "n - 1 is a power of γ": n - 1 in _powers(γ),
        "0 < δ < 1/(2γ)": 0 < 2 * γ * δ < 1,
        "n >= 2γ + 1": n >= 2 * γ + 1,
    }


def promised(n: int, tail: Tail) -> list[int]:
    """The j for which the paper promises the pattern. Its corollary prints 1/(6δ) - 1 as the
    bound, but the proof needs the form in Theorem 1."""
    γ, δ = tail
    powers = enumerate(_powers(γ))
    return [j for j, power in powers if 0 < 2 * γ * δ * (j + 1) < 1 and n >= 2 * γ * power + 1]


def least_lambda_primes(n: int, tail: Tail) -> list[Fraction]:
    """For each j for which γ^(j+1) divides n - 1, the least λ′ at which the formula is proved
    through P_j. The hypothesis is (j + 1) δ (n - 1) <= λ′ ℓ_j, unless j = 0."""
    γ, δ = tail
    pairs = zip(_powers(γ)[1:], intervals(n, γ), strict=False)
    firsts = (first for power, (_, first, _) in pairs if (n - 1) % power == 0)
    return [(j + 1) * δ * (n - 1) / first if j else Fraction(0) for j, first in enumerate(firsts)]


def nearest_n(n: int, tail: Tail) -> int | None:
    """At which the hypotheses hold. None if γ or δ is at fault."""
    suitable = (m + 1 for m in _powers(tail.gamma) if all(hypotheses(m + 1, tail).values()))
    return min(suitable, key=lambda m: abs(m - n), default=None)


def has_the_pattern(n: int, tail: Tail, f: Array, lambda_prime: Value, last_j: int) -> bool:
    """In fractions, and with q = n/(n - 1): after w days of P_j, its mass is
    min(δ, λ′ (q^(γ^j w) - 1))."""
    from gmpy2 import mpq

    f, lambda_prime, δ = to_gmp(f), mpq(lambda_prime), mpq(tail.delta)
    for j, (_, first, last) in zip(range(last_j + 1), intervals(n, tail.gamma), strict=False):
        growth, power, mass = mpq(n, n - 1) ** int(tail.gamma**j), mpq(1), mpq(0)
        for bought in f[first - 1 : last]:
            power *= growth if mass < δ else 1
            mass = mass + bought
            if mass != min(δ, lambda_prime * (power - 1)):
                return False
    return True


def _is_whole(gamma: Fraction) -> bool:
    return gamma.denominator == 1 and gamma >= 2


def _powers(gamma: Fraction) -> list[int]:
    return [gamma.numerator**j for j in range(_MOST_INTERVALS if _is_whole(gamma) else 0)]
