"""Solving and proving: by the greedy for two slopes."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.errors import InputError
from ...core.rationals import (
    Array,
    Value,
    fraction_text,
    to_fractions,
    to_gmp,
    total,
    zero_like,
)
from ...core.tails import Tail
from ...core.words import Data
from ...problems.conditions import Conditions
from ...problems.solution import Solution
from ...problems.solver import Approach, Solver
from ...problems.weights import Weights, weigh
from . import greedy as rent_or_buy
from .greedy import Arithmetic, TwoSlopeGreedy
from .least_gamma import least_gamma
from .problem import RentOrBuy

CLOSE = Fraction(1, 2**36)  # far more than a float search errs by


class RentOrBuySolver(Solver):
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
        problem = self.problem
        dtype = object if exact else float
        if problem.is_plain:
            return plain_solution(problem, dtype)
        greedy = self.greedy("exact" if exact else "float", compiled)
        ratio, floor = greedy.least_ratio()
        if ratio is None:
            return Solution(instance=problem, method=method, status="infeasible")
        policy = (greedy.policy() / greedy.one).astype(dtype)
        lengths = problem.lengths
        f = np.full(problem.horizon + 1, zero_like(policy[0]))
        f[: len(policy) - 1], f[-1] = policy[:-1], policy[-1]
        duals = np.full((1 + len(problem.tails), problem.horizon), zero_like(f[0]))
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
        problem = self.problem
        silent = [[0]] * len(self.problem.tails)
        if problem.is_plain:
            at_once = int(problem.tariff.buy <= problem.tariff.saving)
            u = int(bool(problem.prior))
            return Weights(f=[at_once, 1 - at_once], w=[1 - u], z=silent, u=u)
        if exact:
            problem.require("exact")
            solution = self.solve("greedy", exact=True, compiled=None)
            if solution.status == "optimal":
                return weigh(solution.f, Conditions.of(solution).multipliers, problem.offline)
        greedy = self.greedy("fixed")
        near = self.least_ratio
        if near is None:
            ratio = None
            floor = greedy.run(0)
        else:
            ratio, floor = greedy.least_ratio(max(Fraction(1), near * (1 - CLOSE)))
            ratio, floor = (ratio, floor) if floor else greedy.least_ratio()
        w, *z = greedy.multipliers(floor).tolist() if floor else [[1], *silent]
        f = None if ratio is None else greedy.policy().tolist()
        return Weights(f=f, w=[weight * problem.scale for weight in w], z=z)

    @cached_property
    def least_ratio(self) -> Fraction | None:
        """The least worst ratio that the tails allow, in floats."""
        if self.problem.is_plain:
            return Fraction(1)
        greedy = self.greedy("float")
        ratio, _ = greedy.least_ratio()
        return None if ratio is None else Fraction(ratio) / greedy.unit

    def least_delta(self, gamma: Fraction) -> Value | None:
        problem = self.problem
        if problem.is_plain:
            return Fraction(0)
        given = problem.tariff, problem.term, problem.tails, gamma, problem.max_ratio
        return rent_or_buy.least_delta(*given, exact=problem.allows("exact by default"))

    def least_gamma(self, tail: Tail) -> Fraction | None:
        return least_gamma(self.problem, tail)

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
                "with no term, the program only stands in for the problem; for own constraints, "
                "give a term"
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


def plain_solution(problem: RentOrBuy, dtype: type, method: str = "greedy") -> Solution:
    """Buy at once, or never. Either is as good as hindsight."""
    zero, one = np.array([Fraction(0), Fraction(1)], dtype=dtype).tolist()
    f = np.full(problem.horizon + 1, zero)
    duals = np.full((1 + len(problem.tails), problem.horizon), zero)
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
    day = problem.settled
    lengths = problem.lengths
    f = to_gmp(f).copy()
    f[-1], f[day:-1] = f[day:].sum(), zero_like(f[-1])
    if cap < math.inf:
        buy, saving = lengths.rates(f)
        needed = 1 - (1 - cap * (1 - saving)) / saving  # what may be left for never
        if f[-1] > needed - Fraction(1, 2**60):
            room = (cap * lengths.offline(f)[day] - lengths.costs(f)[day]) / (buy - saving)
            f[day] = (
                max(zero_like(room), min(f[-1], (f[-1] - needed + room) / 2)) if needed else f[-1]
            )
            f[-1] -= f[day]
    return f
