"""Feasibility, decided exactly at any n.

The tails alone allow a mass equal to the cheapest cover of days 1..n by bad intervals, each
priced at its δ. So an instance is infeasible exactly when some cover costs less than 1, and that
cover is its Farkas proof.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ...core.tails import Tail
from .days import Rental


class BadInterval(NamedTuple):
    """Days first..last are bad for tails[tail] if the season ends on day `last`."""

    tail: int
    first: int
    last: int


Time = TypeVar("Time", int, Fraction)


def deficient_cover(rental: Rental) -> list[BadInterval] | None:
    """The cheapest cover, in order of days, if it costs less than 1. None means feasible."""
    n, tails = rental
    cover = cheap_cover(n, tails, lambda gamma, x: math.floor(gamma * x) - n + 1)
    return None if cover is None else [BadInterval(c, max(a, 0) + 1, x) for c, a, x in cover]


def cheap_cover(
    end: Time, tails: Sequence[Tail], last_safe: Callable[[Fraction, Time], Time]
) -> list[tuple[int, Time, Time]] | None:
    """The same for any rule: (tail, a, x) stands for the bad interval (a, x]."""
    # Dijkstra from the end down to 0. A path that costs more and gets no further is dropped.
    queue: list[tuple[Fraction | int, Time, int, Time]] = [(0, end, -1, end)]
    reached, came_from = end + 1, {}
    while queue:
        cost, x, tail, before = heapq.heappop(queue)
        if x >= reached:
            continue
        reached, came_from[x] = x, (tail, x, before)
        if x <= 0:
            cover = [came_from[x]]
            while cover[-1][2] != end:
                cover.append(came_from[cover[-1][2]])
            return cover
        for c, (gamma, delta) in enumerate(tails):
            a = last_safe(gamma, x)
            if a < x and cost + delta < 1:
                heapq.heappush(queue, (cost + delta, a, c, x))
    return None
