"""Any LP as a `pulp.LpProblem`, for PuLP 3.3 and 4."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import pulp
from scipy import sparse

from ...core.errors import InputError
from .. import highs
from ..adapter import Handle
from ..deciding import floats_of
from ..duality import half_rows
from ..general import GeneralLP, LPRow, LPVariable, distinct, not_continuous
from .known import Known
from .numbers import NumberReader
from .reading import ReadModel, read_flat
from .writing import in_floats

# PuLP 3 calls the expression's class, where PuLP 4 has a factory.
expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class Interruptible(pulp.HiGHS):  # type: ignore[misc]
    def callSolver(self, lp: Handle) -> None:
        highs.run(lp.solverModel)


def held(problem: Handle) -> tuple[GeneralLP, highs.Floats]:
    """The model with its numbers as PuLP holds them, and the same as arrays of floats. PuLP 3
    keeps integers and Fractions."""
    columns = problem.variables()
    place = {variable.name: j for j, variable in enumerate(columns)}
    if len(place) < len(columns):
        raise InputError("two variables of the model share a name; rename yours")
    objective = expression([]) if problem.objective is None else problem.objective
    costs = {variable.name: cost for variable, cost in objective.items()}
    variables = [
        LPVariable(v.name, *_bounds(v.lowBound, v.upBound), costs.get(v.name, 0)) for v in columns
    ]
    rows = [
        LPRow(
            row.name or f"_C{number}",
            *_bounds(row.getLb(), row.getUb()),
            {place[variable.name]: a for variable, a in row.items() if a},
        )
        for number, row in enumerate(problem.constraints(), 1)
    ]
    lp = GeneralLP(variables, rows, problem.sense == pulp.LpMaximize, objective.constant)
    try:
        floats = floats_of(lp)
    except OverflowError:
        raise InputError("the model has a number beyond 1e100 in size") from None
    return lp, floats._replace(matrix=sparse.csr_array(floats.matrix, (len(rows), len(variables))))


def _bounds(lower: Any, upper: Any) -> tuple[Any, Any]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def integers(problem: Handle) -> list[str]:
    return [variable.name for variable in problem.variables() if variable.cat != pulp.LpContinuous]


def read(problem: Handle, known: Known | None = None) -> ReadModel:
    whole = integers(problem)
    if whole:
        raise not_continuous(whole[0])
    if _has_ordered_sets(problem):
        raise InputError("the model has a special ordered set, so it is no LP")
    return read_flat(*held(problem), NumberReader(known))


def _has_ordered_sets(problem: Handle) -> bool:
    """Each version of PuLP has its own way to say so."""
    answers = (getattr(problem, name, None) for name in ("has_sos", "sos1", "sos2"))
    return any(answer() if callable(answer) else answer for answer in answers)


def write(lp: GeneralLP) -> Handle:
    return _problem(in_floats(lp))


def _problem(lp: GeneralLP) -> Handle:
    problem = pulp.LpProblem("dual", pulp.LpMaximize if lp.maximise else pulp.LpMinimize)
    columns = []
    for name, variable in zip(_legal(v.name for v in lp.variables), lp.variables, strict=True):
        bounds = (b if b is None else float(b) for b in (variable.lower, variable.upper))
        columns.append(problem.add_variable(name, *bounds))

    def combine(terms: Mapping[int, Fraction | int]) -> Handle:
        return expression([(columns[j], float(a)) for j, a in terms.items()])

    # Costs of 0 are listed too, as PuLP forgets a variable that stands nowhere.
    costs = {j: variable.cost for j, variable in enumerate(lp.variables)}
    problem.setObjective(combine(costs) + float(lp.constant))
    halves = [half for half in half_rows(lp) if not half.is_bound]
    for name, half in zip(_legal(half.name for half in halves), halves, strict=True):
        left = combine(half.terms or ({0: 0} if columns else {}))
        right = float(half.rhs)
        if half.sense == "=":
            problem.addConstraint(left == right, _legal_for_a_constraint(name))
        elif half.sense == "<=":
            problem.addConstraint(left <= right, _legal_for_a_constraint(name))
        else:
            problem.addConstraint(left >= right, _legal_for_a_constraint(name))
    return problem


def _legal(names: Iterable[str]) -> list[str]:
    """PuLP turns these characters into underscores, after which two names may be one."""
    return list(distinct(re.sub(r"[-+\[\] >/]", "_", name) for name in names))


def _legal_for_a_constraint(name: str) -> str:
    """PuLP 4 keeps a leading underscore for the names that it makes up."""
    return f"row{name}" if name.startswith("_") else name


def optimum(lp: GeneralLP) -> float | str:
    problem = _problem(lp)
    try:
        problem.solve(Interruptible(msg=False, **highs.OPTIONS))
    except (pulp.PulpError, IndexError, KeyError) as error:
        raise InputError(f"PuLP failed with {error!r}") from None
    found = highs.value_or_verdict(problem.solverModel)
    return found if isinstance(found, str) else float(pulp.value(problem.objective) or 0)
