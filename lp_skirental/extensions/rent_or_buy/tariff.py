"""Three prices, as integers, and which purchases they make bad."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.rationals import Array
from ...core.tails import Tail

FOREVER = 2**62


class Tariff(NamedTuple):
    """Buying on day t <= x costs  rent (t - 1) + buy + then (x - t + 1)  over x days."""

    rent: int
    then: int
    buy: int

    @property
    def saving(self) -> int:
        return self.rent - self.then

    @property
    def payback(self) -> int:
        """The most days for which renting is still the best in hindsight."""
        return min(self.buy // self.saving, FOREVER) if self.saving else FOREVER

    def offline(self, x: int) -> int:
        return min(self.rent * x, self.buy + self.then * x)

    def is_plain(self, term: int | None) -> bool:
        """Whether buying at once, or never, is the best for every length."""
        return self.buy <= self.saving or (term or FOREVER) <= self.payback

    def never_is_bad_from(self, gamma: Fraction, term: int | None) -> int | None:
        """The first length at which renting throughout is bad, if there is one."""
        if self.rent <= gamma * self.then:
            return None
        first: int = gamma * self.buy // (self.rent - gamma * self.then) + 1
        return first if term is None or first <= term else None

    def settled(self, tails: Sequence[Tail]) -> int:
        """With no term: a day past break-even, after which the tails ask nothing new."""
        firsts = (self.never_is_bad_from(tail.gamma, None) or 0 for tail in tails)
        return max([self.payback + 1, *firsts])

    def last_safe_days(self, gamma: Fraction, x: Array) -> Array:
        """For each length x, the a for which the bad days to buy are a < t <= x."""
        numerator, denominator = gamma.as_integer_ratio()
        fits = numerator * (self.buy + self.rent * (int(x[-1]) + 1)) < FOREVER
        x = x.astype(np.int64 if fits else object)
        owning = self.buy + self.then * x
        room = numerator * np.minimum(self.rent * x, owning) - denominator * owning
        days = room // (denominator * self.saving) + 1 if self.saving else np.where(room < 0, 0, x)
        return np.asarray(days.clip(0, x).clip(0, FOREVER), dtype=np.int64)
