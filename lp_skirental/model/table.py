"""A game written out in full. The dense programs are built from this and nothing else."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..rationals import Array


@dataclass(frozen=True, eq=False)
class CostTable:
    """cost[t, x] for choice t and scenario x, and offline[x], as integers on a common scale."""

    cost: Array
    offline: Array

    @cached_property
    def alpha(self) -> Array:
        """The ratio alpha(t, x) = cost(t, x) / offline(x), in floats."""
        return (self.cost / self.offline).astype(float)

    def bad(self, gamma: Fraction) -> Array:
        """Whether alpha(t, x) > γ, compared exactly."""
        cost, offline = self.cost.astype(object), self.offline.astype(object)
        exceeds: Array = cost * gamma.denominator > offline * gamma.numerator
        return exceeds
