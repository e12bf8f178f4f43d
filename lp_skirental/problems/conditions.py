"""The conditions of optimality, recomputed from the problem's own answers."""

from typing import Any, NamedTuple, Self

import numpy as np

from ..core.companions import Companion
from ..core.errors import InputError
from ..core.rationals import Array, Value, like, magnitude, to_gmp, zero_like
from .optimum import Optimum, require_optimal, require_provable
from .play import NEGLIGIBLE, Measure
from .weights import Multipliers

TOLERANCE = 1e-9
"""In floats, a constraint is tight, or met, within this much."""


class Residuals(NamedTuple):
    """How far a solution is from optimal. All three are 0 at an exact optimum."""

    primal: float | None
    dual: float | None
    gap: float | None
    """Each is None for a solution that has no such side to measure."""


class Conditions(Companion):
    """Of one solution, in its arithmetic."""

    job = "conditions"

    @classmethod
    def of(cls, owner: Any) -> Self:
        """Those that suit the question which this solution answers."""
        conditions: Self = cls._choose(type(owner.question), owner)(owner)
        return conditions

    def __init__(self, solution: Optimum) -> None:
        require_optimal(solution, "slacks or dual variables")
        super().__init__(solution)
        self.solution = solution
        self.problem = solution.instance
        self.f = to_gmp(solution.f)
        self.deltas = like([tail.delta for tail in self.problem.tails], self.f).reshape(-1, 1)

    def residuals(self) -> Residuals:
        require_provable(self.solution, "residuals")
        if self.solution.ratio_duals is None:
            return Residuals(self.infeasibility(), None, None)
        y, z, v = self.multipliers
        dual = [-y.min(), -z.min(initial=0), -v.min(initial=0), -self.reduced_costs().min()]
        own = like([row.sign * row.rhs for row in self.solution.rows], v)
        bound, error = self.dual_bound(y, (self.deltas * z).sum() + v @ own)
        gap = float(magnitude(self.solution.value - bound))
        return Residuals(self.infeasibility(), _worst([*dual, error]), gap)

    def dual_bound(self, y: Array, spent: Value) -> tuple[Value, Value]:
        """The dual objective, and by how much y fails to be a distribution where it must be."""
        bound = self.problem.sense * (self.least_charge - spent)
        if self.problem.prior is None:
            return bound, abs(y.sum() - 1)
        return bound - (self.problem.max_ratio or 0) * y.sum(), 0

    def infeasibility(self) -> float:
        """The most by which f breaks any constraint."""
        f = self.f
        ratio_slack, tail_slack = self.slacks()
        problem = self.problem
        errors = [-f.min(), -ratio_slack.min(), -tail_slack.min(initial=0), self.imbalance()]
        if problem.prior is not None:
            mean = problem.ratios(f) @ like(problem.prior, f)
            errors.append(problem.sense * (mean - self.solution.opt))
        errors += [other.values.max() - other.cap for other in self.others()]
        return _worst([*errors, *(-row.slack(f) for row in self.solution.rows)])

    def imbalance(self) -> Value:
        return self.problem.imbalance(self.f)

    @property
    def ratio_cap(self) -> Value:
        """What the ratio constraints hold each expected ratio to."""
        if self.problem.prior is None:
            return self.solution.opt
        cap = self.problem.max_ratio or self.problem.sense * float("inf")
        return cap if self.solution.exact else float(cap)

    def objective_values(self) -> Array:
        """What the ratio constraints measure, in each scenario."""
        return self.problem.ratios(self.f)

    def others(self) -> list[Measure]:
        """The kind's own constraints, beside the ratio constraints and the tails."""
        return []

    def slacks(self) -> tuple[Array, Array]:
        ratio_slack = self.problem.sense * (self.ratio_cap - self.objective_values())
        return ratio_slack, self.deltas - self.problem.tail_probabilities(self.f)

    @property
    def multipliers(self) -> Multipliers:
        if self.solution.ratio_duals is None:
            raise InputError("this solution has no dual variables")
        found = self.solution
        v = np.array(self.solution.row_duals, dtype=self.f.dtype)
        return Multipliers(*map(to_gmp, (found.ratio_duals, found.tail_duals, v)))

    @property
    def least_charge(self) -> Value:
        """μ: the charge on every choice that the policy uses, and the least on any."""
        return -self.solution.other_duals["total"]

    def charge_parts(self) -> tuple[Array, Array]:
        """What each choice pays at the dual variables: in expected ratio, and in fines."""
        (y, z, v), problem = self.multipliers, self.problem
        odds = y if problem.prior is None else y + like(problem.prior, y)
        fines = problem.charges(zero_like(y), z)
        for row, weight in zip(self.solution.rows, v, strict=True):
            fines[list(row.terms)] += row.sign * weight * like(list(row.terms.values()), y)
        return problem.charges(problem.sense * odds, zero_like(z)), fines

    def charge_stack(self) -> tuple[Array, Array] | None:
        """The same, to draw against μ. None where a policy is more than one choice."""
        return self.charge_parts()

    def reduced_costs(self) -> Array:
        """The slack of each choice's constraint in the dual program."""
        least, extra = self.problem.best_response(np.add(*self.charge_parts()))
        return extra + (least - self.least_charge)

    def priced(self) -> Array:
        """Which constraints have a positive dual variable: the ratio constraints, then each tail's.

        The greedy never subtracts, so its zeros are exact, and a dual variable of 1/n² is real.
        """
        found, (y, z, _) = self.solution, self.multipliers
        least = NEGLIGIBLE if found.binding is None and not found.exact else 0
        return np.vstack([y > least, z > least])


def _worst(errors: list[Value]) -> float:
    return float(np.max([0.0, *map(float, errors)]))  # np.max, unlike max, lets a NaN through
