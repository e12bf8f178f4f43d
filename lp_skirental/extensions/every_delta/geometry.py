"""Convex shapes in exact numbers: polygons, which may have shrunk to a segment or a point."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from operator import mul
from typing import TypeAlias

Corner: TypeAlias = tuple[Fraction, ...]
"""(δ1, δ2), or (δ,) for one tail."""
Shape: TypeAlias = Sequence[Corner]
"""Its corners, anticlockwise."""
Plane: TypeAlias = tuple[Fraction, ...]
"""(a, b1, b2) stands for a + b1 δ1 + b2 δ2."""


def height(plane: Plane, point: Corner) -> Fraction:
    return sum(map(mul, plane[1:], point), plane[0])


def through(point: Corner, value: Fraction, slopes: Sequence[Fraction]) -> Plane:
    return (value - sum(map(mul, slopes, point)), *slopes)


def above(one: Plane, other: Plane) -> Plane:
    """By how much `one` is the higher."""
    return tuple(a - b for a, b in zip(one, other, strict=True))


def clip(shape: Shape, plane: Plane) -> Shape:
    """The part where the plane is at 0 or above."""
    heights = [height(plane, corner) for corner in shape]
    if min(heights, default=0) >= 0:
        return shape
    kept = []
    for i, (corner, here) in enumerate(zip(shape, heights, strict=True)):
        before = heights[i - 1]
        if before < 0 < here or here < 0 < before:
            share = before / (before - here)
            kept.append(
                tuple(a + share * (b - a) for a, b in zip(shape[i - 1], corner, strict=True))
            )
        if here >= 0:
            kept.append(corner)
    return list(dict.fromkeys(kept))


def dimension(shape: Shape) -> int:
    """Clipping leaves no three corners in a line."""
    return min(len(shape) - 1, 2)


def from_the_left(shape: Shape) -> Shape:
    """Beginning at its lowest leftmost corner."""
    first = shape.index(min(shape)) if shape else 0
    return (*shape[first:], *shape[:first])


def lower_edge(shape: Shape) -> Shape:
    """The corners that no other point of the shape beats in both δ, from left to right."""
    edge: list[Corner] = []
    for corner in sorted(shape):
        if not edge or corner[-1] < edge[-1][-1]:
            edge.append(corner)
    return tuple(edge)


def simple_point_inside(shape: Shape) -> Corner:
    """The centre, rounded to the fewest decimals that keep it off the border."""
    centre = tuple(sum(column, Fraction(0)) / len(shape) for column in zip(*shape, strict=True))
    if dimension(shape) < 2:
        return centre
    rounded = (tuple(Fraction(math.floor(x * 10**k), 10**k) for x in centre) for k in count())
    return next(point for point in rounded if min(_turns(shape, point)) > 0)


def _turns(shape: Shape, point: Corner) -> Iterable[Fraction]:
    """For each side, a number above 0 if the point lies to its left."""
    x, y = point
    for (ax, ay), (bx, by) in zip(shape, [*shape[1:], shape[0]], strict=True):
        yield (bx - ax) * (y - ay) - (by - ay) * (x - ax)
