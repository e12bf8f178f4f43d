"""Solving and proving under a history or a forecast, by the compact LP on a few days."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core import limits
from ...core.errors import SolverError
from ...core.rationals import (
    Array,
    common_integers,
    like,
    to_gmp,
)
from ...problems.conditions import Conditions
from ...problems.lp_solutions import exact_solution
from ...problems.solution import Solution
from ...problems.solver import Approach
from ...problems.weights import Weights, weigh
from .sifting import Sifted, sift
from .solver import CLOSE, RentOrBuySolver, plain_solution
from .under_prior import UnderPrior

_GRID = 2**64
_NARROW = 1e-12  # the widest interval that rounding may leave
_FEW_DAYS = 1500  # an LP on no more than these is quick to solve exactly


class PriorSolver(RentOrBuySolver):
    """The greedy says whether any policy keeps the guards. An LP finds the best of them."""

    problem: UnderPrior
    methods = ("sifting",)

    @property
    def suits_one_lp(self) -> bool:
        return not self.problem.is_plain and self.problem.allows("verify compact")

    def _own_approaches(self) -> list[Approach]:
        return [Approach("sifting", "solve", "sifting")]

    @property
    def is_hopeless(self) -> bool:
        """Whether the guards are missed by so much that floats can tell."""
        least, cap = self.least_ratio, self.problem.max_ratio
        return least is None or (cap is not None and cap < least * (1 - CLOSE))

    @cached_property
    def _refutation(self) -> Weights | None:
        """The proof that no policy keeps the guards, if none does."""
        least, cap = self.least_ratio or 0, self.problem.max_ratio
        if self.is_hopeless:
            return replace(super().prove(exact=False), f=None)
        if cap is None or cap > least * (1 + CLOSE) or not self._is_within_exact_reach:
            return None
        greedy = self.greedy("exact")
        floor = greedy.run(greedy.number(cap * greedy.unit))
        if floor is None:
            return None
        found = greedy.multipliers(floor)
        found[0] *= self.problem.scale
        w, *z = np.array(common_integers(found.flat), dtype=object).reshape(found.shape).tolist()
        return Weights(f=None, w=w, z=z)

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        if self.problem.is_plain:
            return plain_solution(self.problem, object if exact else float)
        if self._refutation:
            return Solution(instance=self.problem, method=method, status="infeasible")
        if exact or self.problem.allows("exact by default"):  # so the proof is of this very policy
            best = self._exact
        elif found := self._exactly_sifted or self._rounded or self._sift_finely(2 * CLOSE):
            best = found.solution
        else:
            raise self._no_room()
        return replace(best if exact else best.in_floats(), method=method)

    @cached_property
    def _exact(self) -> Solution:
        return exact_solution(self.problem, "compact")

    @cached_property
    def _rounded(self) -> Sifted | None:
        """With room in the ratio rows for rounding, which moves each by under horizon/grid."""
        return self._sift_finely(Fraction(-2 * self.problem.horizon, self._grid))

    @cached_property
    def _exactly_sifted(self) -> Sifted | None:
        """Where that is quick, or where the guards leave rounding too little room."""
        from ...lp.exact import solve_exactly

        problem, rounded = self.problem, self._rounded
        if rounded and len(rounded.days) > _FEW_DAYS:
            y, z, _ = Conditions.of(rounded.solution).multipliers
            if (4 * problem.horizon * y.sum() + z.sum()) / self._grid < _NARROW:
                return None
        if not self._is_within_exact_reach or (rounded and len(rounded.days) > limits.EXACT.days):
            return None
        greedy = self.greedy("exact")
        greedy.run(greedy.number((problem.max_ratio or 0) * greedy.unit))
        days = np.append(np.flatnonzero(greedy.policy()[:-1]) + 1, rounded.days if rounded else [])
        return sift(problem, problem.max_ratio, days, solve_exactly)

    def _sift_finely(self, leeway: Fraction) -> Sifted | None:
        from ...lp.exact import solve_finely

        problem = self.problem
        limits.PLAN_PRIOR.require(problem.horizon, len(problem.tails))
        if len(problem.history or problem.forecast or ()) > limits.PLAN_FINE.days:
            limits.PLAN_FINE.require(len(self._enough_days), len(problem.tails))
        grid = self._grid
        cap = None if problem.max_ratio is None else problem.max_ratio * (1 + leeway)
        on_grid = [(t.gamma, Fraction(math.floor(t.delta * grid), grid)) for t in problem.tails]
        found = sift(problem.with_tails(on_grid), cap, self._enough_days, solve_finely)
        return found and found._replace(solution=replace(found.solution, instance=problem))

    @property
    def _is_within_exact_reach(self) -> bool:
        return limits.EXACT.allows(len(self._enough_days), len(self.problem.tails))

    @cached_property
    def _enough_days(self) -> Array:
        """Those on which the greedy buys, when it need only keep the guards."""
        greedy = self.greedy("float")
        cap = self.problem.max_ratio
        if cap is None:
            greedy.run(0)
        else:
            greedy.least_ratio(max(Fraction(1), cap * (1 - CLOSE)))
        return np.flatnonzero(greedy.policy()[:-1]) + 1

    @property
    def _grid(self) -> int:
        """Far coarser than the LP's error, and if it can be, such that it holds every δ."""
        common = math.lcm(*(tail.delta.denominator for tail in self.problem.tails))
        return _GRID // common * common or _GRID

    def _no_room(self) -> SolverError:
        return SolverError(
            f"the constraints leave no room to round, and an exact answer would need more than "
            f"{limits.EXACT.days:,} days; loosen one by 1e-8, or use a coarser unit"
        )

    def prove(self, *, exact: bool) -> Weights:
        problem = self.problem
        if problem.is_plain:
            return super().prove(exact=False)
        if self._refutation:
            return self._refutation
        if exact:
            problem.require("exact")
        sifted = None if exact else self._exactly_sifted
        if exact or sifted:
            best = sifted.solution if sifted else self._exact
            return weigh(
                best.f,
                best.ray or Conditions.of(best).multipliers,
                problem.offline,
                u=int(not best.ray),
            )
        if self._rounded is None:
            raise self._no_room()
        # Rounding S to the nearest point of a grid that holds every δ keeps every tail row.
        grid, fine = self._grid, self._rounded.solution
        bought = _nearest(np.cumsum(to_gmp(fine.f[:-1])), grid)
        f = np.diff(np.maximum.accumulate(np.array([0, *bought.clip(0, grid), grid], dtype=object)))
        y, z, _ = Conditions.of(fine).multipliers
        u = _GRID * math.ceil(problem.offline[-1])
        w = _nearest(y / like(problem.offline, y), u).clip(0)
        return Weights(f=f.tolist(), w=w.tolist(), z=_nearest(z, u).clip(0).tolist(), u=u)


def _nearest(values: Array, grid: int) -> Array:
    return np.asarray(np.frompyfunc(int, 1, 1)((2 * grid * values + 1) // 2))
