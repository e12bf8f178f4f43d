"""The price of safety: OPT as a function of one tail's δ, and its inverse."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..core.document import Displayable, Document, Table
from ..core.errors import InputError, SolverError
from ..core.rationals import (
    Number,
    Value,
    decimal_text,
    fraction_text,
    magnitude,
    quote,
    to_fraction,
)
from ..core.words import Data, both, number, table_rows
from ..problems.base import Problem, require_problem
from .convex import NOISE, trace
from .curves import Curve

_FINEST, _DEFAULT_TOLERANCE = 1e-12, 1e-5
_MOST_STEPS = 200


class Point(NamedTuple):
    delta: Value
    opt: Value


@dataclass(frozen=True, repr=False, kw_only=True)
class Frontier(Displayable):
    """The corners of OPT(δ), from the least feasible δ to 1. Empty if no δ is feasible."""

    instance: Problem
    """With the fixed tails."""
    gamma: Fraction
    points: tuple[Point, ...]
    tolerance: float
    """The straight lines between the points lie at most this far from the curve."""

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.points)} points for γ = {self.gamma}; {self.instance}>"

    def as_json(self) -> Data:
        return self.instance.as_json() | {
            "gamma": fraction_text(self.gamma),
            "status": "optimal" if self.points else "infeasible",
            "tolerance": self.tolerance,
            "points": [both("delta", delta) | both("opt", opt) for delta, opt in self.points],
        }

    def describe(self) -> Document:
        title = f"OPT against δ, when ({decimal_text(self.gamma)}, δ) is added to: {self.instance}."
        read = [Table(None, facts)] if (facts := self.instance.facts()[1:]) else []
        if not self.points:
            return Document([title, *read, "No δ is feasible: the fixed tails conflict."])
        rows = table_rows(self.points, lambda point: [number(value, 10) for value in point])
        error = f"to within {self.tolerance:g}" if self.tolerance else "exactly"
        note = f"{len(self.points)} points. Between them the curve is straight, {error}."
        if self.points[0].delta > 0:
            note += " A δ below the first is infeasible."
        return Document([title, *read, Table(("δ", "OPT"), rows), note])


def frontier(
    instance: Problem, gamma: Number, *, exact: bool = False, tolerance: float | None = None
) -> Frontier:
    """OPT for the problem plus a tail (γ, δ), for every δ. Each solve's shadow price is a tangent.

    The default tolerance is 1e-12 up to n = 1000, which finds the true breakpoints, and then 1e-5.
    """
    curve = _curve(instance, gamma, exact)
    if exact:
        instance.with_tails([*instance.tails, (curve.gamma, 1)]).require("exact frontier")
    if tolerance is None:
        fine = instance.allows("all corners")
        tolerance = 0 if exact else _FINEST if fine else _DEFAULT_TOLERANCE
    elif not _FINEST <= tolerance <= 1:
        raise InputError(f"the tolerance is {quote(tolerance)}; write 1e-12 to 1, or use exact")
    kind, low = Fraction if exact else float, curve.low
    corners = [] if low is None else trace(curve.tangent, kind(low), kind(1), tolerance)
    points = tuple(Point(corner.x, instance.sense * corner.y) for corner in corners)
    return Frontier(instance=instance, gamma=curve.gamma, points=points, tolerance=tolerance)


def least_delta(
    instance: Problem, gamma: Number, ratio: Number, *, exact: bool = False
) -> Value | None:
    """The least δ at which the problem plus (γ, δ) has an OPT as good as `ratio`, if any has."""
    curve = _curve(instance, gamma, exact)
    goal = instance.sense * to_fraction(ratio, "the ratio")
    if curve.low is None:
        return None
    delta: Value = curve.low if exact else float(curve.low)
    for _ in range(_MOST_STEPS):  # Newton's method, which on a convex curve never overshoots
        _, opt, slope = curve.tangent(delta)
        if opt - goal <= (0 if exact else NOISE * magnitude(opt)):
            return delta
        if slope == 0 or (delta := delta + (goal - opt) / slope) > 1:
            return None
    raise SolverError(f"Newton's method did not settle on {instance}; this is a bug")


def _curve(problem: Problem, gamma: Number, exact: bool) -> Curve:
    require_problem(problem)
    tail = problem.to_tail(gamma, 0)
    problem.with_tails([*problem.tails, tail]).require("solve")
    return Curve(problem, tail.gamma, exact)
