"""The paper's greedy, as the solver of an instance or of its LP(λ′)."""

from dataclasses import dataclass
from fractions import Fraction

from ...core.errors import InputError
from ...core.tails import Tail
from ...greedy import search
from ...greedy.cover import deficient_cover
from ...greedy.days import Rental
from ..base import Problem, Solver, Way
from ..solution import Solution
from ..weights import Weights, weigh
from .proof import by_directed_rounding, by_farkas


@dataclass(frozen=True)
class Greedy(Solver):
    methods = ("greedy", "bisection")
    ways = (
        Way("greedy, compiled", "solve", "greedy", compiled=True),
        Way("bisection", "solve", "bisection"),
        Way("greedy, exact", "verify exact", "greedy", exact=True),
    )

    problem: Problem
    rental: Rental
    level: Fraction | None = None

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        if exact and method == "bisection":
            raise InputError("bisection works in floats; for an exact answer, use another method")
        if self.level is not None:
            found = search.most_mass(self.rental, self.level, exact=exact, compiled=compiled)
        elif deficient_cover(self.rental) is None:
            found = search.least_ratio(self.rental, method=method, exact=exact, compiled=compiled)
        else:
            return Solution(instance=self.problem, method=method, status="infeasible")
        solution = Solution(
            instance=self.problem,
            method=method,
            status="optimal",
            opt=found.value,
            f=found.f,
            ratio_duals=found.y,
            tail_duals=found.z,
            other_duals={} if found.price is None else {"total": -found.price},
            binding=found.binding,
            steps=found.steps,
        )
        return self.problem.adopt(solution)

    def prove(self, *, exact: bool) -> Weights:
        if self.level is None and (cover := deficient_cover(self.rental)):
            return by_farkas(self.rental, cover)
        if not exact and self.rental.n > 1:
            return by_directed_rounding(self.rental, self.level)
        self.problem.require("exact")
        solution = self.solve("greedy", exact=True, compiled=None)
        return weigh(solution.f, solution.multipliers, self.problem.offline)

    def least_delta(self, gamma: Fraction) -> Fraction | None:
        """Raise δ until the cheapest cover costs 1, and repeat until no cover costs less."""
        (n, tails), low = self.rental, Fraction(0)
        while cover := deficient_cover(Rental(n, (*tails, Tail(gamma, low)))):
            fixed = [tails[part.tail].delta for part in cover if part.tail < len(tails)]
            if len(fixed) == len(cover):
                return None
            low = Fraction(1 - sum(fixed), len(cover) - len(fixed))
        return low
