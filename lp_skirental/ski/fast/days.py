"""An instance as plain numbers, and which of its days are bad."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.rationals import Array
from ...core.tails import Tail
from .kernel import last_safe_day


class Rental(NamedTuple):
    n: int
    tails: tuple[Tail, ...]

    @property
    def last_day_is_safe(self) -> bool:
        for tail in self.tails:
            numerator, denominator = tail.gamma.as_integer_ratio()
            if numerator * self.n < denominator * (2 * self.n - 1):
                return False
        return True


def last_safe_days(n: int, gamma: Fraction) -> Array:
    """For each season x, the a for which the bad days are a < t <= x."""
    x = np.arange(1, n + 1)
    days: Array = np.clip(last_safe_day(x, n, *small_terms(gamma, n)), 0, x)
    return days


def small_terms(gamma: Fraction, n: int) -> tuple[int, int, int]:
    """Write γ as whole + part / base, none of them above n, with the same bad days up to day n.

    floor(γx) changes only where γ crosses a fraction with denominator x, so the nearest such
    fraction from below will do. This keeps `last_safe_day` exact in 64-bit integers.
    """
    top, base = gamma.as_integer_ratio()
    if top >= n * base:  # no ratio exceeds n
        return n, 0, 1
    if base > n:
        near = gamma.limit_denominator(n)
        top, base = near.as_integer_ratio()
        if near > gamma:
            # Step to the left neighbour p/q in the Farey sequence, which has top·q - base·p = 1.
            q = n - (n - pow(top, -1, base)) % base
            top, base = (top * q - 1) // base, q
    return top // base, top % base, base
