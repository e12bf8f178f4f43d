"""Tracing a convex, piecewise linear curve from its values and subgradients."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from ..rationals import Value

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
    done, pending = [tangent(low)], [tangent(high)] if high > low else []
    while pending:
        left, right = done[-1], pending[-1]
        gap = 0
        if right.slope > left.slope:
            width = right.x - left.x
            chord = (right.y - left.y) / width
            run = width * (right.slope - chord) / (right.slope - left.slope)
            gap = (chord - left.slope) * run if left.x < left.x + run < right.x else 0
        if gap > tolerance:
            pending.append(tangent(left.x + run))
        else:
            done.append(pending.pop())
    return _corners(done, NOISE if tolerance else 0)


def _corners(points: list[Tangent], noise: float) -> list[Tangent]:
    """Drop each point that lies on the line between its neighbours."""
    kept = points[:1]
    for middle, right in pairwise(points[1:]):
        left = kept[-1]
        line = left.y + (right.y - left.y) * (middle.x - left.x) / (right.x - left.x)
        if line - middle.y > noise * middle.y:
            kept.append(middle)
    return kept + points[1:][-1:]
