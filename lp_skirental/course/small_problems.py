"""Problems that are small enough to solve by hand. No two sheets are offered the same one."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from ..extensions.games.problem import Game
from ..problems.any_lp.problem import LinearProgram
from ..ski.instance import Instance
from .small_lps import small_lp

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


def of_four_days(tails: int) -> Iterator[Instance]:
    return (
        Instance(*case) for case in _ski_rentals(tails, 60 if tails == 1 else 24) if case[0] == 4
    )


def small_programs(place: int) -> Iterator[LinearProgram]:
    """Two variables and three constraints, built round an optimum in whole numbers. Two constraints
    are tight there, and one of them points the other way, so its dual variable is negative."""
    pick = random.Random(place)
    while True:
        point = 1 + place % 6, 1 + place // 6 % 5  # so that near seeds differ
        upper, lower, slack = ([pick.randint(1, 6), pick.randint(1, 6)] for _ in range(3))
        costs = [pick.randint(1, 9), pick.randint(1, 9)]
        determinant = upper[0] * lower[1] - upper[1] * lower[0]
        if (
            not 2 <= abs(determinant) <= 7
            or len({Fraction(*one) for one in (upper, lower, slack, costs)}) < 4
        ):
            continue
        price = Fraction(costs[0] * lower[1] - costs[1] * lower[0], determinant)
        other = Fraction(upper[0] * costs[1] - upper[1] * costs[0], determinant)
        if other < 0 < price and price.denominator > 1:
            at_point = [a * point[0] + b * point[1] for a, b in (upper, lower, slack)]
            rows = [
                (None, upper, at_point[0]),
                (at_point[1], lower, None),
                (None, slack, at_point[2] + pick.randint(2, 6)),
            ]
            pick.shuffle(rows)
            named = dict(zip(("first", "second", "third"), rows, strict=True))
            yield LinearProgram(small_lp(costs, named, maximise=True, letter="x"))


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
