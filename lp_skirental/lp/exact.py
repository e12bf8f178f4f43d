"""The exact optimum of any program.

HiGHS's optimal basis is nearly always exactly optimal, so we solve it in rationals and check both
sides. Where that fails we magnify what is wrong and ask HiGHS again: the iterative refinement of
Gleixner, Steffy and Wolter (2016). Exact pivots are the last resort, and always end.
"""

from contextlib import suppress
from fractions import Fraction
from operator import mul

import highspy
import numpy as np
from gmpy2 import mpq

from ..core.errors import SolverError
from ..core.rationals import Array
from . import highs
from .linear import dot
from .program import Answer, Program
from .simplex import Standard, Vector, Vertex, pivot_to_optimum

_ROUNDS = 7
_MOST_ZOOM = 2.0**200
_FAR = 1e9  # magnified past this, a bound or a cost is out of play
_FINE, _VIOLATED = 1e-26, 1e-12


def steps_of_an_lp(variables: int) -> float:
    """What a budget is charged for solving an LP exactly: a fit to our own, sparse, programs."""
    return 3000 + 60 * variables + variables**2 / 100


def solve_exactly(program: Program, *, start: Array | None = None) -> Answer:
    """The optimum, or a ray that proves infeasibility. `start` is a float optimum, if known."""
    solver = _run(program, start)
    if not highs.is_optimal(solver):
        elastic = program.elastic()
        least = solve_from_basis(elastic, _basis(elastic, _run(elastic, None)))
        if least.value:
            return Answer(None, None, least.duals)
    return solve_from_basis(program, _basis(program, solver))


def solve_closely(program: Program, *, start: Array | None = None) -> Answer:
    """A verdict in rationals, at the least cost: they are exact only where they must be."""
    answer = solve_finely(program, start=start)
    if answer is not None:
        return answer
    least = solve_finely(program.elastic())
    if least is not None and least.value is not None and least.value > _VIOLATED:
        return Answer(None)
    return solve_exactly(program)


def solve_finely(program: Program, *, start: Array | None = None) -> Answer | None:
    """Rationals that are within 1e-26 of meeting every condition of an optimum, or None.

    They stay short, where those of the exact optimum can have millions of digits.
    """
    solver = _run(program, start)
    if not highs.is_optimal(solver):
        return None
    form = Standard(program)
    values, duals = highs.get_solution(solver)
    x = list(map(mpq, values.tolist()))
    y = [-mpq(dual) / unit for dual, unit in zip(duals.tolist(), form.unit, strict=True)]
    basis = _basis(program, solver)
    for _ in range(_ROUNDS):
        step = _Refinement(
            program, form, basis, form.with_slacks(x, form.rhs), form.reduced(y, form.cost)
        )
        if step.error <= _FINE:
            return _answer(program, form, Vertex(x, y))
        if not step.solve():
            break
        x, y, basis = *step.corrected(x, y), step.basis
    return None


def _run(program: Program, start: Array | None) -> highspy.Highs:
    solver = highs.load(highs.Floats.of(program))
    highs.run(solver, start=start)
    return solver


def _basis(program: Program, solver: highspy.Highs) -> set[int]:
    basic = highs.get_basis(solver)
    width = len(program.costs)
    height = len(program.rhs)
    if basic is None or basic.sum() != height:
        return set(range(width, width + height))
    return set(np.flatnonzero(basic).tolist())


def solve_from_basis(program: Program, basis: set[int]) -> Answer:
    """Its members number the columns, and then the rows' slacks."""
    form = Standard(program)
    regular = form.slack_basis
    # A basis can be singular by less than floats can see, and its solution too large for them.
    with suppress(ZeroDivisionError, OverflowError):
        for _ in range(_ROUNDS):
            x = form.basic_columns(basis, form.rhs)
            y = form.multipliers(basis, form.cost)
            if form.is_optimal(x, y):
                return _answer(program, form, Vertex(x, y))
            x = form.with_slacks(x, form.rhs)
            reduced = form.reduced(y, form.cost)
            regular = basis
            step = _Refinement(program, form, basis, x, reduced)
            if not step.solve() or step.basis == basis:
                break
            basis = step.basis
    return _answer(program, form, pivot_to_optimum(form, regular))


