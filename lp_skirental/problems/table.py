"""Problems that are written out in full. Dense programs are built from this and nothing else."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..core.errors import InputError
from ..core.matrices import combine, times
from ..core.rationals import Array
from ..core.tails import Tail
from ..lp.program import Columns, Rows, dense
from .base import Problem
from .play import Outcomes, Play
from .policy import Policy
from .programs import Parts


@dataclass(frozen=True, eq=False)
class CostTable:
    """cost[t, x] for choice t and scenario x, and offline[x], as integers. Each scenario may have
    a scale of its own."""

    cost: Array
    offline: Array

    @cached_property
    def alpha(self) -> Array:
        """The ratio alpha(t, x) = cost(t, x) / offline(x), in floats."""
        return (self.cost / self.offline).astype(float)

    def bad(self, gamma: Fraction) -> Array:
        """Whether alpha(t, x) > γ, compared exactly."""
        return times(self.cost, gamma.denominator) > times(self.offline, gamma.numerator)

    def parts(self, tails: Sequence[Tail]) -> Parts:
        """Straight from the definitions. It shares no arithmetic with any greedy."""
        rows = []
        for c, tail in enumerate(tails, 1):
            bad = self.bad(tail.gamma).T
            live = np.flatnonzero(bad.any(axis=1))
            rows.append(Rows(f"tail{c}", live, {"f": dense(bad[live])}, "<=", tail.delta))
        policy = Columns("f", len(self.cost))
        return Parts((policy,), {"f": dense(self.cost.T)}, self.offline, tuple(rows))


class Tabular(Problem):
    """A kind that gives its `table` gets its programs, ratios and prices from it."""

    formulations = ("dense",)

    @property
    @abstractmethod
    def table(self) -> CostTable: ...

    @cached_property
    def bad(self) -> Array:
        """For each tail, choice and scenario, whether the ratio exceeds γ."""
        bad = [self.table.bad(tail.gamma) for tail in self.tails]
        return np.array(bad, dtype=bool).reshape(len(bad), *self.shape)

    @property
    def offline(self) -> Sequence[Fraction | int]:
        return tuple(self.table.offline.tolist())

    def parts(self, formulation: str) -> Parts:
        return self.table.parts(self.tails)

    def ratios(self, f: Array) -> Array:
        table = self.table
        ratios: Array = (
            combine(f, table.cost) / table.offline if f.dtype == object else f @ table.alpha
        )
        return ratios

    def tail_probabilities(self, f: Array) -> Array:
        rows = [combine(f, bad * 1) if f.dtype == object else f @ bad for bad in self.bad]
        return np.array(rows, dtype=f.dtype).reshape(len(self.tails), self.shape[1])

    def live_rows(self) -> Array:
        return np.asarray(self.bad.any(axis=1))

    def prices(self, y: Array, z: Array) -> Array:
        if y.dtype != object:
            return np.asarray(self.table.alpha @ y + np.einsum("ctx,cx->t", self.bad, z))
        fines = (combine(row, bad.T * 1) for row, bad in zip(z, self.bad, strict=True))
        return sum(fines, combine(y / self.table.offline, self.table.cost.T))

    def play(self, policy: Policy) -> Play:
        if len(policy.f) > self.shape[0]:
            raise InputError(f"the policy has {len(policy.f)} entries for {self.shape[0]} choices")
        f = np.pad(policy.f, (0, self.shape[0] - len(policy.f)))

        def outcomes(x: int) -> Outcomes:
            return Outcomes(f, self.table.alpha[:, x], self.bad[:, :, x])

        return Play(self.axes[1], self.ratios(f), self.tail_probabilities(f), outcomes)

    def pins_down(self, priced: Array, usable: Callable[[], Array]) -> bool:
        rows = [np.ones((1, self.shape[0])), self.table.alpha.T[priced[0]]]
        rows += [bad.T[chosen] for bad, chosen in zip(self.bad, priced[1:], strict=True)]
        matrix = np.vstack(rows)[:, usable()]
        return bool(np.linalg.matrix_rank(matrix) == matrix.shape[1])
