"""Any LP as a `pulp.LpProblem`, for PuLP 3.3 and 4."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np
import pulp
from scipy import sparse

from ...core.errors import InputError
from ...core.rationals import Array
from .. import highs
from ..adapter import Handle
from ..duality import half_rows
from ..general import GeneralLP, not_continuous
from .floats import FloatLP, Known

# PuLP 3 calls the expression's class, where PuLP 4 has a factory.
expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class Interruptible(pulp.HiGHS):  # type: ignore[misc]
    def callSolver(self, lp: Handle) -> None:
        highs.run(lp.solverModel)


def held(problem: Handle) -> FloatLP:
    variables, rows = problem.variables(), problem.constraints()
    place = {variable.name: j for j, variable in enumerate(variables)}
    if len(place) < len(variables):
        raise InputError("two variables of the model share a name; rename yours")
    lines = [[(place[v.name], a) for v, a in row.items() if a] for row in rows]
    columns, values = np.array([entry for line in lines for entry in line]).reshape(-1, 2).T
    starts, cost = np.cumsum([0, *map(len, lines)]), np.zeros(len(place))
    goal = expression([]) if problem.objective is None else problem.objective
    for variable, value in goal.items():
        cost[place[variable.name]] = problem.sense * value
    floats = highs.Floats(
        sparse.csr_array((values, columns.astype(int), starts), (len(rows), len(place)), float),
        cost,
        _bounds([variable.lowBound for variable in variables], -np.inf),
        _bounds([variable.upBound for variable in variables], np.inf),
        _bounds([row.getLb() for row in rows], -np.inf),
        _bounds([row.getUb() for row in rows], np.inf),
    )
    names = [row.name or f"_C{i}" for i, row in enumerate(rows, 1)]
    return FloatLP(
        floats=floats,
        variables=[*place],
        rows=names,
        maximise=problem.sense == pulp.LpMaximize,
        constant=goal.constant,
    )


def _bounds(values: Sequence[float | None], missing: float) -> Array:
    return np.array([missing if value is None else value for value in values], dtype=float)


def integers(problem: Handle) -> list[str]:
    return [variable.name for variable in problem.variables() if variable.cat != pulp.LpContinuous]


def read(problem: Handle, known: Known) -> GeneralLP:
    if whole := integers(problem):
        raise not_continuous(whole[0])
    has_sets = getattr(problem, "has_sos", None)
    if (
        (has_sets() if callable(has_sets) else has_sets)
        or getattr(problem, "sos1", 0)
        or getattr(problem, "sos2", 0)
    ):
        raise InputError("the model has a special ordered set, so it is no LP")
    return held(problem).exactly(known)


def write(lp: GeneralLP) -> Handle:
    problem = pulp.LpProblem("dual", pulp.LpMaximize if lp.maximise else pulp.LpMinimize)
    columns = [
        problem.add_variable(v.name, *(b if b is None else float(b) for b in (v.lower, v.upper)))
        for v in lp.variables
    ]

    def combine(terms: Iterable[tuple[int, Fraction]]) -> Handle:
        return expression([(columns[j], float(a)) for j, a in terms])

    # Costs of 0 are listed too, as PuLP forgets a variable that stands nowhere.
    problem.setObjective(combine(enumerate(v.cost for v in lp.variables)) + float(lp.constant))
    for name, terms, sense, rhs, _, is_bound, _ in half_rows(lp):
        if not is_bound:
            left, right = combine(terms.items() or [(0, Fraction(0))] * bool(columns)), float(rhs)
            row = (
                left == right if sense == "=" else left <= right if sense == "<=" else left >= right
            )
            problem.addConstraint(row, name)
    return problem


def optimum(problem: Handle) -> float | str:
    """Its value, or "infeasible" or "unbounded"."""
    problem.solve(Interruptible(msg=False, **highs.OPTIONS))
    found = highs.value_or_verdict(problem.solverModel)
    return found if isinstance(found, str) else float(pulp.value(problem.objective) or 0)
