"""The CVXPY adapter."""

from collections.abc import Iterator, Mapping

import cvxpy
import numpy as np
from cvxpy.atoms.affine.wraps import Wrap
from scipy import sparse

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, quote, to_float
from . import highs
from .adapter import Adapter, AddedRow, Changes, Handle, Readout, RightSide, no_row, require_finite
from .general import GeneralLP
from .libraries import Library, with_cvxpy
from .libraries.cvxpy_reading import SIDES, linear_rows
from .libraries.cvxpy_trees import NotLinear, TreeReader
from .libraries.numbers import NumberReader
from .program import Answer, Program, Rows
from .rounding import centre


class _Shown(Wrap):  # type: ignore[misc]
    """An expression that prints as a symbol, though its variable keeps a name that can be typed."""

    def __init__(self, expression: Handle, symbol: str) -> None:
        self.symbol = symbol
        super().__init__(expression)

    def get_data(self) -> list[str]:
        return [self.symbol]

    def name(self) -> str:
        return self.symbol


class BackendAdapter(Adapter):
    """`problem` is a `cvxpy.Problem`, with one vector constraint for each block of rows."""

    def __init__(self, program: Program, sides: Mapping[str, RightSide]) -> None:
        super().__init__(program, sides)
        self.variables = {
            block.name: cvxpy.Variable(len(block), name=block.name, nonneg=not block.free)
            for block in program.columns
        }
        self._symbols = {block.name: block.symbol for block in program.columns if block.symbol}
        self._parameters = list[object]()
        self._matrices: dict[tuple[str, str], tuple[str, Handle]] = {}
        self._sides = sides
        self._ours: Handle = None
        rights = {}
        for name, (block, symbol, value) in sides.items():
            self.parameters[name] = cvxpy.Parameter(name=name, value=value)
            rights[block] = _Shown(self.parameters[name], symbol)
        self.rows = {
            b.name: self._row(b, rights.get(b.name)).set_label(b.name) for b in program.rows
        }
        self._built = dict(self.rows)
        costs = program.costs.astype(float)
        terms = [self._term(costs, name, "cost") for name in program.objective]
        self._objective = (cvxpy.Maximize if program.maximise else cvxpy.Minimize)(
            sum(terms[1:], terms[0])
        )
        self.problem = cvxpy.Problem(self._objective, list(self.rows.values()))

    def _term(self, matrix: Handle, column: str, name: str) -> Handle:
        """The matrix's part for these variables, times them."""
        span, variable = self.program.column_spans[column], self.variables[column]
        part = matrix[..., span.start : span.stop]
        symbol = self._symbols.get(column)
        shown = _Shown(variable, symbol) if symbol else variable
        if part.ndim == 2 and part.shape[0] == 1:
            part = part.toarray()[0]
        if part.ndim == 1 and (part == 1).all():
            return shown if symbol else cvxpy.Constant(part, name="ones") @ shown
        return cvxpy.Constant(part, name=name) @ shown

    def _row(self, block: Rows, right: Handle | None) -> Handle:
        span = self.program.row_spans[block.name]
        matrix = self.program.matrix[span.start : span.stop]
        rhs = self.program.rhs[span].astype(float)
        level = next((name for name in block.terms if name in self._symbols), None)
        if level is None:
            left = self._left(block, matrix)
            right = _constant(rhs, f"{block.name}_rhs") if right is None else right
            return left == right if block.sense == "==" else left <= right
        # The level stands alone on one side: above the rest in a minimum, and below in a maximum.
        sign = -1 if self.program.maximise else 1
        left = self._left(block, sign * matrix)
        if rhs.any():
            left += _constant(-sign * rhs, "offset")
        right = _Shown(self.variables[level], self._symbols[level])
        return left >= right if self.program.maximise else left <= right

    def _left(self, block: Rows, matrix: Handle) -> Handle:
        columns = [name for name in block.terms if name not in self._symbols]
        stem, is_alone = block.stem or block.name, columns == [self.program.columns[0].name]
        terms = []
        for column in columns:
            name = block.symbol or (stem if is_alone else f"{stem}_{column}")
            span = self.program.column_spans[column]
            self._matrices[column, block.name] = name, matrix[:, span.start : span.stop]
            terms.append(self._term(matrix, column, name))
        return sum(terms[1:], terms[0])

    def written_dual(self, dual: GeneralLP, library: Library) -> Handle:
        """A parameter is kept only if it stands nowhere but on the right of its own block."""
        users = [self.problem.objective, *(row for _, row in self._added())]
        shared = {parameter.id for part in users for parameter in part.parameters()}
        costs = {
            block: _Shown(self.parameters[name], symbol)
            for name, (block, symbol, _) in self._sides.items()
            if self.parameters[name].id not in shared
        }
        return with_cvxpy.write(dual, with_cvxpy.Primal(self._matrices, costs))

    def attach(self, name: str, constraints: list[Handle]) -> list[Handle]:
        for one in constraints:
            if not isinstance(one, cvxpy.Constraint):
                raise no_row(name, one, "CVXPY")
            if not one.is_dcp():
                raise InputError(
                    f"the constraint {quote(name)} is not convex, so no LP solver can take it"
                )
            for row in self._linear(name, one) or ():
                numbers = [to_float(centre(a)) for a in (row.lower, row.upper, *row.terms.values())]
                require_finite(name, np.array(numbers[2:]), *numbers[:2])
        # A cvxpy.Problem cannot be changed, so `problem` becomes a new one.
        rows = [*self.problem.constraints, *(one.set_label(name) for one in constraints)]
        self.problem = cvxpy.Problem(self.problem.objective, rows)
        return constraints

    def run(self, solver: Handle = None) -> None:
        self._solve(self.problem, solver)
        self._parameters = self._parameter_values()
        self._ours = None if solver else self.problem.solution

    def _solve(self, problem: Handle, solver: Handle = None) -> None:
        try:
            if solver:
                problem.solve(solver=solver)
            else:
                with_cvxpy.run(problem)
        except (cvxpy.SolverError, cvxpy.DCPError, cvxpy.error.ParameterError, ValueError) as error:
            causes = [*self.changes().others.values(), " ".join(str(error).split())]
            raise SolverError(f"CVXPY has no answer: {'; '.join(causes)}") from None

    def changes(self) -> Changes:
        changes = Changes(integer=self.problem.is_mixed_integer())
        if self.problem.objective is not self._objective:
            changes.note_own_objective()
        present = {row.id for row in self.problem.constraints}
        for name, row in self._built.items():
            if row.id not in present:
                changes.others[name] = f"the constraints {name} were removed"
        for name, row in self._added():
            linear = self._linear(name, row)
            if linear is None:
                changes.others[name] = (
                    self._obstacle(name, row) or f"the constraint {name} is not linear"
                )
            else:
                changes.rows += linear
        changes.rows = [row for row in changes.rows if row.name not in changes.others]
        return changes

    def read(self) -> Readout:
        solver = None
        if self.problem.status and self.problem.solution is not self._ours:
            solver = self.problem.solver_stats.solver_name
        elif self.problem.status and self._parameters != self._parameter_values():
            self.run()  # CVXPY does not record the values that it last solved for
        status = self.problem.status
        changes = self.changes()
        if status and not changes.others:  # our own solver will then confirm it
            status = status.removesuffix("_inaccurate")
        return self._reading(status, changes)._replace(solver=solver)

    def _reading(self, status: str | None, changes: Changes) -> Readout:
        if status == cvxpy.settings.INFEASIBLE_OR_UNBOUNDED:
            aimless = cvxpy.Problem(cvxpy.Minimize(0), self.problem.constraints)
            self._solve(aimless)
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
        added = []
        others: dict[str, Array] = {}
        for name, row in self._added():
            if name in changes.others:
                others[name] = np.append(others.get(name, []), _dual(row))
            else:
                added += (-_dual(row) if SIDES[type(row)][1] else _dual(row)).tolist()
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
                return f"the constraint {name} has your own {noun} {variable}"
        if type(row) not in SIDES or not row.expr.is_affine():
            return f"the constraint {name} is not linear"
        if any(parameter.value is None for parameter in row.parameters()):
            return f"the constraint {name} has a parameter without a value"
        return None

    def _linear(self, name: str, constraint: Handle) -> list[AddedRow] | None:
        """None unless it is linear in the program's own variables."""
        if self._obstacle(name, constraint):
            return None
        trees = TreeReader(NumberReader(self.known))
        columns: list[int] = []
        for variable in constraint.variables():
            trees.declare(variable)
            columns += self.program.column_spans[variable.name()]
        try:
            rows = linear_rows(constraint, trees, may_turn=False)
        except NotLinear:
            return None
        if trees.pending:
            return None
        rounded = tuple(trees.numbers.rounded.items())
        return [
            AddedRow(name, {columns[j]: a for j, a in terms.items()}, lower, upper, rounded)
            for _, lower, upper, terms, _ in rows
        ]


def _constant(values: Array, name: str) -> Handle:
    """If its entries are all equal, it prints as that number."""
    return cvxpy.Constant(values, name=name if np.ptp(values) else f"{values[0]:g}")


def _dual(row: Handle) -> Array:
    """CVXPY's sign convention is ours."""
    parts = row.dual_value if isinstance(row.dual_value, list) else [row.dual_value]
    return np.concatenate([np.ravel(np.zeros(row.size) if p is None else p, "F") for p in parts])
