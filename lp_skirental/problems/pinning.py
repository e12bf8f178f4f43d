"""Recognising a model's own optimum in a constraint such as  λ <= OPT.

The library has rounded that OPT to a float. Were it read as that float, half of all such models
would be infeasible.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from ..core.errors import SkiRentalError
from ..core.rationals import Value, from_gmp, magnitude
from .base import Problem
from .lp_solutions import exact_solution
from .solution import Solution
from .solver import Solver

_SAME = 1e-14
"""A float is taken for an optimum if it lies within this share of it."""


class Optima:
    """The optimum of a problem, and each exact optimum that its model has returned since."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._returned: list[Fraction] = []

    def remember(self, solution: Solution) -> None:
        if solution.exact:
            self._returned.append(Fraction(solution.value))

    def near(self, value: float) -> Fraction | None:
        """The size of the optimum that this positive float was rounded from, if there is one."""
        for optimum in reversed(self._returned):
            if math.isclose(abs(optimum), value, rel_tol=_SAME):
                return abs(optimum)
        # The float optimum comes first, since it is cheap, and most numbers are far from it.
        if self._rough is None or not math.isclose(magnitude(self._rough), value, rel_tol=1e-9):
            return None
        if self._exact is None or not math.isclose(magnitude(self._exact), value, rel_tol=_SAME):
            return None
        return abs(from_gmp(self._exact))

    @cached_property
    def _rough(self) -> Value | None:
        return self._solved(exact=False) if Solver.of(self._problem).methods else self._exact

    @cached_property
    def _exact(self) -> Value | None:
        return self._solved(exact=True)

    def _solved(self, *, exact: bool) -> Value | None:
        problem = self._problem
        solver = Solver.of(self._problem)
        with suppress(SkiRentalError):
            problem.require("exact")
            if solver.methods:
                return solver.solve(solver.methods[0], exact=exact, compiled=None).value
            return exact_solution(problem, problem.formulations[-1]).value
        return None
