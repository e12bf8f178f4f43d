"""The paper's Theorem 1, in its discrete form, set beside a computed optimum.

With one tail, the days split into intervals P_0, P_1, ..., each γ times shorter than the last.
In P_j the policy grows by (1 + 1/(n-1))^(γ^j) a day until it has mass δ, and then is 0.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import takewhile

import numpy as np

from ..model.instance import Instance
from ..model.solution import DUST, Solution
from ..rationals import Array

_TOLERANCE = 1e-9
_MOST_INTERVALS = 64


@dataclass(frozen=True)
class Shape:
    """A policy on one interval. `growth` is the exponent r in f_t ∝ (1 + 1/(n-1))^(r t)."""

    days_with_mass: tuple[int, int] | None
    growth: float | None
    zero_stretch: tuple[int, int] | None
    mass: float


@dataclass(frozen=True)
class Interval:
    j: int
    first: int
    last: int
    predicted: Shape
    computed: Shape
    promised: bool
    matches: bool
    """Whether f is as predicted on every day of P_j, with mass δ and a stretch of zeros."""


@dataclass(frozen=True, kw_only=True)
class Theorem1:
    hypotheses: dict[str, bool]
    applies: bool
    holds: bool | None
    """Whether every promised interval matches. None where the theorem does not apply."""
    t_hat: int
    """The last day by which (OPT - 1)/(n - 1) · Σ (1 + 1/(n-1))^(t-1) is still at most δ."""
    promised_through: int | None
    lasts_through: int | None
    intervals: tuple[Interval, ...]


def theorem1(solution: Solution) -> Theorem1 | None:
    instance = solution.instance
    if not isinstance(instance, Instance) or len(instance.tails) != 1 or instance.n == 1:
        return None
    n, [(gamma, delta)] = instance.n, instance.tails
    whole = gamma.denominator == 1 and gamma >= 2
    # The corollary prints 1/(6δ) - 1 for this bound; the proof needs the form in Theorem 1.
    promised = [
        j
        for j in range(_MOST_INTERVALS if whole else 0)
        if 0 < 2 * gamma * delta * (j + 1) < 1 and n >= 2 * gamma ** (j + 1) + 1
    ]
    hypotheses = {
        "γ is an integer, 2 or more": whole,
        "n - 1 is a power of γ": whole and any(gamma**e == n - 1 for e in range(_MOST_INTERVALS)),
        "0 < δ < 1/(2γ)": 0 < 2 * gamma * delta < 1,
        "n >= 2γ + 1": n >= 2 * gamma + 1,
    }
    applies = all(hypotheses.values())

    f, level, rate = solution.f.astype(float), float(solution.opt) - 1, math.log1p(1 / (n - 1))
    fills_at = math.log1p(delta / level) / rate  # when (OPT - 1)(e^(rate·t) - 1) reaches δ
    intervals = []
    for j, (first, last) in enumerate(_partition(n, gamma)):
        speed = min(float(gamma) ** j, 1e100)
        elapsed = np.minimum(speed * np.arange(last - first + 2), fills_at)
        predicted, computed = np.diff(level * np.expm1(rate * elapsed)), f[first - 1 : last]
        shapes = _shape(predicted, first, rate), _shape(computed, first, rate)
        matches = (
            np.abs(np.cumsum(predicted - computed)).max() <= _TOLERANCE
            and shapes[1].days_with_mass is not None
            and shapes[1].zero_stretch is not None
        )
        intervals.append(
            Interval(j, first, last, *shapes, applies and j in promised, bool(matches))
        )
    lasting = len(list(takewhile(lambda interval: interval.matches, intervals)))
    return Theorem1(
        hypotheses=hypotheses,
        applies=applies,
        holds=lasting > promised[-1] if applies else None,
        t_hat=min(n, math.floor(fills_at + _TOLERANCE)),
        promised_through=promised[-1] if applies else None,
        lasts_through=lasting - 1 if lasting else None,
        intervals=tuple(intervals),
    )


def _partition(n: int, gamma: Fraction) -> Iterator[tuple[int, int]]:
    """P_j ends at r_j = (r_{j-1} + n - 1) / γ, rounded down where γ does not divide it."""
    end = 0
    for _ in range(_MOST_INTERVALS):
        start, end = end, min(n, math.floor((end + n - 1) / gamma))
        if end == start:
            return
        yield start + 1, end


def _shape(f: Array, first: int, rate: float) -> Shape:
    used = np.flatnonzero(f > DUST)
    last = first + len(f) - 1
    if not len(used):
        return Shape(None, None, (first, last), 0.0)
    start, end = int(used[0]), int(used[-1])
    growth = None
    if end - start >= 2 and f[end - 1] > DUST:  # the last day holds only what is left of δ
        growth = math.log(f[end - 1] / f[start]) / (end - 1 - start) / rate
    zeros = (first + end + 1, last) if first + end < last else None
    return Shape((first + start, first + end), growth, zeros, float(f.sum()))
