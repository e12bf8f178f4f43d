"""Families of small inputs, on which a student's formula or rule is marked."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

_WEIGHTS = (9, 1, 4, 1, 5, 2)


class Packing(NamedTuple):
    """Maximise gains · x, with matrix x <= sides, and x >= 0."""

    gains: list[Fraction]
    matrix: list[list[Fraction]]
    sides: list[Fraction]


def balance(k: int) -> Packing:
    """The factor-revealing LP of BALANCE, from Mehta, Saberi, Vazirani and Vazirani (2007)."""
    slabs = range(1, k)
    matrix = [[(1 + Fraction(i - j, k)) * (j <= i) for j in slabs] for i in slabs]
    return Packing([Fraction(k - i, k) for i in slabs], matrix, [Fraction(i, k) for i in slabs])


def secretary(n: int) -> Packing:
    """The LP of the secretary problem, from Buchbinder, Jain and Singh (2010)."""
    places = range(1, n + 1)
    matrix = [[Fraction(i if j == i else j < i) for j in places] for i in places]
    return Packing([Fraction(i, n) for i in places], matrix, [Fraction(1)] * n)


def graphs(*, weighted: bool) -> Iterator[tuple[list[int], list[list[int]]]]:
    """A number for each vertex, and each edge as a row with two ones. Simple ones come first."""
    coins = random.Random(10)
    shapes = [[(0, 1)], [(1, 2), (0, 1), (2, 3)], [(0, v) for v in range(1, 6)]]
    shapes += (
        coins.sample(list(combinations(range(6), 2)), coins.randint(2, 10)) for _ in range(20)
    )
    for edges in shapes:
        numbers = list(_WEIGHTS) if weighted else [1] * len(_WEIGHTS)
        yield numbers, [[int(v in edge) for v in range(len(numbers))] for edge in edges]
