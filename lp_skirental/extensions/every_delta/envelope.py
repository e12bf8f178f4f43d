"""Mapping a convex, piecewise linear function exactly, from planes that touch it.

Keep the polygon on which each known plane is the highest. Ask for the function at a corner, and if
it lies above the planes there, add the plane that touches it. Once it meets the planes at every
corner, it does so throughout, since it is convex. So no region can be missed.
"""

from collections import defaultdict
from collections.abc import Callable

from .geometry import Corner, Plane, Shape, above, clip, dimension, height


def regions(domain: Shape, touching: Callable[[Corner], Plane]) -> dict[Plane, Shape]:
    """Each plane of the function, with the part of the domain where the two are equal."""
    envelope = _Envelope(domain, touching(domain[0]))
    while envelope.unseen:
        corner = envelope.unseen.pop()
        known = envelope.planes_at.get(corner)
        if known:
            plane = touching(corner)
            if height(plane, corner) > height(envelope.planes[min(known)], corner):
                envelope.add(plane, corner)
    return {envelope.planes[number]: shape for number, shape in envelope.shapes.items()}


class _Envelope:
    """The highest of some planes, which are known by their numbers."""

    def __init__(self, domain: Shape, first: Plane) -> None:
        self.domain, self.planes = domain, [first]
        self.shapes: dict[int, Shape] = {}
        self.planes_at: dict[Corner, set[int]] = defaultdict(set)
        self.unseen: list[Corner] = []
        self._place(0, domain)

    def add(self, plane: Plane, corner: Corner) -> None:
        """The plane is the highest at this corner. Every region that it cuts can be reached from
        there, by way of corners at which it is the highest too."""
        own = self.domain
        todo = sorted(self.planes_at[corner])
        reached = set(todo)
        for number in todo:  # the list grows as we go
            old = self.planes[number]
            shape = self.shapes.pop(number)
            rest = clip(shape, above(old, plane))
            own = clip(own, above(plane, old))
            for point in shape:
                self.planes_at[point].remove(number)
                if point not in rest:
                    todo += sorted(self.planes_at[point] - reached)
                    reached |= self.planes_at[point]
            self._place(number, rest)
        self.planes.append(plane)
        self._place(len(self.planes) - 1, own)

    def _place(self, number: int, shape: Shape) -> None:
        if dimension(shape) == dimension(self.domain):
            self.shapes[number] = shape
            self.unseen += [point for point in shape if point not in self.planes_at]
            for point in shape:
                self.planes_at[point].add(number)
