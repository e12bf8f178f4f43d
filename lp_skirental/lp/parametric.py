"""One program, solved again and again as one right side moves. HiGHS keeps its basis."""

import numpy as np

from . import highs
from .program import Program


class Parametric:
    """The right sides of one block of rows are the program's, plus a shift."""

    def __init__(self, program: Program, block: str) -> None:
        floats = highs.Floats.of(program)
        self.rows = np.array(program.row_spans.get(block, ()), dtype=np.int32)
        self.rhs = floats.row_upper[self.rows]
        self.solver = highs.load(floats)

    def at(self, shift: float) -> tuple[float, float] | None:
        """The objective, negated if it is maximised, and its slope. None without an optimum."""
        lower = np.full(len(self.rows), -np.inf)
        status = self.solver.changeRowsBounds(len(self.rows), self.rows, lower, self.rhs + shift)
        highs.require_ok(status, "move a bound")
        highs.run(self.solver)
        if not highs.is_optimal(self.solver):
            return None
        duals = highs.get_solution(self.solver)[1]
        return self.solver.getObjectiveValue(), -float(duals[self.rows].sum())
