"""When a float solver may differ from the exact answer without being at fault."""

from dataclasses import replace
from fractions import Fraction

from ..core.rationals import Value, to_float
from .deciding import Decided
from .doubts import hangs_on_doubts
from .duality import reduced_costs
from .general import OBJECTIVE, Doubt, GeneralLP

TOLERANCE = 1e-9
"""How far a solver may in effect move each number of an LP: this much, plus this share of it."""
_WIDEST_SPREAD = 10**9
"""If the largest number is this many times the smallest, the tolerance swallows the smallest."""


def why_floats_differ(lp: GeneralLP, exact: Decided, value: Value | None) -> str | None:
    """Why a solver may find this optimum, or none. None if nothing excuses it."""
    if exact.value is not None and value is not None:
        if abs(Fraction(value) - exact.value) <= Fraction(TOLERANCE) * _sensitivity(lp, exact):
            return "that is within the solver's tolerance, given the size of the dual solution"
    elif hangs_on_doubts(replace(lp, doubts=_within_tolerance(lp)), exact):
        return f"the LP is {exact.status} by less than the solver's tolerance"
    sizes = _sizes(lp, exact)
    if max(sizes) > _WIDEST_SPREAD * min(sizes):
        return "the numbers of the LP and of its solution span more than nine powers of ten"
    return None


def _sensitivity(lp: GeneralLP, found: Decided) -> Fraction:
    """To first order, how far the optimum moves if each number a moves by 1 + |a|."""
    x, y = found.x or [], found.y or []
    moved = 1 + abs(lp.constant)
    for variable, value, reduced in zip(lp.variables, x, reduced_costs(lp, y), strict=True):
        moved += (1 + abs(variable.cost)) * abs(value) + abs(reduced) * (1 + abs(value))
    for row, dual in zip(lp.rows, y, strict=True):
        if dual:
            moved += abs(dual) * (1 + sum((1 + abs(a)) * abs(x[j]) for j, a in row.terms.items()))
    return moved


def _within_tolerance(lp: GeneralLP) -> tuple[Doubt, ...]:
    def doubt(row: int | None, variable: int | None, *numbers: Fraction | None) -> Doubt:
        size = max(abs(to_float(number or 0)) for number in numbers)
        return Doubt(row, variable, TOLERANCE * (1 + size), "")

    doubts = []
    for j, variable in enumerate(lp.variables):
        doubts += [
            doubt(None, j, variable.lower, variable.upper),
            doubt(OBJECTIVE, j, variable.cost),
        ]
    for i, row in enumerate(lp.rows):
        doubts.append(doubt(i, None, row.lower, row.upper))
        doubts += [doubt(i, j, a) for j, a in row.terms.items()]
    return tuple(doubts)


def _sizes(lp: GeneralLP, found: Decided) -> list[Fraction]:
    numbers: list[Fraction | None] = [Fraction(1), *(found.x or ()), *(found.y or ())]
    numbers += found.ray or ()
    for variable in lp.variables:
        numbers += [variable.lower, variable.upper, variable.cost]
    for row in lp.rows:
        numbers += [row.lower, row.upper, *row.terms.values()]
    return [abs(number) for number in numbers if number]