def _answer(program: Program, form: Standard, vertex: Vertex) -> Answer:
    duals = -np.array(list(map(mul, vertex.y, form.unit)), dtype=object)
    if vertex.x is None:
        return Answer(None, None, duals)
    x = vertex.x[: form.width]
    value = dot({j: c for j, c in enumerate(form.cost) if c and x[j]}, x)
    return Answer(-value if program.maximise else value, np.array(x, dtype=object), duals)


class _Refinement:
    """The program seen from a point and its reduced costs, with their errors magnified to 1."""

    def __init__(
        self, program: Program, form: Standard, basis: set[int], x: Vector, reduced: Vector
    ) -> None:
        self.program, self.form, self.basis = program, form, basis
        units = [1] * form.width + form.unit
        self.x = np.array([float(v / unit) for v, unit in zip(x, units, strict=True)])
        self.reduced = np.array([float(d * unit) for d, unit in zip(reduced, units, strict=True)])
        basic = sorted(basis)
        wrong_x = [*form.out_of_bounds(x), *(set(range(len(x))) - basis)]
        primal = np.abs(self.x[wrong_x]).max(initial=0)
        dual = np.abs(self.reduced[[*form.improving(reduced), *basic]]).max(initial=0)
        self.error = max(primal, dual)
        # A side without error is magnified as the other is: more would only hide its bounds.
        self.zoom_x, self.zoom_y = (_zoom(side or self.error) for side in (primal, dual))

    def solve(self) -> bool:
        """Solve for the correction, from our basis. Whether HiGHS found its optimum.

        Magnifying hides far bounds and high costs. If the step needs them, we magnify one side.
        """
        x, y = self.zoom_x, self.zoom_y
        return any(self._solve(*zooms) for zooms in dict.fromkeys([(x, y), (x, 1.0), (1.0, y)]))

    def _solve(self, zoom_x: float, zoom_y: float) -> bool:
        from scipy import sparse

        form, height = self.form, self.form.height
        self.zoom_x, self.zoom_y = zoom_x, zoom_y
        lower = -zoom_x * self.x
        upper = np.full(len(self.x), np.inf)
        upper[list(form.fixed)] = lower[list(form.fixed)]
        lower[list(form.free)] = lower[lower < -_FAR] = -np.inf
        cost = np.clip(zoom_y * self.reduced, -_FAR, _FAR)
        matrix = sparse.hstack([self.program.matrix, sparse.eye_array(height)], format="csr")
        basic = np.isin(np.arange(len(cost)), list(self.basis))
        try:
            self.solver = highs.load(
                highs.Floats(matrix, cost, lower, upper, *np.zeros((2, height)))
            )
            highs.set_basis(self.solver, basic, np.zeros(height, dtype=bool))
        except SolverError:
            return False
        self.solver.setOptionValue("simplex_iteration_limit", 1000 + 5 * height)  # it can cycle
        highs.run(self.solver)
        found = highs.get_basis(self.solver) if highs.is_optimal(self.solver) else None
        if found is None:
            return False
        found[form.width : -height] |= found[-height:]  # HiGHS's own slack stands for ours
        basic = found[:-height]
        if basic.sum() != height or (zoom_y > 1 and (abs(cost[basic]) == _FAR).any()):
            return False
        self.basis = set(np.flatnonzero(basic).tolist())
        return True

    def corrected(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        steps, duals = (part.tolist() for part in highs.get_solution(self.solver))
        rows = zip(y, duals, self.form.unit, strict=True)
        moved: list[Fraction] = [v + mpq(s / self.zoom_x) for v, s in zip(x, steps, strict=False)]
        return moved, [v - mpq(dual / self.zoom_y) / unit for v, dual, unit in rows]


def _zoom(error: float) -> float:
    """A power of two near 1/error, so that dividing by it is exact."""
    return float(np.clip(2.0 ** -np.ceil(np.log2(max(error, 1e-300))), 1, _MOST_ZOOM))
