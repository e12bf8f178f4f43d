"""The CVXPY adapter."""

import warnings
from collections.abc import Iterator
from itertools import pairwise

import cvxpy
import highspy
import numpy as np
from scipy import sparse

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, quote
from . import highs
from .adapter import Adapter, AddedRow, Changes, Handle, Readout, no_row, require_finite
from .program import Answer, Program

_LINEAR = {
    cvxpy.constraints.Inequality: (-np.inf, 0),
    cvxpy.constraints.Equality: (0, 0),
    cvxpy.constraints.Zero: (0, 0),
    cvxpy.constraints.NonNeg: (0, np.inf),
}
"""The bounds that each kind of constraint puts on its expression."""


class BackendAdapter(Adapter):
    """`problem` is a `cvxpy.Problem`, with one vector constraint for each block of rows."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.variables = {
            block.name: cvxpy.Variable(len(block), name=block.name, nonneg=not block.free)
            for block in program.columns
        }
        self.rows, rhs = {}, program.rhs.astype(float)
        for block, span in zip(program.rows, program.row_spans.values(), strict=True):
            left = self._combine(program.matrix[span.start : span.stop], *block.terms)
            row = left == rhs[span] if block.sense == "==" else left <= rhs[span]
            self.rows[block.name] = row.set_label(block.name)
        self._built, self._parameters = dict(self.rows), list[object]()
        self._ours: Handle = None
        goal = cvxpy.Maximize if program.maximise else cvxpy.Minimize
        self._objective = goal(self._combine(program.costs.astype(float), *program.objective))
        self.problem = cvxpy.Problem(self._objective, [*self.rows.values()])

    def _combine(self, matrix: Handle, *names: str) -> Handle:
        spans = self.program.column_spans
        first, *others = (
            matrix[..., spans[name].start : spans[name].stop] @ self.variables[name]
            for name in names
        )
        return sum(others, first)

    def attach(self, name: str, constraint: Handle) -> Handle:
        if not isinstance(constraint, cvxpy.Constraint):
            raise no_row(name, constraint, "CVXPY")
        if not constraint.is_dcp():
            raise InputError(f"the row {quote(name)} is not convex, so no LP solver can take it")
        if not self._obstacle(name, constraint):
            for row in self._linear(name, constraint):
                require_finite(name, np.array([*row.terms.values()]), row.lower, row.upper)
        # A cvxpy.Problem cannot be changed, so `problem` becomes a new one.
        constraints = [*self.problem.constraints, constraint.set_label(name)]
        self.problem = cvxpy.Problem(self.problem.objective, constraints)
        return constraint

    def run(self) -> None:
        self._solve(self.problem)
        self._parameters, self._ours = self._parameter_values(), self.problem.solution

    def _solve(self, problem: Handle) -> None:
        try:
            with warnings.catch_warnings():  # `read` settles what CVXPY would warn of
                warnings.filterwarnings("ignore", r"\s*The problem is either infeasible")
                data, chain, inverse = problem.get_problem_data(cvxpy.HIGHS)
                problem.unpack_results(_results(data), chain, inverse)
        except (cvxpy.SolverError, cvxpy.DCPError, cvxpy.error.ParameterError, ValueError) as error:
            causes = [*self.changes().others.values(), " ".join(str(error).split())]
            raise SolverError(f"CVXPY has no answer: {'; '.join(causes)}") from None

    def changes(self) -> Changes:
        changes = Changes(integer=self.problem.is_mixed_integer())
        if self.problem.objective is not self._objective:
            changes.others["the objective"] = "the objective was changed"
        present = {row.id for row in self.problem.constraints}
        for name, row in self._built.items():
            if row.id not in present:
                changes.others[name] = f"the rows {name} were removed"
        for name, row in self._added():
            if obstacle := self._obstacle(name, row):
                changes.others[name] = obstacle
            else:
                changes.rows += self._linear(name, row)
        return changes

    def read(self) -> Readout:
        solver = None
        if self.problem.status and self.problem.solution is not self._ours:
            solver = self.problem.solver_stats.solver_name
        elif self.problem.status and self._parameters != self._parameter_values():
            self.run()  # CVXPY does not record the values that it last solved for
        status, changes = self.problem.status, self.changes()
        if status and not changes.others:  # our own solver will then confirm it
            status = status.removesuffix("_inaccurate")
        return self._reading(status, changes)._replace(solver=solver)

    def _reading(self, status: str | None, changes: Changes) -> Readout:
        if status == cvxpy.settings.INFEASIBLE_OR_UNBOUNDED:
            self._solve(aimless := cvxpy.Problem(cvxpy.Minimize(0), self.problem.constraints))
            status = cvxpy.UNBOUNDED if aimless.status == cvxpy.OPTIMAL else aimless.status
        if status == cvxpy.UNBOUNDED:
            raise highs.unbounded()
        if status == cvxpy.INFEASIBLE:
            return Readout(Answer(None), changes)
        if status != cvxpy.OPTIMAL:
            raise SolverError(f"CVXPY has no answer: its status is {status or 'not solved'!r}")
        # Another problem may share our variables and rows, and have left its values on them.
        self.problem.unpack(self.problem.solution)
        x = np.concatenate([variable.value for variable in self.variables.values()])
        if changes.integer:
            return Readout(Answer(float(self.problem.value), x), changes)
        duals = np.concatenate([_dual(row) for row in self._built.values()])
        added, others = [], {}
        for name, row in self._added():
            if name in changes.others:
                others[name] = _dual(row)
            else:
                added += (-_dual(row) if _LINEAR[type(row)][1] else _dual(row)).tolist()
        return Readout(Answer(float(self.problem.value), x, duals), changes, added, others)

    def _parameter_values(self) -> list[object]:
        values = (parameter.value for parameter in self.problem.parameters())
        return [(v.toarray() if sparse.issparse(v) else np.asarray(v)).tolist() for v in values]

    def _added(self) -> Iterator[tuple[str, Handle]]:
        built = {row.id for row in self._built.values()}
        for number, row in enumerate(self.problem.constraints, 1):
            if row.id not in built:
                yield row.label or f"row_{number}", row

    def _obstacle(self, name: str, row: Handle) -> str | None:
        ours = {variable.id for variable in self.variables.values()}
        for variable in row.variables():
            if variable.id not in ours:
                whole = variable.attributes["integer"] or variable.attributes["boolean"]
                noun = "integer variable" if whole else "variable"
                return f"the row {name} has your own {noun} {variable}"
        if type(row) not in _LINEAR or not row.expr.is_affine():
            return f"the row {name} is not linear"
        if any(parameter.value is None for parameter in row.parameters()):
            return f"the row {name} has a parameter without a value"
        return None

    def _linear(self, name: str, row: Handle) -> Iterator[AddedRow]:
        """An affine expression is its value and its gradient at 0."""
        saved = [(variable, variable.value) for variable in self.variables.values()]
        try:
            for variable, _ in saved:
                variable.save_value(np.zeros(variable.shape))
            constants, gradient = np.ravel(row.expr.value, order="F"), row.expr.grad
        finally:
            for variable, value in saved:
                variable.save_value(value)
        blocks = [
            sparse.csr_array(
                gradient[v] * np.ones((1, 1)) if np.isscalar(gradient[v]) else gradient[v]
            )
            if v in gradient
            else sparse.csr_array((v.size, len(constants)))
            for v, _ in saved
        ]
        matrix, (lower, upper) = sparse.vstack(blocks).T.tocsr(), _LINEAR[type(row)]
        for constant, (start, end) in zip(constants.tolist(), pairwise(matrix.indptr), strict=True):
            terms = zip(
                matrix.indices[start:end].tolist(), matrix.data[start:end].tolist(), strict=True
            )
            yield AddedRow(name, dict(terms), lower - constant, upper - constant)


def _dual(row: Handle) -> Array:
    """CVXPY's sign convention is ours."""
    parts = row.dual_value if isinstance(row.dual_value, list) else [row.dual_value]
    return np.concatenate([np.ravel(np.zeros(row.size) if p is None else p, "F") for p in parts])


def _results(data: Handle) -> dict[str, Handle]:
    """Run the program that CVXPY compiled. Its own call gives Ctrl-C no solver to stop."""
    width, rhs, whole = len(data["c"]), data["b"], data["bool_vars_idx"] + data["int_vars_idx"]
    lower, upper = (
        np.full(width, none) if data[key] is None else data[key].copy()
        for key, none in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    for bounds in (lower, upper):
        bounds[data["bool_vars_idx"]] = bounds[data["bool_vars_idx"]].clip(0, 1)
    least = np.where(np.arange(len(rhs)) < data["dims"].zero, rhs, -np.inf)
    solver = highs.load(highs.Floats(data["A"], data["c"], lower, upper, least, rhs))
    for j in whole:
        solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    highs.run(solver)
    status = solver.getModelStatus().name
    return {
        "model_status": status,
        "solution": solver.getSolution(),
        "info": solver.getInfo(),
        "run_time": solver.getRunTime(),
        "dual_ray": solver.getDualRay() if status == "kInfeasible" else None,
    }
