"""A ski-rental instance, and what a policy earns on it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from ..display import Displayable
from ..rationals import Array, Number, to_whole
from .table import CostTable
from .tail import Tail, TailLike, last_safe_day, small_terms, to_tails


@dataclass(frozen=True, init=False)
class Instance(Displayable):
    """Rent for 1 a day or buy for n, under any number of tail constraints.

    Purchase days t and season lengths x both run over 1..n. The methods that take a policy need
    O(n) per tail, and keep the arithmetic of their argument: floats, or exact numbers.
    """

    n: int
    tails: tuple[Tail, ...]

    # An instance asks for the least worst-case ratio. Only a Game can carry a forecast.
    prior: ClassVar[None] = None
    max_ratio: ClassVar[None] = None

    def __init__(self, n: Number, tails: Iterable[TailLike] = ()) -> None:
        object.__setattr__(self, "n", to_whole(n, "n"))
        object.__setattr__(self, "tails", to_tails(tails))

    def __str__(self) -> str:
        return f"n = {self.n}, " + tails_text(self.tails)

    def with_tails(self, tails: Iterable[TailLike]) -> "Instance":
        return Instance(self.n, tails)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of choices, and of scenarios."""
        return self.n, self.n

    @property
    def meets_paper_assumptions(self) -> bool:
        """Whether every γ >= 2 - 1/n, so that buying on day n is never bad."""
        return all(tail.gamma >= 2 - Fraction(1, self.n) for tail in self.tails)

    def ratios(self, f: Array) -> Array:
        """The expected ratio Σ_t alpha(t, x) f_t for each x: the paper's equation (1)."""
        x, bought = self._days(f), np.cumsum(f)
        ratios: Array = np.cumsum((self.n + x - 1) * f) / x + (bought[-1] - bought)
        return ratios

    def tail_probabilities(self, f: Array) -> Array:
        """P[alpha(t, x) > γ] for each tail and each x."""
        bought = np.concatenate(([0], np.cumsum(f)))
        rows = [bought[1:] - bought[self._last_safe_days(tail)] for tail in self.tails]
        return np.array(rows, dtype=f.dtype).reshape(len(self.tails), self.n)

    def _prices(self, y: Array, z: Array) -> Array:
        """Σ_x y_x alpha(t, x) + Σ z_cx [t is bad for (c, x)], for each purchase day t."""
        t = self._days(y)
        prices: Array = (self.n + t - 1) * np.cumsum((y / t)[::-1])[::-1] + (np.cumsum(y) - y)
        steps = np.zeros(self.n + 1, dtype=y.dtype)
        for tail, weights in zip(self.tails, z, strict=True):
            np.add.at(steps, self._last_safe_days(tail), weights)
            steps[1:] -= weights
        prices += np.cumsum(steps[:-1])
        return prices

    def _live_rows(self) -> Array:
        """For each tail and each x, whether any day is bad. If none is, the row reads 0 <= δ."""
        x = np.arange(1, self.n + 1)
        live = [self._last_safe_days(tail) < x for tail in self.tails]
        return np.array(live, dtype=bool).reshape(len(self.tails), self.n)

    def _last_safe_days(self, tail: Tail) -> Array:
        x = np.arange(1, self.n + 1)
        days: Array = np.clip(last_safe_day(x, self.n, *small_terms(tail.gamma, self.n)), 0, x)
        return days

    def _days(self, like: Array) -> Array:
        return np.arange(1, self.n + 1).astype(like.dtype)

    @property
    def _table(self) -> CostTable:
        """The definition: cost(t, x) = x if t > x, else n + t - 1; the offline optimum is x."""
        x = np.arange(1, self.n + 1)
        t = x[:, None]
        return CostTable(np.where(t > x, x, self.n + t - 1), x)


def tails_text(tails: tuple[Tail, ...]) -> str:
    pairs = ", ".join(f"({str(tail).replace(':', ', ')})" for tail in tails)
    return f"tail{'s' * (len(tails) > 1)} {pairs}" if tails else "no tails"
