"""OPT as a function of one tail's δ: convex, piecewise linear, and known through its tangents."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..core.convex import Tangent
from ..core.document import Table
from ..core.errors import InputError, SolverError
from ..core.rationals import Value, to_fraction
from ..core.words import table_rows
from ..problems.base import Problem
from ..problems.lp_solutions import exact_solution
from ..problems.rows import OwnRow, with_rows
from ..problems.solver import Solver
from ..problems.solving import least_feasible_delta, solve

Warm = Callable[[float], tuple[float, float] | None]


def warm(problem: Problem, block: str, rows: Sequence[OwnRow] = ()) -> Warm | None:
    """OPT and its slope as a function of what is added to a right-hand side, where one LP suits."""
    if not Solver.of(problem).suits_one_lp:
        return None
    from ..lp.parametric import Parametric

    program = with_rows(problem.program(problem.formulations[-1]), rows)
    return None if program.is_wide else Parametric(program, block).at


def require_same_variables(rows: Sequence[OwnRow], problem: Problem, other: Problem) -> None:
    """A state machine's program has more variables once a tail makes it count what it has paid."""
    if rows and problem.axes[0].size != other.axes[0].size:
        raise InputError(
            "your own constraints are about variables that change with the tails; build the model "
            'with every tail, and use frontier(model, vary="delta1") in CVXPY'
        )


def own_constraints(rows: Sequence[OwnRow], problem: Problem) -> list[Table]:
    lines = table_rows(
        rows, lambda row: (f"own constraint {row.name}", row.text(problem.axes[0])), 8
    )
    return [Table(None, lines)] if rows else []


@dataclass(frozen=True)
class Curve:
    """For `problem` plus a tail (γ, δ). With gains it is turned over, so that it falls too."""

    problem: Problem
    gamma: Fraction
    exact: bool
    rows: Sequence[OwnRow] = ()

    @cached_property
    def low(self) -> Fraction | None:
        """The least feasible δ."""
        least = least_feasible_delta(self.problem, self.gamma, self.rows, exact=self.exact)
        return None if least is None else to_fraction(least, "δ")

    @cached_property
    def _warm(self) -> Warm | None:
        tails = [*self.problem.tails, Solver.of(self.problem).tail(self.gamma, 0)]
        return (
            None
            if self.exact
            else warm(self.problem.with_tails(tails), f"tail{len(tails)}", self.rows)
        )

    def tangent(self, delta: Value) -> Tangent:
        problem = self.problem
        # As a float, the least feasible δ may have been rounded down.
        tail = Solver.of(problem).tail(self.gamma, max(Fraction(delta), self.low or 0))
        found = self._warm(float(tail.delta)) if self._warm else None
        if found:
            return Tangent(delta, *found)
        wider = problem.with_tails([*problem.tails, tail])
        solution = None if self.rows else solve(wider, exact=self.exact)
        if solution is None or solution.status != "optimal":
            solution = exact_solution(wider, wider.formulations[-1], self.rows)
            solution = solution if self.exact else solution.in_floats()
        if solution.status != "optimal":
            raise SolverError(f"no optimum at the feasible δ = {float(delta)}; this is a bug")
        return Tangent(
            delta, problem.sense * solution.opt, problem.sense * solution.shadow_prices[-1]
        )
