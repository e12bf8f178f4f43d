"""Searches over the greedy for two slopes: the least λ, and the least δ.

A broken floor is concave in λ, so its tangent gives a λ that is still too low or just enough. That
is Newton's method, and the last tangent's multipliers prove the answer.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ...core import limits
from ...core.errors import SolverError
from ...core.kernels import Num, Runner, Vec
from ...core.rationals import Array, Value
from ...core.tails import Tail
from . import kernel
from .kernel import FULL, RATIO, UNDECIDED, divide
from .tariff import Tariff

Arithmetic: TypeAlias = Literal["float", "fixed", "exact"]

_BITS = 96
_FLOAT_MARGIN, _FIXED_MARGIN = 2.0**-44, 2**-50
_MOST_STEPS = 1000


class Floor(NamedTuple):
    """A broken floor, with the rows that bound the pass which broke it."""

    day: int
    row: int
    miss: Num
    rise: Num
    binding: Vec
    safe: Vec


class TwoSlopeGreedy:
    """The kernel bound to a problem that is not plain. Numbers count in units of 1/`one`, which
    holds every δ exactly, so that even floats never err about whether the tails can be met."""

    def __init__(
        self,
        tariff: Tariff,
        term: int | None,
        tails: Sequence[Tail],
        arithmetic: Arithmetic = "float",
        compiled: bool | None = None,
        *,
        given: tuple[Array, int] | None = None,
    ) -> None:
        """`given` fixes S on the first days, as integers over their unit."""
        self.given, over = given or (np.zeros(0, dtype=object), 1)
        self.tariff, self.tails, self.compiled = tariff, tails, compiled
        unit = math.lcm(over, *(tail.delta.denominator for tail in tails))
        self.whole = arithmetic == "fixed" or (arithmetic == "float" and unit > 2**50)
        self.floats = arithmetic == "float" and not self.whole
        self.runner = self._runner(0)
        self.number, self.dtype = self.runner.number, self.runner.dtype
        self.unit = unit << _BITS * self.whole
        self.one = self.number(self.unit)
        self.scale = tariff.rent if self.floats else 1
        """The kernel's prices are the tariff's over this."""
        lump = tariff.buy - tariff.saving
        prices = *tariff, lump, tariff.saving * tariff.payback - lump
        self.prices = tuple(self.number(Fraction(price, self.scale)) for price in prices)
        self.seasons = [tariff.never_is_bad_from(tail.gamma, term) for tail in tails]
        # Past this day, never is as good as buying.
        self.last = tariff.settled(tails) + 1 if term is None else term - tariff.payback
        self.last = max(self.last, len(self.given) + 1) if term is None else self.last
        self.given = self.given[: self.last] * (self.unit // over)
        self._reserve(min(self.last, len(self.given) + 3 * tariff.payback + 8))

    def _reserve(self, days: int) -> None:
        limits.RENT_OR_BUY.require(days, len(self.tails))
        self.days, self.runner = days, self._runner(2 * days * (1 + len(self.tails)))
        safe = [np.zeros(0, dtype=np.int64)]
        floors = []
        for (gamma, _), x in zip(self.tails, self.seasons, strict=True):
            safe.append(self.tariff.last_safe_days(gamma, np.arange(1, days + 1)))
            floors.append(self.tariff.last_safe_days(gamma, np.array([x], object))[0] if x else 0)
        deltas = [self.number(tail.delta * self.unit) for tail in self.tails]
        vector, zeros = self.runner.vector, self.runner.zeros
        self.rows = (
            vector(deltas),
            vector(floors, np.int64),
            vector(np.concatenate(safe), np.int64),
            vector(self.given),
        )
        self.work = zeros(days + 1), zeros(days + 1), zeros(days + 1, np.int16)

    def _runner(self, rows: int) -> Runner:
        if self.floats:
            return Runner(kernel, "float", rows, self.compiled)
        return Runner(kernel, "down" if self.whole else "exact", rows)

    @property
    def kernel(self) -> Any:
        return self.runner.kernel

    def run(self, ratio: Num) -> Floor | None:
        """None if the greedy is feasible at λ = ratio / one. At 0 there are no ratio rows."""
        while True:
            self.end, day, row, miss, rise = self.kernel.forward(
                self.prices, self.tariff.payback, ratio, self.one, self.whole, self.rows, self.work
            )
            self.runner.count(2 * self.end * (1 + len(self.tails)))
            if row == FULL or (row == UNDECIDED and self.days == self.last):
                return None
            if row != UNDECIDED:
                return Floor(day, row, miss, rise, self.work[2].copy(), self.rows[2])
            most = limits.RENT_OR_BUY.days
            self._reserve(min(self.last, 2 * self.days, max(most, self.days + 1)))

    def policy(self) -> Array:
        """Of the last run, in units: the mass on each day up to its last, and then on never."""
        bought = np.maximum.accumulate(np.array(self.work[0][: self.end + 1], dtype=self.dtype))
        return np.diff(bought, append=np.array([self.one], dtype=self.dtype))

    def multipliers(self, floor: Floor) -> Array:
        """Row 0 weighs each length's cost, and row c its chance of being bad for tail c. The floor
        itself has the weight `one`, in the kernel's prices."""
        day = floor.day
        row = floor.row
        duals = self.runner.zeros(floor.day + 1)
        binding = self.runner.vector(floor.binding, np.int16)
        safe = self.runner.vector(floor.safe, np.int64)
        self.kernel.backward(self.prices, day, row, self.one, self.whole, safe, binding, duals)
        season = day + self.tariff.payback if row == RATIO else self.seasons[row - 1] or 0
        limits.RENT_OR_BUY.require(season, len(self.tails))
        spread: Array = np.full((1 + len(self.tails), season), self.number(0), dtype=self.dtype)
        spread[binding[1 : day + 1], np.arange(day)] = duals[1:]
        spread[row, season - 1] += self.one
        return spread

    def least_ratio(self, start: Fraction = Fraction(1)) -> tuple[Num | None, Floor | None]:
        """The least λ, in units, and the floor that forbids any less, if that is above `start`.
        None if the tails cannot be met. The policy is then that of a λ higher by a margin."""
        ratio = self.number(start * self.unit)
        proof = None
        margin = self.number(Fraction(_FIXED_MARGIN) * self.unit) if self.whole else 0
        for _ in range(_MOST_STEPS):
            guess = ratio + (_FLOAT_MARGIN * ratio if self.floats else margin)
            floor = self.run(guess)
            if floor is None:
                return ratio, proof
            if not floor.rise:
                return None, floor
            ratio = guess + divide(floor.miss * self.one, floor.rise, self.whole)
            proof = floor if floor.rise < math.inf else proof
        raise SolverError(
            f"Newton's method did not settle for the prices {self.tariff}; this is a bug"
        )


def least_delta(
    tariff: Tariff,
    term: int | None,
    tails: Sequence[Tail],
    gamma: Fraction,
    cap: Fraction | None,
    *,
    exact: bool,
) -> Value | None:
    """Newton's method again, in δ. With a `cap` and not `exact`, it is a float, rounded up."""
    delta = Fraction(0)
    arithmetic: Arithmetic = "exact" if exact and cap else "float"
    while delta <= 1:
        greedy = TwoSlopeGreedy(tariff, term, [*tails, Tail(gamma, delta)], arithmetic)
        floor = greedy.run(greedy.number((cap or 0) * greedy.unit))
        if floor is None:
            return float(delta) if cap and delta and not exact else delta
        uses = greedy.multipliers(floor)[-1].sum()
        if not uses:
            return None
        delta += Fraction(*map(int, floor.miss.as_integer_ratio())) / Fraction(
            *map(int, uses.as_integer_ratio())
        )
        if cap and not exact:  # by more than HiGHS's tolerance, so that an LP finds the room
            delta = Fraction(math.ceil(delta * 10**9 + Fraction(1, 2)), 10**9)
    return None
