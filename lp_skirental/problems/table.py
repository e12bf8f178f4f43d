"""Problems that are written out in full. Dense programs are built from this and nothing else."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ..core.errors import InputError
from ..core.matrices import combine, times
from ..core.rationals import Array
from ..core.tails import Tail
from ..lp.formulas import indicator
from ..lp.program import Columns, dense
from .base import Problem
from .play import Outcomes, Play
from .policy import Policy
from .programs import Parts
from .solver import Solver


@dataclass(frozen=True, eq=False)
class CostTable:
    """The costs of a problem that is written out in full. Each scenario may have a scale of its
    own.

    Args:
        cost: An array of integers, with a row for each choice and a column for each scenario.
        offline: The offline optimum of each scenario, as integers above 0.

    >>> import lp_skirental as ski
    >>> import numpy as np
    >>> ski.CostTable(np.array([[1, 4], [3, 2]]), np.array([1, 2])).alpha.tolist()
    [[1.0, 2.0], [3.0, 1.0]]
    """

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
        f = Columns("f", len(self.cost))
        rows = {f"tail{c}": indicator(self.bad(γ).T) @ f <= δ for c, (γ, δ) in enumerate(tails, 1)}
        tail_rows = tuple(replace(block, name=name) for name, block in rows.items())
        return Parts((f,), {"f": dense(self.cost.T)}, self.offline, tail_rows)


class Tabular(Problem):
    """The base of a kind that can write out its costs. A subclass is a frozen dataclass with the
    field `tails`. It gives its `kind`, `table`, `axes`, `statement` and `from_statement`, and
    gets its programs and all else from those. docs/architecture.md builds one.

    >>> import lp_skirental as ski
    >>> game = ski.Game("ab", "xy", [[1, 4], [3, 1]])
    >>> isinstance(game, ski.Tabular), game.table.offline.tolist()
    (True, [1, 1])
    """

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

    def charges(self, y: Array, z: Array) -> Array:
        if y.dtype != object:
            return np.asarray(self.table.alpha @ y + np.einsum("ctx,cx->t", self.bad, z))
        fines = (combine(row, bad.T * 1) for row, bad in zip(z, self.bad, strict=True))
        return sum(fines, combine(y / self.table.offline, self.table.cost.T))

    def play(self, policy: Policy) -> Play:
        if len(policy.f) > self.shape[0]:
            raise InputError(f"the policy has {len(policy.f)} entries for {self.shape[0]} choices")
        f = np.pad(policy.f, (0, self.shape[0] - len(policy.f)))

        outcomes = partial(_outcomes, f, self.table, self.bad)
        return Play(self.axes[1], self.ratios(f), self.tail_probabilities(f), outcomes)


class TableSolver(Solver):
    problem: Tabular

    def is_unique(self, priced: Array, usable: Callable[[], Array]) -> bool:
        rows = [np.ones((1, self.problem.shape[0])), self.problem.table.alpha.T[priced[0]]]
        rows += [bad.T[chosen] for bad, chosen in zip(self.problem.bad, priced[1:], strict=True)]
        matrix = np.vstack(rows)[:, usable()]
        return bool(np.linalg.matrix_rank(matrix) == matrix.shape[1])


def _outcomes(f: Array, table: CostTable, bad: Array, x: int) -> Outcomes:
    return Outcomes(f, table.alpha[:, x], bad[:, :, x])
