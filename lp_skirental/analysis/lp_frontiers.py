"""The optimum of any LP, as a function of one right-hand side, cost or parameter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..core.document import Displayable, Document, Table
from ..core.errors import InputError
from ..core.rationals import Number, fraction_text, from_gmp, quote, to_fraction
from ..core.rounded import rounding_text
from ..core.words import Data, float_and_exact, number, table_rows
from ..lp.duality import half_rows
from ..lp.general import ONE, GeneralLP
from ..lp.sensitivity import Response
from ..problems.any_lp.ranges import unknown_name
from ..problems.subjects import Subject, cvxpy_problem_of, lp_of


class Breakpoint(NamedTuple):
    value: Fraction
    opt: Fraction


@dataclass(frozen=True, repr=False, kw_only=True)
class LPFrontier(Displayable):
    """The optimum is straight between the `points`, and beyond them it goes on with the two slopes.
    Where a slope is None, the curve ends."""

    vary: str
    """What is varied, in words."""
    points: tuple[Breakpoint, ...]
    slope_before: Fraction | None
    slope_after: Fraction | None
    _remarks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.points)} points, over {self.vary}>"

    def opt(self, value: Number) -> Fraction | None:
        """None where the LP has no optimum."""
        t = to_fraction(value, "the value")
        for start, slope, low, high in self._pieces():
            if (low is None or low <= t) and (high is None or t <= high):
                return start.opt + slope * (t - start.value)
        return self.points[0].opt if t == self.points[0].value else None

    def _pieces(self) -> Iterator[tuple[Breakpoint, Fraction, Fraction | None, Fraction | None]]:
        first, last = self.points[0], self.points[-1]
        if self.slope_before is not None:
            yield first, self.slope_before, None, first.value
        for left, right in pairwise(self.points):
            yield left, (right.opt - left.opt) / (right.value - left.value), left.value, right.value
        if self.slope_after is not None:
            yield last, self.slope_after, last.value, None

    def table_rows(self, *, exact: bool = True) -> Iterator[Sequence[str | float]]:
        """As a table to save, header first. Unless `exact`, long fractions become decimals."""
        slopes = {high: slope for _, slope, _, high in self._pieces()}
        later = {low: slope for _, slope, low, _ in self._pieces()}
        yield (
            ("value", "opt", "slope_left", "slope_right")
            if exact
            else ("value", "OPT", "slope on the left", "slope on the right")
        )
        for point in self.points:
            cells = *point, slopes.get(point.value), later.get(point.value)
            if exact:
                yield ["" if x is None else fraction_text(x) for x in cells]
            else:
                yield [number(x, 10) for x in cells]

    def as_json(self) -> Data:
        return {
            "vary": self.vary,
            "status": "optimal",
            "points": [
                float_and_exact("value", t) | float_and_exact("opt", opt) for t, opt in self.points
            ],
            **float_and_exact("slope_before", self.slope_before),
            **float_and_exact("slope_after", self.slope_after),
        }

    def describe(self) -> Document:
        header, *rows = (list(map(str, row)) for row in self.table_rows(exact=False))
        note = (
            "Between these points the curve is straight, exactly. It goes on with the outer slopes."
        )
        if None in (self.slope_before, self.slope_after):
            note += " At a dash, it ends."
        table = Table(header, table_rows(rows, list))
        return Document([f"OPT against {self.vary}.", table, note, *self._remarks])


def lp_frontier(subject: Subject, vary: Any) -> LPFrontier:
    problem = cvxpy_problem_of(subject)
    parameter = None
    if problem is not None:
        from ..lp.libraries.cvxpy_parameters import parameter_named

        parameter = parameter_named(problem, vary)
    if parameter is None:
        lp = lp_of(subject)
        response, words = _by_name(lp, vary)
    else:
        lp, response = _by_parameter(subject, parameter)
        words = f"the parameter {parameter.name()}"
    corners, *slopes = response.curve()
    before, after = (None if slope is None else from_gmp(slope) for slope in slopes)
    return LPFrontier(
        vary=words,
        points=tuple(Breakpoint(*map(from_gmp, corner)) for corner in corners),
        slope_before=before,
        slope_after=after,
        _remarks=(f"{rounding_text(lp.rounded)}.",) if lp.rounded else (),
    )


def _by_name(lp: GeneralLP, name: Any) -> tuple[Response, str]:
    if not isinstance(name, str):
        raise InputError(
            f"vary is {quote(name)}; give the name of a constraint, a variable or a parameter"
        )
    halves = [half for half in half_rows(lp) if half.name == name]
    variables = [variable for variable in lp.variables if variable.name == name]
    if halves and variables:
        raise InputError(f"{quote(name)} names both a constraint and a variable; rename one")
    if halves:
        return Response(lp, {name: ONE}, halves[0].rhs), f"the right-hand side of {name}"
    if variables:
        return Response.to_costs(lp, {name: ONE}, variables[0].cost), f"the cost of {name}"
    if any(row.name == name and None not in (row.lower, row.upper) for row in lp.rows):
        raise InputError(f"{quote(name)} has two bounds; vary {name}_lower or {name}_upper")
    raise unknown_name(name, lp)


def _by_parameter(subject: Subject, parameter: Any) -> tuple[GeneralLP, Response]:
    """The model is affine in it, so we read the LP at two values, and compare."""
    from ..lp.libraries.cvxpy_parameters import set_to

    with set_to(parameter, 0.328125) as start:
        lp = lp_of(subject)
    with set_to(parameter, 0.359375) as later:
        other = lp_of(subject)
    step = mpq(later - start)
    halves, their_halves = half_rows(lp), half_rows(other)
    if [half[:3] for half in halves] != [half[:3] for half in their_halves]:
        raise InputError(
            f"the parameter {parameter.name()} multiplies a variable in a constraint; solve for "
            "each value"
        )
    sides = {
        a.name: (b.rhs - a.rhs) / step
        for a, b in zip(halves, their_halves, strict=True)
        if a.rhs != b.rhs
    }
    costs = {
        a.name: (b.cost - a.cost) / step
        for a, b in zip(lp.variables, other.variables, strict=True)
        if a.cost != b.cost
    }
    if sides and costs:
        raise InputError(
            f"the parameter {parameter.name()} is in both a cost and a right-hand side; use two"
        )
    sign = 0
    if parameter.is_nonneg():
        sign = 1
    elif parameter.is_nonpos():
        sign = -1
    drift = (other.constant - lp.constant) / step
    make = Response.to_costs if costs else Response
    return lp, make(lp, costs or sides, mpq(start), drift, sign)
