"""The price of safety: OPT as a function of one tail's δ, and its inverse."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .. import limits
from ..display import Displayable
from ..errors import InputError
from ..greedy.cover import deficient_cover
from ..greedy.search import MAX_STEPS, unsettled
from ..model.instance import Instance
from ..model.tail import Tail
from ..rationals import Number, Value, quote, to_fraction
from ..solving import solve
from .convex import NOISE, Tangent, trace

_ALL_CORNERS_UP_TO = 1000
_FINEST, _DEFAULT_TOLERANCE = 1e-12, 1e-5


class Point(NamedTuple):
    delta: Value
    opt: Value


@dataclass(frozen=True, repr=False, kw_only=True)
class Frontier(Displayable):
    """The corners of OPT(δ), from the least feasible δ to 1. Empty if no δ is feasible."""

    instance: Instance
    """n and the fixed tails."""
    gamma: Fraction
    points: tuple[Point, ...]
    tolerance: float
    """The straight lines between the points lie at most this far above the curve."""

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.points)} points for γ = {self.gamma}; {self.instance}>"


def frontier(
    instance: Instance, gamma: Number, *, exact: bool = False, tolerance: float | None = None
) -> Frontier:
    """OPT for the instance plus a tail (γ, δ), for every δ. Each solve's shadow price is a tangent.

    The default tolerance is 1e-12 up to n = 1000, which finds the true breakpoints, and then 1e-5.
    """
    curve = _Curve(instance, gamma, exact)
    if exact:
        limits.EXACT_FRONTIER.require(instance.n, len(instance.tails) + 1)
    if tolerance is None:
        fine = instance.n <= _ALL_CORNERS_UP_TO
        tolerance = 0 if exact else _FINEST if fine else _DEFAULT_TOLERANCE
    elif not _FINEST <= tolerance <= 1:
        raise InputError(f"the tolerance is {quote(tolerance)}; write 1e-12 to 1, or use exact")
    number = Fraction if exact else float
    low = curve.least_feasible()
    corners = [] if low is None else trace(curve.tangent, number(low), number(1), tolerance)
    points = tuple(Point(corner.x, corner.y) for corner in corners)
    return Frontier(instance=instance, gamma=curve.gamma, points=points, tolerance=tolerance)


def least_delta(instance: Instance, gamma: Number, ratio: Number, *, exact: bool = False) -> Value:
    """The least δ at which the instance plus (γ, δ) has OPT <= ratio. None if there is none."""
    curve, goal = _Curve(instance, gamma, exact), to_fraction(ratio, "the ratio")
    low = curve.least_feasible()
    if low is None:
        return None
    delta = low if exact else float(low)
    for _ in range(MAX_STEPS):  # Newton's method, which on a convex curve never overshoots
        _, opt, slope = curve.tangent(delta)
        if opt - goal <= (0 if exact else NOISE * opt):
            return delta
        if slope == 0 or (delta := delta + (goal - opt) / slope) > 1:
            return None
    raise unsettled(instance)


class _Curve:
    def __init__(self, instance: Instance, gamma: Number, exact: bool) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"{quote(instance)} is not an Instance; the frontier needs one")
        limits.FLOAT.require(instance.n, len(instance.tails) + 1)
        self.instance, self.gamma, self.exact = instance, Tail(gamma, 0).gamma, exact
        self.low = Fraction(0)

    def at(self, delta: Fraction) -> Instance:
        return self.instance.with_tails([*self.instance.tails, (self.gamma, delta)])

    def least_feasible(self) -> Fraction | None:
        """Raise δ until the cheapest cover costs 1, and repeat until no cover costs less."""
        ours = len(self.instance.tails)
        while cover := deficient_cover(self.at(self.low)):
            fixed = [self.instance.tails[part.tail].delta for part in cover if part.tail != ours]
            if len(fixed) == len(cover):
                return None
            self.low = Fraction(1 - sum(fixed), len(cover) - len(fixed))
        return self.low

    def tangent(self, delta: Value) -> Tangent:
        # As a float, the least feasible δ may have been rounded down.
        solution = solve(self.at(max(Fraction(delta), self.low)), exact=self.exact)
        return Tangent(delta, solution.opt, solution.shadow_prices[-1])
