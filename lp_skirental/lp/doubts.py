"""Whether "infeasible" or "unbounded" is only an accident of rounding.

An LP that is infeasible as it was read stays so only if it is still infeasible when each rounded
number moves within its radius, in the constraint's favour. A feasible LP is unbounded exactly when
its dual is infeasible, so the same test serves for that.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from ..core.words import names
from .deciding import Decided, decide, without_objective
from .duality import dual_of
from .general import OBJECTIVE, ONE, ZERO, Doubt, GeneralLP, LPRow, LPVariable
from .linear import dot

Bounded = TypeVar("Bounded", LPRow, LPVariable)
_WIDEST = 1e100


def decide_with_doubts(lp: GeneralLP) -> Decided:
    found = decide(lp)
    if not hangs_on_doubts(lp, found):
        return found
    return Decided("undecided", why_undecided=_why(lp, found))


def hangs_on_doubts(lp: GeneralLP, found: Decided) -> bool:
    if found.status == "optimal" or not lp.doubts:
        return False
    infeasible = lp if found.status == "infeasible" else dual_of(lp)
    return _is_nearly_feasible(without_objective(infeasible))


def _is_nearly_feasible(lp: GeneralLP) -> bool:
    """What a coefficient's radius is worth depends on its variable's value. We take that from the
    point that comes nearest to being feasible."""
    of_rows = defaultdict[int, float](float)
    of_variables = defaultdict[int, float](float)
    coefficients = []
    for row, variable, radius, _ in lp.doubts:
        if row is None and variable is not None:
            of_variables[variable] = max(of_variables[variable], radius)
        elif row is not None and variable is None:
            of_rows[row] = max(of_rows[row], radius)
        elif row is not None and variable is not None and row != OBJECTIVE:
            coefficients.append((row, variable, radius))
    variables = [_loosened(v, _exact(of_variables[j])) for j, v in enumerate(lp.variables)]
    rows = [_loosened(row, _exact(of_rows[i])) for i, row in enumerate(lp.rows)]
    lp = replace(lp, variables=variables, rows=rows)
    nearest = decide(_least_violation(lp))
    if nearest.x is None or not nearest.value:
        return nearest.x is not None
    room = [ZERO] * len(rows)
    for row, variable, radius in coefficients:
        room[row] += _exact(radius) * abs(nearest.x[variable])
    return any(room) and decide(replace(lp, rows=list(map(_loosened, rows, room)))).x is not None


def _exact(radius: float) -> Fraction:
    """To two digits, which keeps the numbers of the exact solver short."""
    if not radius:
        return ZERO
    return ONE * Fraction(f"{min(radius, _WIDEST):.1e}")


def _loosened(part: Bounded, room: Fraction) -> Bounded:
    lower = None if part.lower is None else part.lower - room
    upper = None if part.upper is None else part.upper + room
    return part._replace(lower=lower, upper=upper)


def _least_violation(lp: GeneralLP) -> GeneralLP:
    """Each constraint may be broken, at a cost of 1 for each unit."""
    variables = list(lp.variables)
    rows = []
    for row in lp.rows:
        terms = dict(row.terms)
        for bound, direction in ((row.lower, ONE), (row.upper, -ONE)):
            if bound is not None:
                terms[len(variables)] = direction
                variables.append(LPVariable("violation", ZERO, None, ONE))
        rows.append(row._replace(terms=terms))
    return GeneralLP(variables, rows)


def _why(lp: GeneralLP, found: Decided) -> str:
    if found.ray is None:
        places, doubts = _in_the_contradiction(lp, found)
    else:
        places, doubts = _along_the_ray(lp, found.ray)
    numbers = list(dict.fromkeys(doubt.source for doubt in doubts or lp.doubts))
    return (
        f"As it was read, the LP is {found.status}, but only by the rounding of "
        f"{', '.join(numbers[:4])}{', ...' if numbers[4:] else ''}. This involves "
        f'{names(list(dict.fromkeys(places)))}. Give exact numbers: lp_skirental.exact("1/3") '
        "in a model, or 1/3 in a file. If a number is irrational, leave its constraint some room."
    )


def _in_the_contradiction(lp: GeneralLP, found: Decided) -> tuple[list[str], list[Doubt]]:
    y = found.y or []
    rows = {i for i, weight in enumerate(y) if weight}
    variables = {j for j, column in enumerate(lp.columns) if dot(column, y)}
    if found.crossed:
        place, is_variable = found.crossed
        (variables if is_variable else rows).add(place)
    doubts = [d for d in lp.doubts if d.row in rows or (d.row is None and d.variable in variables)]
    bounded = [d.variable for d in doubts if d.row is None and d.variable is not None]
    places = [lp.rows[i].name for i in sorted(rows)]
    return places + [f"the bounds of {lp.variables[j].name}" for j in bounded], doubts


def _along_the_ray(lp: GeneralLP, ray: Sequence[Fraction]) -> tuple[list[str], list[Doubt]]:
    doubts = [
        d for d in lp.doubts if d.row is not None and d.variable is not None and ray[d.variable]
    ]
    rows = [d.row for d in doubts if d.row is not None and d.row != OBJECTIVE]
    return ["the objective", *(lp.rows[i].name for i in rows)], doubts
