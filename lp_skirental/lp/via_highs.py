"""The highspy adapter."""

from functools import cached_property

import highspy
import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array, quote
from . import highs
from .adapter import Adapter, Changes, Handle, Readout, no_row, require_finite
from .program import Answer, Program
from .snapshot import Snapshot


class BackendAdapter(Adapter):
    """`problem` is a `highspy.Highs`, and `rows` holds row numbers."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.problem = highs.load(highs.Floats.of(program), named_after=program)
        self.rows = dict(program.row_spans)

    @cached_property
    def variables(self) -> dict[str, Handle]:  # type: ignore[override]
        columns, spans = self.problem.getVariables(), self.program.column_spans.values()
        return {
            block.name: columns[span[0]] if block.size is None else columns[span.start : span.stop]
            for block, span in zip(self.program.columns, spans, strict=True)
        }

    def attach(self, name: str, constraint: Handle) -> range:
        parts = list(constraint.flat) if isinstance(constraint, np.ndarray) else [constraint]
        if any(getattr(part, "bounds", None) is None for part in parts):
            raise no_row(name, constraint, "highspy")
        rows = [(*part.bounds, *part.unique_elements()) for part in parts]
        for lower, upper, columns, values in rows:
            require_finite(name, values, lower, upper)
            if (columns >= self.problem.getNumCol()).any():
                raise no_row(name, "a row of another model", "this one")
            if len(tiny := values[(values != 0) & (abs(values) <= 1e-12)]):
                raise InputError(
                    f"the row {quote(name)} has the coefficient {tiny[0]:g}, which HiGHS would "
                    "drop; scale the row up, or use the backend cvxpy or pulp"
                )
        first = self.problem.getNumRow()
        for i, (lower, upper, columns, values) in enumerate(rows, first):
            columns, values = columns[values != 0], values[values != 0]
            status = self.problem.addRow(lower, upper, len(columns), columns, values)
            highs.require_ok(status, f"take the row {quote(name)}")
            self.problem.passRowName(i, name)
        return range(first, first + len(rows))

    def start_from(self, slack: Array) -> None:
        highs.set_basis(self.problem, np.ones(self.problem.getNumCol(), dtype=bool), slack)

    def run(self) -> None:
        highs.run(self.problem)

    def changes(self) -> Changes:
        return self._snapshot().changes

    def read(self) -> Readout:
        if highs.is_infeasible(self.problem):
            return Readout(Answer(None), self.changes())
        info = self.problem.getInfo()
        solution = highs.get_solution(self.problem)
        reading = self._snapshot().reading(
            info.objective_function_value, *solution, info.simplex_iteration_count
        )
        return reading._replace(solver=None if self.problem.getBasis().valid else "HiGHS")

    def _snapshot(self) -> Snapshot:
        lp, continuous = self.problem.getLp(), highspy.HighsVarType.kContinuous
        columns = (lp.col_names_ + [""] * lp.num_col_)[: lp.num_col_]
        rows = (lp.row_names_ + [""] * lp.num_row_)[: lp.num_row_]
        kinds = enumerate(lp.integrality_)
        integers = [columns[j] or f"variable {j + 1}" for j, kind in kinds if kind != continuous]
        snapshot = Snapshot(
            self.program, highs.Floats.held_by(self.problem), columns, rows, integers
        )
        if lp.offset_ or self.problem.getHessianNumNz():
            snapshot.changes.others["the objective"] = "the objective was changed"
        return snapshot
