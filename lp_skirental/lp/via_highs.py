"""The highspy adapter."""

from collections.abc import Mapping
from functools import cached_property

import highspy
import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array, quote
from . import highs
from .adapter import Adapter, Changes, Handle, Readout, RightSide, no_row, require_finite
from .libraries import with_highs
from .program import Answer, Program
from .snapshot import Snapshot


class BackendAdapter(Adapter):
    """`problem` is a `highspy.Highs`, and `rows` holds row numbers."""

    def __init__(self, program: Program, sides: Mapping[str, RightSide]) -> None:
        super().__init__(program, sides)
        self.problem = highs.load(
            highs.Floats.of(program),
            names=(program.column_names, program.row_names),
            maximise=program.maximise,
        )
        self.rows = dict(program.row_spans)

    @cached_property
    def variables(self) -> dict[str, Handle]:  # type: ignore[override]
        columns = self.problem.getVariables()
        spans = self.program.column_spans.values()
        return {
            block.name: columns[span[0]] if block.size is None else columns[span.start : span.stop]
            for block, span in zip(self.program.columns, spans, strict=True)
        }

    def attach(self, name: str, constraints: list[Handle]) -> range:
        parts = [
            p for one in constraints for p in (one.flat if isinstance(one, np.ndarray) else [one])
        ]
        for part in parts:
            if getattr(part, "bounds", None) is None:
                raise no_row(name, part, "highspy")
        rows = [(*part.bounds, *part.unique_elements()) for part in parts]
        for lower, upper, columns, values in rows:
            require_finite(name, values, lower, upper)
            if (columns >= self.problem.getNumCol()).any():
                raise no_row(name, "a constraint of another model", "this one")
            tiny = values[(values != 0) & (abs(values) <= 1e-12)]
            if len(tiny):
                raise InputError(
                    f"the constraint {quote(name)} has the coefficient {tiny[0]:g}, which HiGHS "
                    "would drop; scale the constraint up, or use the backend cvxpy or pulp"
                )
        first = self.problem.getNumRow()
        for i, (lower, upper, columns, values) in enumerate(rows, first):
            columns, values = columns[values != 0], values[values != 0]
            status = self.problem.addRow(lower, upper, len(columns), columns, values)
            highs.require_ok(status, f"take the constraint {quote(name)}")
            self.problem.passRowName(i, name)
        return range(first, first + len(rows))

    def start_from(self, slack: Array) -> None:
        highs.set_basis(self.problem, np.ones(self.problem.getNumCol(), dtype=bool), slack)

    def run(self, solver: Handle = None) -> None:
        if solver is None:
            return highs.run(self.problem)
        before = self.problem.getOptionValue("solver")[1]
        if self.problem.setOptionValue("solver", str(solver)) != highspy.HighsStatus.kOk:
            raise InputError(f"HiGHS has no solver {quote(solver)}; it has simplex, ipm and pdlp")
        try:
            return highs.run(self.problem)
        finally:
            self.problem.setOptionValue("solver", before)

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
        lp, floats = with_highs.held(self.problem)
        integers = [lp.variables[j].name for j in with_highs.integers(self.problem)]
        snapshot = Snapshot(self.program, lp, floats, integers, self.known)
        if self.problem.getHessianNumNz():
            snapshot.changes.note_own_objective()
        return snapshot
