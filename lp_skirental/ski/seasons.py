"""Playing any policy. Seasons past day n count too, against an offline optimum of n."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from ..core import limits
from ..core.matrices import times
from ..core.rationals import Array
from ..core.tails import Tail
from ..problems.axis import Axis
from ..problems.play import NEGLIGIBLE, Outcomes, Play
from ..problems.policy import Policy
from .fast.days import Rental, last_safe_days


@dataclass(frozen=True, eq=False)
class _Seasons(Play):
    n: int
    bought: Array
    paid: Array

    def chances_beyond(self, gammas: Sequence[Fraction], sense: int) -> Array:
        return np.array([_tail(self.bought, self.n, Tail(gamma, 0)).max() for gamma in gammas])

    def risk(self, share: float, sense: int) -> tuple[float, float]:
        """In season x the ratio rises with the purchase day up to x, and is 1 after that. Past
        day n every cost only rises with x, so of those seasons the last is the worst."""
        n, bought, paid = self.n, self.bought, self.paid
        x = np.append(np.arange(1, n + 1), len(bought) - 1)
        offline = np.minimum(x, n)
        below = bought[x] - share
        day = np.minimum(
            np.searchsorted(bought, below - NEGLIGIBLE), x
        )  # the quantile's purchase day
        edge = np.where(below > NEGLIGIBLE, (n + day - 1) / offline, 1.0)
        day = np.where(below > NEGLIGIBLE, day, 0)
        excess = (paid[x] - paid[day]) / offline - edge * (bought[x] - bought[day])
        return float(edge.max()), float((edge + excess / share).max())


def play_seasons(rental: Rental, policy: Policy) -> Play:
    n, tails = rental
    used = np.trim_zeros(policy.f, "b")
    limits.DAY_BY_DAY.require(max(n, len(used)), len(tails))
    f = np.pad(used, (0, max(0, n - len(used))))
    days = np.arange(1, len(f) + 1)
    bought = np.concatenate(([0], np.cumsum(f)))
    paid = np.concatenate(([0], np.cumsum((n + days - 1) * f)))
    ratio = (paid[1:] + days * (bought[-1] - bought[1:])) / np.minimum(days, n)
    probability = np.array([_tail(bought, n, tail) for tail in tails]).reshape(len(tails), len(f))

    outcomes = partial(_outcomes, rental, f)
    return _Seasons(Axis("day", len(f)), ratio, probability, outcomes, n, bought, paid)


def _tail(bought: Array, n: int, tail: Tail) -> Array:
    """P[ratio > γ] in each season. Still renting is bad too, once x > γn."""
    early = bought[1 : n + 1] - bought[last_safe_days(n, tail.gamma)]
    x = np.arange(n + 1, len(bought))
    affordable = min(math.floor(tail.gamma * n), 2 * len(bought))
    late = bought[x] - bought[np.minimum(affordable - n + 1, x)]
    return np.append(early, np.where(x > affordable, late + bought[-1] - bought[x], late))


def _outcomes(rental: Rental, f: Array, index: int) -> Outcomes:
    n, tails = rental
    days = np.arange(1, len(f) + 1)
    cost = np.where(days > index + 1, index + 1, n + days - 1)
    best = min(index + 1, n)
    bad = [times(cost, g.denominator) > best * g.numerator for g, _ in tails]
    return Outcomes(f, cost / best, np.array(bad, dtype=bool))
