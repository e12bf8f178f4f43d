"""The limit n → ∞ under one tail, with time scaled to (0, 1].

The greedy keeps S(t) = ∫f at the lower of two caps: U(t) = λ′t + ∫S from the ratio row, and
δ + S(γt - 1) from the tail. Both are made of exponentials, so S can be built piece by piece.
Where the ratio row takes over, a line meets an exponential: the paper's Lambert-W breakpoint.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from scipy.optimize import brentq
from scipy.special import lambertw

from ..core.errors import InputError
from ..core.rationals import Number, quote
from ..core.tails import Tail

_RESOLUTION = 1e-13  # pieces pile up at 1/(γ - 1); closer than this, they count as one jump


@dataclass(frozen=True)
class ContinuousLimit:
    opt: float
    t1: float | None
    """When the tail first binds: ln(1 + δ/(OPT - 1)). None if it never does."""
    t2: float | None
    """When the ratio row first binds again, by Lambert's W. None if the tail never binds."""


class _Piece(NamedTuple):
    """S(start + s) = value + size · (e^(rate · s) - 1), for s up to `length`."""

    start: float
    length: float
    value: float
    size: float
    rate: float

    def at(self, s: float) -> float:
        return self.value + self.size * math.expm1(self.rate * s)

    def area(self, s: float) -> float:
        return (self.value - self.size) * s + self.size * math.expm1(self.rate * s) / self.rate

    def after(self, s: float) -> "_Piece":
        size = self.size * math.exp(self.rate * s)
        return _Piece(self.start + s, self.length - s, self.at(s), size, self.rate)


def continuous_limit(gamma: Number, delta: Number) -> ContinuousLimit:
    """OPT and the first two breakpoints as n → ∞, for γ >= 2."""
    g, d = map(float, Tail(gamma, delta))
    if g < 2:
        raise InputError(f"γ is {quote(gamma)}; the continuous limit needs γ >= 2, so use solve")
    level = brentq(lambda guess: _greedy(guess, g, d)[0] - 1, 0.5, 1.5, xtol=1e-15)
    t1 = math.log1p(d / level)
    if t1 >= 1 / g:
        return ContinuousLimit(1 + level, None, None)
    return ContinuousLimit(1 + level, t1, _greedy(level, g, d)[1])


def _greedy(level: float, gamma: float, delta: float) -> tuple[float, float]:
    """The mass S(1), and the first time at which the ratio row takes over from the tail."""
    pieces = [_Piece(-1.0, 1.0, 0.0, 0.0, 1.0)]
    time, budget, on_ratio, takeovers = 0.0, 0.0, True, []
    pile_up = 1 / (gamma - 1)
    for source in pieces:  # grows as we go: each piece of S caps a later, shorter, one
        if pile_up - time < _RESOLUTION:
            break
        cap = _Piece(
            time, source.length / gamma, delta + source.value, source.size, source.rate * gamma
        )
        # Within one piece of the cap, the ratio row can hand over once and take over once.
        for _ in range(3):
            piece = _Piece(time, cap.length, budget, budget + level, 1.0) if on_ratio else cap
            s = _tail_binds(piece, cap) if on_ratio else _ratio_binds(cap, budget, level)
            length = cap.length if s is None else s
            if length > 0:
                pieces.append(piece._replace(length=length))
            time, budget = time + length, budget + level * length + piece.area(length)
            if s is None:
                break
            cap, on_ratio = cap.after(s), not on_ratio
            if on_ratio:
                takeovers.append(time)
    return (budget + level) * math.exp(1 - time) - level, min(takeovers, default=pile_up)


def _tail_binds(piece: _Piece, cap: _Piece) -> float | None:
    """When S, following the ratio row, meets the tail's cap. The gap falls, and then rises."""

    def gap(s: float) -> float:
        return cap.at(s) - piece.at(s)

    lowest = cap.length
    if cap.size > 0:
        lowest = min(lowest, math.log(piece.size / (cap.size * cap.rate)) / (cap.rate - 1))
    if lowest <= 0 or gap(lowest) >= 0:
        return None
    return 0.0 if gap(0) <= 0 else float(brentq(gap, 0, lowest, xtol=1e-16))


def _ratio_binds(cap: _Piece, budget: float, level: float) -> float | None:
    """When S, following the cap, meets U: the later root of a + bs = c e^(rs)."""
    r, c = cap.rate, cap.size * (1 - 1 / cap.rate)
    a, b = budget - cap.value + c, level + cap.value - cap.size

    def slack(s: float) -> float:
        return a + b * s - c * math.exp(r * s)

    if c == 0 or slack(cap.length) >= 0:
        return None
    argument = -c * r / b * math.exp(-a * r / b) if b > 0 else 0.0
    if -1 / math.e < argument < -1e-300:
        return min(max(-a / b - float(lambertw(argument, -1).real) / r, 0.0), cap.length)
    # W's argument is out of the reach of floats, or at its branch point.
    peak = max(0.0, math.log(b / (c * r)) / r) if b > 0 else 0.0
    return float(brentq(slack, peak, cap.length, xtol=1e-17)) if slack(peak) > 0 else 0.0
