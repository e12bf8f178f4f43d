"""Problems that are small enough to solve by hand. No two sheets are offered the same one."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from ..extensions.games.problem import Game
from ..ski.instance import Instance

SHEETS = 1000
_DEAREST = 9  # a game's costs run from 1 to this

Tails = tuple[tuple[Fraction, Fraction], ...]


def one_tail(place: int) -> Iterator[Instance]:
    return (Instance(*case) for case in _ski_rentals(1, 60)[place // 3 :: SHEETS // 3 + 1])


def two_tails(place: int) -> Iterator[Instance]:
    return (Instance(*case) for case in _ski_rentals(2, 24)[place::SHEETS])


@cache
def _ski_rentals(tails: int, finest: int) -> list[tuple[int, Tails]]:
    """Each γ is the ratio of some day, so that no two have the same bad days. A higher γ gets a
    smaller δ, with a denominator of at most `finest`."""
    shares = {Fraction(top, bottom) for bottom in range(3, finest + 1) for top in range(bottom)}
    deltas = sorted((delta for delta in shares if 0 < delta <= Fraction(1, 3)), reverse=True)
    found = []
    for n in (3, 4, 5):
        ratios = {Fraction(n + t - 1, x) for x in range(1, n + 1) for t in range(1, x + 1)}
        gammas = sorted(gamma for gamma in ratios if 2 - Fraction(1, n) <= gamma < n)
        cases = product(combinations(gammas, tails), combinations(deltas, tails))
        found += [(n, tuple(zip(*case, strict=True))) for case in cases]
    random.Random(0).shuffle(found)
    return found


def games(place: int) -> Iterator[Game]:
    """Three choices and three scenarios. The costs are the digits of a number that ends in `place`,
    and the tail makes the highest ratio bad."""
    pick = random.Random(place)
    while True:
        code = place + SHEETS * pick.randrange(_DEAREST**9 // SHEETS)
        costs = [
            [1 + code // _DEAREST ** (3 * t + x) % _DEAREST for x in range(3)] for t in range(3)
        ]
        best = [min(column) for column in zip(*costs, strict=True)]
        *_, gamma, top = [
            1,
            *sorted({Fraction(row[x], best[x]) for row in costs for x in range(3)}),
        ]
        is_dominated = any(
            all(map(int.__le__, a, b)) or all(map(int.__ge__, a, b))
            for a, b in combinations(costs, 2)
        )
        if not is_dominated and top <= 4:
            yield Game("ABC", "xyz", costs, tails=[(gamma, Fraction(1, pick.randint(4, 10)))])
