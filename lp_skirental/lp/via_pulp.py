"""The PuLP adapter, for PuLP 3.3 and 4."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import highspy
import numpy as np
import pulp

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, quote
from . import highs
from .adapter import (
    Adapter,
    Changes,
    Handle,
    Readout,
    RightSide,
    no_row,
    require_finite,
    require_same_value,
)
from .libraries import with_pulp
from .libraries.with_pulp import Interruptible, expression
from .program import Answer, Program
from .snapshot import Snapshot


class BackendAdapter(Adapter):
    """`problem` is a `pulp.LpProblem`. Rows added to it with += are read back too."""

    def __init__(self, program: Program, sides: Mapping[str, RightSide]) -> None:
        super().__init__(program, sides)
        sense = pulp.LpMaximize if program.maximise else pulp.LpMinimize
        self.problem = pulp.LpProblem("program", sense)
        self.variables, self._columns, self._ours = {}, [], None
        self._lists: dict[str, str] = {}
        """For each row that was added in a list, the name of that list."""
        for block in program.columns:
            low = None if block.free else 0
            columns = [self.problem.add_variable(name, low) for name in block.names]
            self.variables[block.name] = columns[0] if block.size is None else columns
            self._columns += columns
        costs = program.costs.astype(float)
        self.problem.setObjective(self._combine(np.flatnonzero(costs), costs[costs != 0]))

        self.rows, matrix = {}, program.matrix
        rights = zip(program.rhs.astype(float).tolist(), program.is_equation, strict=True)
        places = pairwise(matrix.indptr)
        for name, (start, end), (rhs, equal) in zip(program.row_names, places, rights, strict=True):
            left = self._combine(matrix.indices[start:end], matrix.data[start:end])
            self.rows[name] = self._append(name, left == rhs if equal else left <= rhs)

    def _combine(self, columns: Array, coefficients: Array) -> Handle:
        terms = zip(columns.tolist(), coefficients.tolist(), strict=True)
        return expression([(self._columns[column], value) for column, value in terms])

    def _append(self, name: str, constraint: Handle) -> Handle:
        self.problem.addConstraint(constraint, name)
        return self.problem.get_constraint_by_name(name)

    def attach(self, name: str, constraints: list[Handle]) -> list[Handle]:
        for one in constraints:
            if getattr(one, "sense", None) is None or not hasattr(one, "items"):
                raise no_row(name, one, "PuLP")
            values = np.array([value for _, value in one.items()], dtype=float)
            require_finite(name, values, -float(one.constant), -float(one.constant))
        names = (
            [f"{name}_{k}" for k in range(1, len(constraints) + 1)] if constraints[1:] else [name]
        )
        taken = set(names) & {row.name for row in self.problem.constraints()}
        if taken:
            raise InputError(f"the constraint name {quote(min(taken))} is taken; choose another")
        self._lists |= dict.fromkeys(names, name)
        try:
            return list(map(self._append, names, constraints))
        except (pulp.PulpError, TypeError, ValueError) as error:
            raise InputError(f"PuLP cannot take the constraint {quote(name)}: {error}") from None

    def run(self, solver: Handle = None) -> None:
        try:
            named = pulp.getSolver(solver, msg=False) if isinstance(solver, str) else solver
            self.problem.solve(named or Interruptible(msg=False, **highs.OPTIONS))
            self._ours = None if named else self.problem.solverModel
        except (pulp.PulpError, pulp.PulpSolverError, IndexError, KeyError) as error:
            raise SolverError(f"PuLP has no answer: {' '.join(str(error).split())}") from None

    def changes(self) -> Changes:
        return self._snapshot().changes

    def read(self) -> Readout:
        # PuLP 3 calls a run that hit a limit "optimal", and the two versions differ on the sign
        # of a dual, so we ask HiGHS itself.
        solver = getattr(self.problem, "solverModel", None)
        snapshot = self._snapshot()
        if not isinstance(solver, highspy.Highs) or not _is_current(solver, snapshot):
            if isinstance(getattr(self.problem, "solver", None), pulp.HiGHS):
                raise SolverError("PuLP has no answer: the model has changed since it was solved")
            return self._from_another_solver(snapshot)
        if highs.is_infeasible(solver):
            return Readout(Answer(None), snapshot.changes)
        x, duals = highs.get_solution(solver)
        value = self.problem.sense * float(snapshot.floats.cost @ x)
        reading = snapshot.reading(value + self.problem.objective.constant, x, duals, None)
        return reading._replace(solver=None if solver is self._ours else "HiGHS")

    def _from_another_solver(self, snapshot: Snapshot) -> Readout:
        """PuLP 4 keeps no status, and neither version knows whether the model has changed since.
        So HiGHS goes on from the values that were left, and must end at the same objective."""
        values = [variable.varValue for variable in self.problem.variables()]
        if getattr(self.problem, "status", None) != -1 and set(values) == {None}:
            raise SolverError("PuLP has no answer: the model has not been solved")
        x = np.array([value or 0 for value in values], dtype=float)
        solver = highs.load(snapshot.floats)
        for j, variable in enumerate(self.problem.variables()):
            if variable.cat != pulp.LpContinuous:
                solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
        highs.run(solver, start=x)
        name = getattr(self.problem.solver, "name", "PuLP's solver")
        if highs.is_infeasible(solver):
            return Readout(Answer(None), snapshot.changes, solver=name)
        vertex, duals = highs.get_solution(solver)
        require_same_value(name, *(float(snapshot.floats.cost @ point) for point in (x, vertex)))
        value = self.problem.sense * float(snapshot.floats.cost @ vertex)
        reading = snapshot.reading(value + self.problem.objective.constant, vertex, duals, None)
        return reading._replace(solver=name)

    def _snapshot(self) -> Snapshot:
        lp, floats = with_pulp.held(self.problem)
        rows = [row._replace(name=self._lists.get(row.name, row.name)) for row in lp.rows]
        integers = with_pulp.integers(self.problem)
        return Snapshot(self.program, replace(lp, rows=rows), floats, integers, self.known)


def _is_current(solver: highspy.Highs, snapshot: Snapshot) -> bool:
    """Whether HiGHS last solved the model as it stands, but for coefficients that it drops."""
    solved = highs.Floats.held_by(solver)
    now = snapshot.floats
    integer = highspy.HighsVarType.kInteger in solver.getLp().integrality_
    return (
        solved.matrix.shape == now.matrix.shape
        and integer == snapshot.changes.integer
        and abs(solved.matrix - now.matrix).max() <= 1e-9
        and all(
            (a.clip(-1e20, 1e20) == b.clip(-1e20, 1e20)).all()
            for a, b in zip(solved[1:], now[1:], strict=True)
        )
    )
