"""What safety costs: OPT as a function of one tail's δ or of two, and its inverse."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from ..core.convex import NOISE, trace
from ..core.document import Document, Table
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
from ..core.words import Data, float_and_exact, number, table_rows
from ..extensions.every_delta.problem import EveryDelta
from ..extensions.every_delta.solution import FrontierMap
from ..extensions.every_delta.solver import EveryDeltaSolver
from ..problems.base import Problem
from ..problems.model import Model
from ..problems.presentation import Presentation
from ..problems.question import AnswerOfItsOwn
from ..problems.rows import OwnRow
from ..problems.solver import Solver
from ..problems.subjects import Subject, as_problem_and_rows
from .curves import Curve, own_constraints, require_same_variables

if TYPE_CHECKING:
    from .lp_frontiers import LPFrontier

_FINEST, _DEFAULT_TOLERANCE = 1e-12, 1e-5
_MOST_STEPS = 200


class Point(NamedTuple):
    delta: Value
    opt: Value


@dataclass(frozen=True, repr=False, kw_only=True)
class Frontier(AnswerOfItsOwn):
    """The corners of OPT(δ), from the least feasible δ to 1. Empty if no δ is feasible."""

    instance: Problem
    """With the fixed tails."""
    gamma: Fraction
    points: tuple[Point, ...]
    tolerance: float
    """The straight lines between the points lie at most this far from the curve."""
    _rows: tuple[OwnRow, ...] = ()

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.points)} points for γ = {self.gamma}; {self.instance}>"

    @property
    def question(self) -> EveryDelta:
        if self._rows:
            raise InputError(
                "a frontier with constraints of your own has no certificate; certify the model at "
                "each corner"
            )
        return EveryDelta(self.instance, [self.gamma])

    def table_rows(self, *, exact: bool = True) -> Iterator[Sequence[str | float]]:
        """As a table to save, header first. Unless `exact`, long fractions become decimals."""
        if not exact:
            yield "δ", "OPT"
            yield from ([number(x, 10) for x in point] for point in self.points)
        elif self.tolerance:
            yield "delta", "opt"
            yield from ((float(delta), float(opt)) for delta, opt in self.points)
        else:
            yield "delta", "opt", "delta_exact", "opt_exact"
            for point in self.points:
                yield *map(float, point), *(fraction_text(Fraction(x)) for x in point)

    def as_json(self) -> Data:
        return self.instance.as_json() | {
            "gamma": fraction_text(self.gamma),
            "status": "optimal" if self.points else "infeasible",
            "tolerance": self.tolerance,
            "own_rows": [row.name for row in self._rows],
            "points": [
                float_and_exact("delta", delta) | float_and_exact("opt", opt)
                for delta, opt in self.points
            ],
        }

    def describe(self) -> Document:
        title = f"OPT against δ, when ({decimal_text(self.gamma)}, δ) is added to: {self.instance}."
        read = Presentation.of(self.instance).further_facts()
        read += own_constraints(self._rows, self.instance)
        if not self.points:
            return Document([title, *read, "No δ is feasible: the fixed tails conflict."])
        rows = table_rows(self.points, lambda point: [number(value, 10) for value in point])
        error = f"to within {self.tolerance:g}" if self.tolerance else "exactly"
        note = f"{len(self.points)} points. Between them the curve is straight, {error}."
        if self.points[0].delta > 0:
            note += " A δ below the first is infeasible."
        return Document([title, *read, Table(("δ", "OPT"), rows), note])


@overload
def frontier(
    instance: Problem | Model, gamma: Number, *, exact: bool = False, tolerance: float | None = None
) -> Frontier: ...
@overload
def frontier(instance: Subject, *, vary: Any, exact: bool = True) -> "LPFrontier": ...
@overload
def frontier(
    instance: Problem,
    gamma: Iterable[Number],
    *,
    exact: bool = False,
    tolerance: float | None = None,
) -> Frontier | FrontierMap: ...
def frontier(
    instance: Subject,
    gamma: Number | Iterable[Number] | None = None,
    *,
    vary: Any = None,
    exact: bool = False,
    tolerance: float | None = None,
) -> "Frontier | FrontierMap | LPFrontier":
    """Trace OPT for the problem plus a tail (γ, δ), for every δ. With two γ, map every (δ1, δ2).
    For any LP, trace it over one of its numbers.

    Args:
        instance: Any problem, or a model with constraints of your own. Its tails stay in force.
            With `vary`, any LP.
        gamma: The ratio above which a run counts as bad, or a list of two.
        vary: In place of γ, the name of a constraint, for its right-hand side, or of a variable,
            for its cost. Or a CVXPY parameter that stands in either.
        exact: Work in fractions, and not in floats. A map of two tails always does, and so does
            `vary`.
        tolerance: For one tail, how far the straight lines may lie from the curve. The default is
            1e-12 up to n = 1000, which finds the true corners, and then 1e-5.

    Returns:
        For one tail a `Frontier`, whose `points` are the corners (delta, opt). For two a
        `FrontierMap`, with `regions`, `opt(δ1, δ2)` and `safest(ratio)`. `certify` proves either.
        With `vary`, the result has `points`, `slope_before`, `slope_after` and `opt(value)`.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The problem is too large for this method, or there are three γ or more.

    >>> import lp_skirental as ski
    >>> ski.frontier(ski.Instance(4), 2, exact=True).points[1]
    Point(delta=Fraction(3, 19), opt=Fraction(28, 19))
    >>> len(ski.frontier(ski.Instance(10), [2, 3]).regions)
    34
    """
    if (gamma is None) == (vary is None):
        raise InputError("a frontier needs either a γ, or the name of a number to vary")
    if gamma is None:
        from .lp_frontiers import lp_frontier

        if tolerance is not None:
            raise InputError("the frontier of an LP is exact; leave out the tolerance")
        return lp_frontier(instance, vary)
    problem, rows = as_problem_and_rows(instance, "frontier")
    gammas = list(gamma) if isinstance(gamma, Iterable) and not isinstance(gamma, str) else [gamma]
    if len(gammas) == 1:
        return _trace(problem, rows, gammas[0], exact, tolerance)
    if rows:
        raise InputError("a map of two tails takes no constraints of your own; give one γ")
    if tolerance is not None:
        raise InputError("a map of two tails is exact; leave out the tolerance")
    return EveryDeltaSolver.of(EveryDelta(problem, gammas)).map


def _trace(
    instance: Problem, rows: tuple[OwnRow, ...], gamma: Number, exact: bool, tolerance: float | None
) -> Frontier:
    curve = _curve(instance, rows, gamma, exact)
    instance.require("multipliers")
    if exact:
        instance.with_tails([*instance.tails, (curve.gamma, 1)]).require("exact frontier")
    if tolerance is None and exact:
        tolerance = 0
    elif tolerance is None:
        tolerance = _FINEST if instance.allows("all corners") else _DEFAULT_TOLERANCE
    elif not _FINEST <= tolerance <= 1:
        raise InputError(f"the tolerance is {quote(tolerance)}; write 1e-12 to 1, or use exact")
    kind = Fraction if exact else float
    low = curve.low
    corners = [] if low is None else trace(curve.tangent, kind(low), kind(1), tolerance)
    points = tuple(Point(corner.x, instance.sense * corner.y) for corner in corners)
    return Frontier(
        instance=instance, gamma=curve.gamma, points=points, tolerance=tolerance, _rows=rows
    )


def least_delta(
    instance: Problem | Model, gamma: Number, ratio: Number | None = None, *, exact: bool = False
) -> Value | None:
    """Find the smallest δ for which one more tail (γ, δ) keeps OPT as good as `ratio`.

    Args:
        instance: Any problem, or a model with constraints of your own. Its tails stay in force.
        gamma: The ratio above which a run counts as bad.
        ratio: The worst acceptable OPT. Without it, the tail need only be feasible.
        exact: Work in fractions, and not in floats.

    Returns:
        That δ, or None if even δ = 1 will not do.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.least_delta(ski.Instance(10), 2, "223/133", exact=True)
    Fraction(1, 10)
    """
    instance, rows = as_problem_and_rows(instance, "least δ")
    curve = _curve(instance, rows, gamma, exact)
    goal = None if ratio is None else instance.sense * to_fraction(ratio, "the ratio")
    if curve.low is None:
        return None
    delta: Value = curve.low if exact else float(curve.low)
    if goal is None:
        return delta if to_fraction(delta, "δ") >= curve.low else math.nextafter(delta, 1)
    instance.require("multipliers")
    for _ in range(_MOST_STEPS):  # Newton's method, which on a convex curve never overshoots
        _, opt, slope = curve.tangent(delta)
        if opt - goal <= (0 if exact else NOISE * magnitude(opt)):
            return delta
        if slope == 0:
            return None
        delta += (goal - opt) / slope
        if delta > 1:
            return None
    raise SolverError(f"Newton's method did not settle on {instance}; this is a bug")


def _curve(problem: Problem, rows: tuple[OwnRow, ...], gamma: Number, exact: bool) -> Curve:
    tail = Solver.of(problem).tail(gamma, 0)
    wider = problem.with_tails([*problem.tails, tail])
    wider.require("solve")
    require_same_variables(rows, problem, wider)
    return Curve(problem, tail.gamma, exact, rows)
