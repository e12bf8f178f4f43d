"""The greedy in continuous time, where buying costs 1 and the season lasts up to 1.

It keeps the distribution function S at the lowest of its caps:

    ratio constraint    U(x) = λ′ x + ∫_0^x S
    tail c       δ_c + S(γ_c x - 1)          while γ_c x - 1 < x

Where U binds, the density is λ′ + S, of rate 1. Where a tail binds, it is an earlier piece,
squeezed by γ_c. So each piece is one exponential, or 0, and we can sweep x upward.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from ..core.errors import LimitError
from ..core.tails import Tail

RESOLUTION = 1e-12
"""A tail's pieces pile up at 1/(γ - 1). Closer than this, they count as one atom."""

_NOISE = 1e-13
_MOST_STEPS = 30_000


class Arc(NamedTuple):
    """S(start + s) = value + size · (e^(rate · s) - 1), while `row` binds.

    Times are exact, since an arc can be shorter than the spacing of floats.
    """

    start: Fraction
    end: Fraction
    value: float
    size: float
    rate: float
    row: int

    def at(self, s: float) -> float:
        return self.value + self.size * math.expm1(self.rate * s) if self.size else self.value

    def area(self, s: float) -> float:
        return (self.value - self.size) * s + (self.at(s) - self.value) / self.rate

    def since(self, time: Fraction) -> "Arc":
        value = self.at(float(time - self.start))
        return Arc(time, self.end, value, self.size + (value - self.value), self.rate, self.row)

    @property
    def last_value(self) -> float:
        return self.at(float(self.end - self.start))


def greedy(lambda_prime: float, tails: Sequence[Tail]) -> tuple[list[Arc], float]:
    """The arcs of S for λ′, and the mass S(1). S may jump where two arcs meet."""
    arcs = [Arc(mpq(-1), mpq(0), 0.0, 0.0, 1.0, -1)]
    sources = [0] * len(tails)
    exact = [(mpq(gamma), float(delta)) for gamma, delta in tails]
    time = mpq(0)
    budget = 0.0
    for _ in range(_MOST_STEPS):
        caps = [Arc(time, mpq(1), budget, budget + lambda_prime, 1.0, 0)]
        for c, (gamma, delta) in enumerate(exact):
            lag = time - (gamma * time - 1)
            if lag > RESOLUTION:
                while arcs[sources[c]].end <= time - lag:
                    sources[c] += 1
                caps.append(_squeezed(arcs[sources[c]].since(time - lag), gamma, delta, c + 1))
            elif lag > 0 and arcs[-1].row == c + 1:  # wait for the atom
                caps.append(Arc(time, 1 / (gamma - 1), arcs[-1].last_value, 0.0, 1.0, c + 1))
        lowest = min(cap.value for cap in caps)
        if time == 1:
            return arcs[1:], lowest
        # Of the caps that tie, the right one is that which stays lowest the longest.
        tied = (cap for cap in reversed(caps) if cap.value <= lowest + _NOISE)
        arc = max((_while_lowest(cap, caps, lambda_prime) for cap in tied), key=lambda arc: arc.end)
        length = float(arc.end - time)
        time = arc.end
        budget = budget + lambda_prime * length + arc.area(length)
        if _continues(arcs[-1], arc):
            arcs[-1] = arcs[-1]._replace(end=arc.end)
        else:
            arcs.append(arc)
    raise LimitError(
        f"the limit has over {_MOST_STEPS:,} pieces; use fewer tails, or solve at a large n"
    )


def _squeezed(source: Arc, gamma: Fraction, delta: float, row: int) -> Arc:
    start, end = (source.start + 1) / gamma, (source.end + 1) / gamma
    rate = source.rate * float(gamma) if source.size else 1.0
    return Arc(start, end, delta + source.value, source.size, rate, row)


def _while_lowest(arc: Arc, caps: Sequence[Arc], lambda_prime: float) -> Arc:
    """The arc, until a cap changes its form or passes below it."""
    end = min(cap.end for cap in caps)
    window = float(end - arc.start)
    crossings = (_crossing(arc, cap, lambda_prime, window) for cap in caps if cap.row != arc.row)
    first = min((s for s in crossings if s is not None), default=window)
    return arc._replace(end=end if first >= window else arc.start + mpq(first))


def _crossing(arc: Arc, cap: Arc, lambda_prime: float, window: float) -> float | None:
    """The room between them has at most one turning point."""

    def room(s: float) -> float:
        if cap.row == 0:  # U grows by the area under whichever arc S follows
            return cap.value + lambda_prime * s + arc.area(s) - arc.at(s)
        return cap.at(s) - arc.at(s)

    turn = 0.0
    steady = lambda_prime + arc.value - arc.size
    if cap.row == 0 and arc.size and steady > 0 and arc.rate > 1:
        turn = math.log(steady / (arc.size * (arc.rate - 1))) / arc.rate
    elif cap.row and arc.size and cap.size and cap.rate != arc.rate:
        turn = math.log(arc.size * arc.rate / (cap.size * cap.rate)) / (cap.rate - arc.rate)
    for low, high in pairwise([0.0, *([turn] if 0 < turn < window else []), window]):
        if room(high) < -_NOISE:
            return _root(room, low, high) if room(low) > 0 else low
    return None


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    step = (high - low) / 2**56
    return low + step * bisect_left(range(2**56), True, key=lambda i: falling(low + i * step) <= 0)


def _continues(before: Arc, arc: Arc) -> bool:
    if (before.row, before.rate) != (arc.row, arc.rate):
        return False
    joined = before.since(arc.start)
    return abs(joined.value - arc.value) + abs(joined.size - arc.size) <= 10 * _NOISE
