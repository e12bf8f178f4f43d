"""The PuLP adapter, for PuLP 3.3 and 4."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import highspy
import numpy as np
import pulp

from ..errors import SolverError
from .model import HIGHS_OPTIONS, Answer, Model
from .program import Program
from .via_highs import is_infeasible

# PuLP 3 calls the expression's class, where PuLP 4 has a factory.
_expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class PulpModel(Model):
    """`problem` is a `pulp.LpProblem`. Rows added to it with += are read back too."""

    backend = "pulp"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        sense = pulp.LpMaximize if program.maximise else pulp.LpMinimize
        self.problem = pulp.LpProblem("mass" if program.maximise else "ratio", sense)
        self.variables, self._columns = {}, []
        for block in program.columns:
            low = None if block.free else 0
            columns = [self.problem.add_variable(name, low) for name in block.names]
            self.variables[block.name] = columns[0] if block.size is None else columns
            self._columns += columns
        costs = program.costs()
        self.problem.setObjective(self._combine(np.flatnonzero(costs), costs[costs != 0]))

        self.rows = {}
        for rows in program.rows:
            matrix = program.matrix(rows)
            for name, (start, end) in zip(rows.names, pairwise(matrix.indptr), strict=True):
                left = self._combine(matrix.indices[start:end], matrix.data[start:end])
                row = left == rows.rhs if rows.sense == "==" else left <= rows.rhs
                self.rows[name] = self._add(name, row)

    def _combine(self, columns: Any, coefficients: Any) -> Any:
        terms = zip(columns.tolist(), coefficients.tolist(), strict=True)
        return _expression([(self._columns[column], value) for column, value in terms])

    def _add(self, name: str, constraint: Any) -> Any:
        self.problem.addConstraint(constraint, name)
        return self.problem.get_constraint_by_name(name)

    def _run(self) -> None:
        self.problem.solve(pulp.HiGHS(msg=False, **HIGHS_OPTIONS))

    def _answer(self) -> Answer | None:
        # PuLP 3 calls a run that hit a limit "optimal", so we ask HiGHS itself.
        highs = getattr(self.problem, "solverModel", None)
        rows = self.problem.constraints()
        if not isinstance(highs, highspy.Highs) or highs.getNumRow() != len(rows):
            raise SolverError("PuLP has no answer: call model.solve(), or solve with pulp.HiGHS")
        if is_infeasible(highs):
            return None
        duals = _oriented(rows, maximise=self._program.maximise)
        blocks = {b.name: np.array([duals.pop(n) for n in b.names]) for b in self._program.rows}
        own = {name: np.array([dual]) for name, dual in duals.items()}
        f = np.array([variable.varValue for variable in self.f])
        return Answer(float(self.problem.objective.value()), f, blocks | own)


def _oriented(rows: Iterable[Any], *, maximise: bool) -> dict[str, float]:
    """The duals in our convention. When maximising, the two versions disagree on the sign."""
    sign = 1 if maximise and int(pulp.__version__.split(".")[0]) >= 4 else -1
    return {
        row.name or f"row_{number}": row.pi * (-sign if row.sense == pulp.LpConstraintGE else sign)
        for number, row in enumerate(rows, 1)
    }
