"""From exact numbers to the floats that a library holds."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..general import GeneralLP
from .numbers import floats_that_read_back


def in_floats(lp: GeneralLP) -> GeneralLP:
    """With floats that we read back as the same numbers. If the LP had rounded numbers, they are
    the nearest floats, so that nothing passes for exact which is not."""
    if lp.rounded:
        return _converted(lp, float)
    numbers = {lp.constant}
    for row in lp.rows:
        numbers.update(row.terms.values())
    for part in lp.parts:
        numbers.update(bound for bound in (part.lower, part.upper) if bound is not None)
    numbers.update(variable.cost for variable in lp.variables)
    return _converted(lp, floats_that_read_back(numbers).__getitem__)


def _converted(lp: GeneralLP, convert: Callable[[Fraction], Any]) -> GeneralLP:
    def bounds(part: Any) -> dict[str, Any]:
        sides = {"lower": part.lower, "upper": part.upper}
        return {side: convert(bound) for side, bound in sides.items() if bound is not None}

    variables = [v._replace(cost=convert(v.cost), **bounds(v)) for v in lp.variables]
    rows = [
        row._replace(terms={j: convert(a) for j, a in row.terms.items()}, **bounds(row))
        for row in lp.rows
    ]
    return replace(lp, variables=variables, rows=rows, constant=convert(lp.constant))
