"""The CVXPY adapter."""

from typing import Any

import cvxpy
import numpy as np

from ..errors import SolverError
from .model import HIGHS_OPTIONS, Answer, Model
from .program import Program


class CvxpyModel(Model):
    """`problem` is a `cvxpy.Problem`, with one vector constraint for each block of rows."""

    backend = "cvxpy"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.variables = {
            block.name: cvxpy.Variable(len(block), name=block.name, nonneg=not block.free)
            for block in program.columns
        }
        self.rows = {}
        for block in program.rows:
            left = self._combine(block.terms)
            row = left == block.rhs if block.sense == "==" else left <= block.rhs
            self.rows[block.name] = row.set_label(block.name)
        goal = cvxpy.Maximize if program.maximise else cvxpy.Minimize
        self.problem = cvxpy.Problem(goal(self._combine(program.objective)), [*self.rows.values()])

    def _combine(self, terms: Any) -> Any:
        first, *others = (matrix @ self.variables[name] for name, matrix in terms.items())
        return sum(others, first)

    def _add(self, name: str, constraint: Any) -> Any:
        # A cvxpy.Problem cannot be changed, so `problem` becomes a new one.
        constraints = [*self.problem.constraints, constraint.set_label(name)]
        self.problem = cvxpy.Problem(self.problem.objective, constraints)
        return constraint

    def _run(self) -> None:
        try:
            self.problem.solve(solver=cvxpy.HIGHS, warm_start=False, **HIGHS_OPTIONS)
        except (cvxpy.SolverError, ValueError) as error:  # the latter on an unknown status
            raise SolverError(f"CVXPY has no answer: {' '.join(str(error).split())}") from None

    def _answer(self) -> Answer | None:
        status = self.problem.status
        if status in (cvxpy.INFEASIBLE, cvxpy.settings.INFEASIBLE_OR_UNBOUNDED):  # ours are bounded
            return None
        if status != cvxpy.OPTIMAL:
            raise SolverError(f"CVXPY has no answer: its status is {status or 'not solved'!r}")
        # CVXPY's sign convention is ours.
        duals = {name: np.atleast_1d(row.dual_value) for name, row in self.rows.items()}
        return Answer(float(self.problem.value), np.array(self.f.value), duals)
