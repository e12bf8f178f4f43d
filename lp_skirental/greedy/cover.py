"""Feasibility, decided exactly at any n.

The tails alone allow a mass equal to the cheapest cover of days 1..n by bad intervals, each
priced at its δ. So an instance is infeasible exactly when some cover costs less than 1, and that
cover is its Farkas proof.
"""

import heapq
import math
from fractions import Fraction
from typing import Any, NamedTuple

from .days import Rental


class BadInterval(NamedTuple):
    """Days first..last are bad for tails[tail] if the season ends on day `last`."""

    tail: int
    first: int
    last: int


def deficient_cover(rental: Rental) -> list[BadInterval] | None:
    """The cheapest cover, in order of days, if it costs less than 1. None means feasible."""
    n = rental.n
    # Dijkstra from day n down to day 0. A path that costs more and gets no further is dropped.
    queue: list[tuple[Fraction | int, int, Any]] = [(0, n, ())]
    reached = n + 1
    while queue:
        cost, x, path = heapq.heappop(queue)
        if x == 0:
            return _unwind(path)
        if x < reached:
            reached = x
            for c, tail in enumerate(rental.tails):
                a = max(0, math.floor(tail.gamma * x) - n + 1)
                if a < x and cost + tail.delta < 1:
                    heapq.heappush(queue, (cost + tail.delta, a, (BadInterval(c, a + 1, x), path)))
    return None


def _unwind(path: Any) -> list[BadInterval]:
    cover = []
    while path:
        interval, path = path
        cover.append(interval)
    return cover
