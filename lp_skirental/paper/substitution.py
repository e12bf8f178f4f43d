"""Putting a density back into the continuous constraints. It shares no code with their solver."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.rationals import Array
from ..core.tails import Tail

_NUDGE = 1e-11  # times are floats, so a season is tried just to either side of each breakpoint


class Piece(NamedTuple):
    """On (start, end] the density is c·e^(rate·t) or, with mass 0 and no rate, 0."""

    start: float
    end: float
    mass: float
    rate: float | None
    row: str
    """What binds there: "ratio", "tail1", ..."""

    @property
    def density(self) -> float:
        """At its start."""
        if self.rate is None:
            return 0.0
        return self.mass * self.rate / float(np.expm1(self.rate * (self.end - self.start)))


class Atom(NamedTuple):
    time: float
    mass: float


def moments(pieces: Sequence[Piece], atoms: Sequence[Atom], x: Array) -> tuple[Array, Array]:
    """P[t <= x], and E[t; t <= x]."""
    bought, mean = np.zeros(len(x)), np.zeros(len(x))
    for time, mass in atoms:
        bought[x >= time] += mass
        mean[x >= time] += mass * time
    for piece in pieces:
        rate = piece.rate
        if rate:
            s = x.clip(piece.start, piece.end) - piece.start
            mass = piece.density * np.expm1(rate * s) / rate
            bought += mass
            mean += (piece.start - 1 / rate) * mass + s * (mass + piece.density / rate)
    return bought, mean


def worst_excess(
    opt: float, pieces: Sequence[Piece], atoms: Sequence[Atom], tails: Sequence[Tail]
) -> float:
    """By how much the mass misses 1, the worst expected ratio misses OPT, or a tail exceeds its δ.

    Buying at t <= x costs 1 + t, against the offline optimum x. It is bad if 1 + t > γx.
    """
    edges = np.array([piece.end for piece in pieces][:: 1 + len(pieces) // 1000])
    x = np.concatenate([np.linspace(0, 1, 2001), edges - _NUDGE, edges + _NUDGE])
    x = x[(x > 1e-6) & (x <= 1)]
    bought, mean = moments(pieces, atoms, x)
    errors = [abs(bought.max() - 1), abs(((bought + mean) / x + 1 - bought).max() - opt)]
    for gamma, delta in tails:
        safe, _ = moments(pieces, atoms, float(gamma) * (x + 1e-15) - 1)
        errors.append((bought - safe).max() - float(delta))
    return float(max(errors))
