"""Tracing a convex, piecewise linear curve from its values and subgradients."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from .rationals import Value, magnitude

NOISE = 1e-13


class Tangent(NamedTuple):
    x: Value
    y: Value
    slope: Value


def trace(
    tangent: Callable[[Value], Tangent], low: Value, high: Value, tolerance: float
) -> list[Tangent]:
    """The corners of a polygon that lies at most `tolerance` above the curve.

    Between two known points the curve lies below the chord and above both tangents. Where the
    tangents cross, either the curve touches them, and that is a corner, or we learn a new tangent.
    Tolerance 0 is for exact arithmetic.
    """
    done = [tangent(low)]
    pending = [tangent(high)] if high > low else []
    while pending:
        left, right = done[-1], pending[-1]
        gap: Value = 0
        if right.slope > left.slope:
            run = _crossing(left, right) - left.x
            chord = (right.y - left.y) / (right.x - left.x)
            gap = (chord - left.slope) * run if left.x < left.x + run < right.x else 0
        if gap > tolerance:
            pending.append(tangent(left.x + run))
        else:
            done.append(pending.pop())
    return _corners(done, NOISE if tolerance else 0)


def straight_stretch(
    tangent: Callable[[Value], Tangent], here: Tangent, end: Value, exact: bool
) -> tuple[Value, Value]:
    """The curve's slope on leaving `here` for `end`, and how far it keeps that slope."""

    def touches(line: Tangent, point: Tangent) -> bool:
        above = point.y - line.y - line.slope * (point.x - line.x)
        return above <= (0 if exact else NOISE * magnitude(point.y))

    beyond = [tangent(end)]
    while True:
        if touches(beyond[-1], here):  # straight as far as there, at least
            straight = beyond.pop()
            here = here._replace(slope=straight.slope)
            if not beyond:
                return here.slope, straight.x
        if touches(here, beyond[-1]):
            return here.slope, beyond[-1].x
        beyond.append(tangent(_crossing(here, beyond[-1])))
        if touches(here, beyond[-1]):
            return here.slope, beyond[-1].x


def _crossing(one: Tangent, other: Tangent) -> Value:
    width = other.x - one.x
    return one.x + (other.slope * width - (other.y - one.y)) / (other.slope - one.slope)


def _corners(points: list[Tangent], noise: float) -> list[Tangent]:
    """Drop each point that lies on the line between its neighbours."""
    kept = points[:1]
    for middle, right in pairwise(points[1:]):
        left = kept[-1]
        line = left.y + (right.y - left.y) * (middle.x - left.x) / (right.x - left.x)
        if line - middle.y > noise * magnitude(middle.y):
            kept.append(middle)
    return kept + points[1:][-1:]
