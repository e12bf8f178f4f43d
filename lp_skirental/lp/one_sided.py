"""One side of an LP's optimum, from a feasible dual solution alone.

The dual variables here have the textbooks' signs: each is the rate at which the optimum moves with
its constraint's right-hand side. A bound on a variable needs none, as its best one follows.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from . import highs
from .deciding import floats_of
from .general import ZERO, GeneralLP, LPRow, LPVariable
from .linear import dot, solve_equations

_MARGINS = 1e-8, 1e-5
"""To try in turn, as a share of the largest cost."""
_OPTIONS = {
    "solver": "ipm",
    "run_crossover": "off",
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
    "ipm_optimality_tolerance": 1e-7,
}


class Breach(NamedTuple):
    """A constraint's dual variable has the wrong sign, or a variable's dual constraint fails."""

    part: LPRow | LPVariable
    by: Fraction


def weak_duality(lp: GeneralLP, prices: Sequence[Fraction]) -> Fraction | Breach:
    """The objective is Σ price × row + Σ reduced cost × variable. Put each at its worst bound."""
    reduced = (
        v.cost - dot(column, prices) for v, column in zip(lp.variables, lp.columns, strict=True)
    )
    parts: list[LPRow | LPVariable] = [*lp.rows, *lp.variables]
    value = lp.constant
    for part, weight in zip(parts, [*prices, *reduced], strict=True):
        if weight:
            bound = part.lower if lp.sign * weight > 0 else part.upper
            if bound is None:
                return Breach(part, abs(weight))
            value += weight * bound
    return value


def prices_from_floats(lp: GeneralLP) -> list[Fraction] | None:
    """A feasible dual solution that is nearly optimal, or None if floats find none.

    We move each cost by a margin, so that the dual solution has room in each of its inequalities,
    and that room takes up the error of the floats. No basis is needed, and so no crossover.
    """
    floats = floats_of(lp)
    open_above, open_below = np.isinf(floats.upper), np.isinf(floats.lower)
    direction = open_above.astype(float) - open_below
    scale = np.abs(floats.cost).max(initial=0)
    for margin in _MARGINS:
        solver = highs.load(floats._replace(cost=floats.cost - margin * scale * direction))
        for option, value in _OPTIONS.items():
            solver.setOptionValue(option, value)
        highs.run(solver)
        if not highs.is_optimal(solver):
            return None
        found = -highs.get_solution(solver)[1]
        if not np.isfinite(found).all():
            return None
        found[np.isinf(np.where(found > 0, floats.row_lower, floats.row_upper))] = 0
        prices = _on_a_grid(lp.sign * found)
        _meet_equations(lp, prices, np.flatnonzero(open_above & open_below).tolist())
        if not isinstance(weak_duality(lp, prices), Breach):
            return prices
    return None


def _on_a_grid(values: np.ndarray) -> list[Fraction]:
    """One short denominator keeps the certificate small."""
    bits = 52 - math.frexp(np.abs(values).max(initial=0))[1]
    step = mpq(2) ** -bits
    return [int(whole) * step for whole in np.rint(np.ldexp(values, bits)).tolist()]


def _meet_equations(lp: GeneralLP, prices: list[Fraction], free: Sequence[int]) -> None:
    """A free variable's dual constraint is an equation, which has no room. So for each we choose a
    price that can move a little either way, and solve for those prices exactly."""

    def room(i: int) -> tuple[bool, Fraction]:
        return lp.rows[i].lower == lp.rows[i].upper, abs(prices[i])

    reduced: dict[int, dict[int, Fraction]] = {}  # by its pivot, each independent column
    independent = []
    for j in free:
        column = dict(lp.columns[j])
        for pivot, earlier in reduced.items():
            if column.get(pivot):
                factor = column[pivot] / earlier[pivot]
                column |= {i: column.get(i, ZERO) - factor * a for i, a in earlier.items()}
        column = {i: a for i, a in column.items() if a}
        if column:
            reduced[max(column, key=room)] = column
            independent.append(j)
    equations = [{i: a for i, a in lp.columns[j].items() if i in reduced} for j in independent]
    misses = [lp.variables[j].cost - dot(lp.columns[j], prices) for j in independent]
    for i, change in solve_equations(equations, misses).items():
        prices[i] += change
