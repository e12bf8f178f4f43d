"""What the libraries' readers share: the last checks on an LP, and the test of the reading."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from ...core import limits
from ...core.errors import InputError, SolverError, notice
from ...core.rationals import Array, quote
from ...core.rounded import rounding_text
from ..general import INFINITE_IN_FILES, GeneralLP, LPRow, LPVariable, distinct
from ..highs import Floats
from ..rounding import centre, settled
from .numbers import NumberReader

TOLERANCE = 1e-9
"""A model's own value agrees with ours if they differ by this share of its terms' size, at most."""
_LARGEST = mpq(10**100)
_SMALLEST = 1 / _LARGEST

Evaluator: TypeAlias = Callable[[Array], Iterator["Evaluated"]]
"""From a point in floats to the model's own values there. The objective comes first."""


class Evaluated(NamedTuple):
    """The value of an objective, or the amount by which a constraint is broken."""

    name: str
    value: float
    size: float
    """Of the terms that went into it."""


class ReadModel(NamedTuple):
    """A library's model as an exact LP, and that model's own way to evaluate a point."""

    lp: GeneralLP
    evaluate: Evaluator

    def confirm(self, x: Sequence[Fraction], optimum: Fraction | None) -> None:
        """Refuse unless the model itself finds our point feasible, and gives it our value."""
        if any(abs(value) > _LARGEST for value in x):
            return  # floats would overflow
        with np.errstate(all="ignore"):
            objective, *constraints = self.evaluate(np.array(x, dtype=float))
        faults = [
            f"the constraint {quote(name)} is broken by {excess:.3g}"
            for name, excess, size in constraints
            if excess > TOLERANCE * size
        ]
        if optimum is not None and abs(objective.value - optimum) > TOLERANCE * objective.size:
            faults.append(f"the objective is {objective.value:.9g}, and not {float(optimum):.9g}")
        if faults:
            raise SolverError(
                "the model was not read rightly, so nothing is proved: at our answer, "
                f"{faults[0]}; write that part with simpler operations"
            )


def finished(lp: GeneralLP, reader: NumberReader) -> GeneralLP:
    """From an LP whose numbers are as the reader gave them, and whose names may repeat."""
    limits.ANY_LP.require(lp.size)
    variables = [
        _checked_bounds(v, f"a bound of {quote(name)}")._replace(name=name)
        for v, name in zip(lp.variables, distinct(v.name for v in lp.variables), strict=True)
    ]
    rows = []
    for row, name in zip(lp.rows, distinct(row.name for row in lp.rows), strict=True):
        where = f"the constraint {quote(name)}"
        require_numbers(row.terms.values(), where)
        rows.append(_checked_bounds(row, where)._replace(name=name))
    require_numbers([lp.constant, *(v.cost for v in variables)], "the objective")
    lp = settled(replace(lp, variables=variables, rows=rows), reader.rounded)
    if lp.rounded:
        notice(f"in the LP, {rounding_text(lp.rounded)}; lp_skirental.exact gives exact ones")
    huge = lp.first_huge_bound()
    if huge is not None:
        notice(
            f"{quote(huge)} has a bound of {INFINITE_IN_FILES:.0e} or more. It counts as a finite "
            "bound here, though a file or a solver would take it for none"
        )
    return lp


def _checked_bounds(part: Any, where: str) -> Any:
    """An infinite bound becomes None."""
    lower = None if centre(part.lower) == -np.inf else part.lower
    upper = None if centre(part.upper) == np.inf else part.upper
    require_numbers([bound for bound in (lower, upper) if bound is not None], where)
    return part._replace(lower=lower, upper=upper)


def require_numbers(values: Iterable[Any], where: str) -> None:
    for value in map(centre, values):
        if value and not _SMALLEST <= abs(value) <= _LARGEST:
            raise InputError(
                f"{where} has NaN, an infinity, or a number beyond 1e100 or 1e-100 in size"
            )


def read_flat(held: GeneralLP, floats: Floats, reader: NumberReader) -> ReadModel:
    """For a library that holds plain lists of terms. `held` has its numbers as they are there."""
    given: list[Any] = [a for row in held.rows for a in (row.lower, row.upper, *row.terms.values())]
    given += [a for v in held.variables for a in (v.lower, v.upper, v.cost)]
    reader.learn(a for a in given if isinstance(a, float))
    read = reader.number
    variables = [
        LPVariable(v.name, read(v.lower), read(v.upper), read(v.cost)) for v in held.variables
    ]
    rows = [
        LPRow(name, read(lower), read(upper), {j: read(a) for j, a in terms.items() if a})
        for name, lower, upper, terms, _ in held.rows
    ]
    lp = finished(GeneralLP(variables, rows, held.maximise, read(held.constant)), reader)
    return ReadModel(lp, partial(_evaluate_flat, lp, floats, float(held.constant)))


def _evaluate_flat(lp: GeneralLP, floats: Floats, constant: float, x: Array) -> Iterator[Evaluated]:
    value = lp.sign * (floats.cost @ x) + constant
    yield Evaluated("objective", value, float(abs(floats.cost) @ abs(x)) + abs(constant))
    left = floats.matrix @ x
    sizes = abs(floats.matrix) @ abs(x)
    excess = np.maximum(floats.row_lower - left, left - floats.row_upper)
    yield from map(Evaluated, (row.name for row in lp.rows), excess, sizes)
