"""Solving and proving: by the greedy or, under a prior, by the compact LP."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core import limits
from ...core.errors import InputError, SolverError
from ...core.rationals import (
    Array,
    Value,
    common_integers,
    fraction_text,
    like,
    to_fractions,
    to_gmp,
    total,
)
from ...core.words import Data
from ...greedy import rent_or_buy
from ...greedy.rent_or_buy import Arithmetic, TwoSlopeGreedy
from ..conditions import Conditions
from ..lp_solutions import exact_solution
from ..solution import Solution
from ..solver import Approach, Solver
from ..weights import Weights, weigh
from .problem import RentOrBuy
from .sifting import Sifted, sift

_CLOSE = Fraction(1, 2**36)  # far more than a float search errs by
_GRID = 2**64
_NARROW = 1e-12  # the widest interval that rounding may leave
_FEW_DAYS = 1500  # an LP on no more than these is quick to solve exactly


class Greedy(Solver, of=RentOrBuy):
    problem: RentOrBuy
    methods: tuple[str, ...] = ("greedy",)
    is_kept = True

    @property
    def approaches(self) -> list[Approach]:
        return [*self._own_approaches(), *super().approaches]

    def _own_approaches(self) -> list[Approach]:
        return [
            Approach("greedy, compiled", "solve", "greedy", compiled=True),
            Approach("greedy, exact", "verify exact", "greedy", exact=True),
        ]

    def greedy(self, arithmetic: Arithmetic, compiled: bool | None = None) -> TwoSlopeGreedy:
        problem = self.problem
        return TwoSlopeGreedy(problem.tariff, problem.term, problem.tails, arithmetic, compiled)

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        problem, dtype = self.problem, object if exact else float
        if problem.is_plain:
            return plain_solution(problem, dtype)
        greedy = self.greedy("exact" if exact else "float", compiled)
        ratio, floor = greedy.least_ratio()
        if ratio is None:
            return Solution(instance=problem, method=method, status="infeasible")
        policy, lengths = (greedy.policy() / greedy.one).astype(dtype), problem.lengths
        f = np.full(problem.horizon + 1, 0 * policy[0])
        f[: len(policy) - 1], f[-1] = policy[:-1], policy[-1]
        duals = np.full((1 + len(problem.tails), problem.horizon), 0 * f[0])
        if floor is None:
            duals[0, 0] += 1
        else:
            found = greedy.multipliers(floor)
            found[1:] /= greedy.prices[0]  # so that money counts in rents
            duals[:, : found.shape[1]] = found / greedy.one
        duals[0] *= lengths.offline(f)
        duals /= duals[0].sum()
        return Solution(
            instance=problem,
            method=method,
            status="optimal",
            opt=total(np.array([ratio / greedy.one], dtype=dtype)),
            f=to_fractions(f),
            ratio_duals=to_fractions(duals[0]),
            tail_duals=to_fractions(duals[1:]),
            other_duals={"total": -total(lengths.charges(duals[0], duals[1:]).min(keepdims=True))},
        )

    def prove(self, *, exact: bool) -> Weights:
        problem, silent = self.problem, [[0]] * len(self.problem.tails)
        if problem.is_plain:
            at_once, u = int(problem.tariff.buy <= problem.tariff.saving), int(bool(problem.prior))
            return Weights(f=[at_once, 1 - at_once], w=[1 - u], z=silent, u=u)
        if exact:
            problem.require("exact")
            if (solution := self.solve("greedy", exact=True, compiled=None)).status == "optimal":
                return weigh(solution.f, Conditions.of(solution).multipliers, problem.offline)
        greedy, near = self.greedy("fixed"), self.least_ratio
        if near is None:
            ratio, floor = None, greedy.run(0)
        else:
            ratio, floor = greedy.least_ratio(max(Fraction(1), near * (1 - _CLOSE)))
            ratio, floor = (ratio, floor) if floor else greedy.least_ratio()
        w, *z = greedy.multipliers(floor).tolist() if floor else [[1], *silent]
        f = None if ratio is None else greedy.policy().tolist()
        return Weights(f=f, w=[weight * problem.scale for weight in w], z=z)

    @cached_property
    def least_ratio(self) -> Fraction | None:
        """The least worst ratio that the tails allow, in floats."""
        if self.problem.is_plain:
            return Fraction(1)
        ratio, _ = (greedy := self.greedy("float")).least_ratio()
        return None if ratio is None else Fraction(ratio) / greedy.unit

    def least_delta(self, gamma: Fraction) -> Value | None:
        problem = self.problem
        if problem.is_plain:
            return Fraction(0)
        given = problem.tariff, problem.term, problem.tails, gamma, problem.max_ratio
        return rent_or_buy.least_delta(*given, exact=problem.allows("exact by default"))

    def finish(self, solution: Solution) -> Solution:
        if self.problem.term is not None or solution.status != "optimal":
            return solution
        if self.problem.is_plain:
            dtype = object if solution.exact else float
            return plain_solution(self.problem, dtype, solution.method)
        cap = Conditions.of(solution).ratio_cap
        return replace(solution, f=to_fractions(for_ever(solution.f, self.problem, cap)))

    def require_own_rows(self) -> None:
        if self.problem.term is None:
            raise InputError(
                "with no term, the program only stands in for the problem; for own rows, give a "
                "term"
            )

    def written_proof(self, weights: Weights) -> Data:
        """The lists stop at `days`, after which they are 0, but for never."""
        *f, never = weights.f or [0]
        lists = [f, weights.w, *weights.z]
        used = (
            len(np.trim_zeros(np.array(part, dtype=object).astype(bool), "b")) for part in lists
        )
        spread = self.problem.history or self.problem.forecast or ()
        seen = (min(x, len(weights.w)) if weights.f and weights.u else x for x, _ in spread)
        days = self.problem.horizon if weights.rows else max(1, *used, *seen)
        f, w, *z = ([*part[:days], *[0] * (days - len(part))] for part in lists)
        short = Weights(f=weights.f and [*f, never], w=w, z=z)
        objective = (
            {"u": [fraction_text(weights.u)]}
            if self.problem.history or self.problem.forecast
            else {}
        )
        return (
            self.proof_header(weights)
            | objective
            | {"days": days}
            | weights.listed_rows()
            | short.listed()
        )


class UnderPrior(Greedy, of=RentOrBuy):
    """The greedy says whether any policy keeps the guards. An LP finds the best of them."""

    methods = ("sifting",)

    @classmethod
    def suits(cls, owner: RentOrBuy) -> bool:
        return bool(owner.history or owner.forecast)

    @property
    def suits_one_lp(self) -> bool:
        return not self.problem.is_plain and self.problem.allows("verify compact")

    def _own_approaches(self) -> list[Approach]:
        return [Approach("sifting", "solve", "sifting")]

    @property
    def is_hopeless(self) -> bool:
        """Whether the guards are missed by so much that floats can tell."""
        least, cap = self.least_ratio, self.problem.max_ratio
        return least is None or (cap is not None and cap < least * (1 - _CLOSE))

    @cached_property
    def _refutation(self) -> Weights | None:
        """The proof that no policy keeps the guards, if none does."""
        least, cap = self.least_ratio or 0, self.problem.max_ratio
        if self.is_hopeless:
            return replace(super().prove(exact=False), f=None)
        if cap is None or cap > least * (1 + _CLOSE) or not self._is_within_exact_reach:
            return None
        greedy = self.greedy("exact")
        if (floor := greedy.run(greedy.number(cap * greedy.unit))) is None:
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
        elif found := self._exactly_sifted or self._rounded or self._sift_finely(2 * _CLOSE):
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
        grid, cap = self._grid, problem.max_ratio and problem.max_ratio * (1 + leeway)
        on_grid = [(t.gamma, Fraction(math.floor(t.delta * grid), grid)) for t in problem.tails]
        found = sift(problem.with_tails(on_grid), cap, self._enough_days, solve_finely)
        return found and found._replace(solution=replace(found.solution, instance=problem))

    @property
    def _is_within_exact_reach(self) -> bool:
        return limits.EXACT.allows(len(self._enough_days), len(self.problem.tails))

    @cached_property
    def _enough_days(self) -> Array:
        """Those on which the greedy buys, when it need only keep the guards."""
        greedy, cap = self.greedy("float"), self.problem.max_ratio
        if cap is None:
            greedy.run(0)
        else:
            greedy.least_ratio(max(Fraction(1), cap * (1 - _CLOSE)))
        return np.flatnonzero(greedy.policy()[:-1]) + 1

    @property
    def _grid(self) -> int:
        """Far coarser than the LP's error, and if it can be, such that it holds every δ."""
        common = math.lcm(*(tail.delta.denominator for tail in self.problem.tails))
        return _GRID // common * common or _GRID

    def _no_room(self) -> SolverError:
        return SolverError(
            f"the guards leave no room to round, and an exact answer would need more than "
            f"{limits.EXACT.days:,} days; loosen a guard by 1e-8, or use a coarser unit"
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
        (y, z, _), u = Conditions.of(fine).multipliers, _GRID * math.ceil(problem.offline[-1])
        w = _nearest(y / like(problem.offline, y), u).clip(0)
        return Weights(f=f.tolist(), w=w.tolist(), z=_nearest(z, u).clip(0).tolist(), u=u)


def _nearest(values: Array, grid: int) -> Array:
    return np.asarray(np.frompyfunc(int, 1, 1)((2 * grid * values + 1) // 2))


def plain_solution(problem: RentOrBuy, dtype: type, method: str = "greedy") -> Solution:
    """Buy at once, or never. Either is as good as hindsight."""
    zero, one = np.array([Fraction(0), Fraction(1)], dtype=dtype).tolist()
    f, duals = (
        np.full(problem.horizon + 1, zero),
        np.full((1 + len(problem.tails), problem.horizon), zero),
    )
    f[0 if problem.tariff.buy <= problem.tariff.saving else -1] = one
    duals[0, 0] = zero if problem.prior else one
    found = {
        "f": f,
        "ratio_duals": duals[0],
        "tail_duals": duals[1:],
        "other_duals": {"total": -one},
    }
    return Solution(instance=problem, method=method, status="optimal", opt=one, **found)


def for_ever(f: Array, problem: RentOrBuy, cap: Value) -> Array:
    """Make an LP's policy, which guards up to the horizon, guard every length.

    After the day `settled` the tails ask nothing more, so one more purchase can bring S to the
    level (rent - λ then) / saving that holds the ratio for ever. The LP's rows leave room for it.
    """
    day, lengths, f = problem.settled, problem.lengths, to_gmp(f).copy()
    f[-1], f[day:-1] = f[day:].sum(), 0 * f[-1]
    if cap < math.inf:
        buy, saving = lengths.rates(f)
        needed = 1 - (1 - cap * (1 - saving)) / saving  # what may be left for never
        if f[-1] > needed - Fraction(1, 2**60):
            room = (cap * lengths.offline(f)[day] - lengths.costs(f)[day]) / (buy - saving)
            f[day] = max(0 * room, min(f[-1], (f[-1] - needed + room) / 2)) if needed else f[-1]
            f[-1] -= f[day]
    return f
