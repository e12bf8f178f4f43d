"""The simplex method in rationals: slow, sure to end, and seldom in need of a pivot."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np
from gmpy2 import lcm, mpq

from ..core.budgets import spend
from ..core.rationals import Array
from .linear import solve_equations
from .program import Program, Unbounded

Vector: TypeAlias = list[Fraction]
Line: TypeAlias = tuple[list[int], list[int]]
"""A row or a column: the places of its entries, and their values."""

ZERO: Fraction = mpq(0)
_STEPS_A_VARIABLE = 150  # what a budget is charged for one pivot


class Standard:
    """A program as: minimise cost · x, with A x + s = rhs. Its rows are times their units, so A
    holds integers. The variables are the columns and then the slacks. Each is >= 0, or is free,
    or, as an equation's slack, is fixed at 0. A basis is the set of basic variables."""

    def __init__(self, program: Program) -> None:
        self.width, self.height = len(program.costs), len(program.rhs)
        row, column, value = program.entries
        self.rows = _lines(row, column, value, self.height)
        self.columns = _lines(column, row, value, self.width)
        self.unit: list[int] = program.unit.tolist()
        self.rhs: Vector = list(map(mul, map(mpq, program.rhs.tolist()), self.unit))
        sign = -1 if program.maximise else 1
        self.cost: Vector = [sign * mpq(c) for c in program.costs.tolist()] + [ZERO] * self.height
        self.free = set(np.flatnonzero(program.is_free).tolist())
        self.fixed = set((self.width + np.flatnonzero(program.is_equation)).tolist())

    @property
    def slack_basis(self) -> set[int]:
        return set(range(self.width, self.width + self.height))

    def with_slacks(self, x: Vector, rhs: Vector) -> Vector:
        return x + [b - used for b, used in zip(rhs, _products(self.rows, x), strict=True)]

    def reduced(self, y: Vector, cost: Vector) -> Vector:
        """Each variable's cost, less what the rows' multipliers y charge for it."""
        return [c - price for c, price in zip(cost, _products(self.columns, y) + y, strict=True)]

    def point(self, basis: set[int], rhs: Vector) -> Vector:
        """Solve B x = rhs."""
        return self.with_slacks(self.basic_columns(basis, rhs), rhs)

    def basic_columns(self, basis: set[int], rhs: Vector) -> Vector:
        tight = [i for i in range(self.height) if self.width + i not in basis]
        equations = [
            {j: a for j, a in zip(*self.rows[i], strict=True) if j in basis} for i in tight
        ]
        x = solve_equations(equations, [rhs[i] for i in tight])
        return [x.get(j, ZERO) for j in range(self.width)]

    def multipliers(self, basis: set[int], cost: Vector) -> Vector:
        """Solve Bᵀ y = cost."""
        known = {k - self.width: cost[k] for k in basis if k >= self.width}
        equations, rights = [], []
        for j in (j for j in basis if j < self.width):
            column = dict(zip(*self.columns[j], strict=True))
            rights.append(
                cost[j] - sum(column.pop(i) * known[i] for i in list(column) if i in known)
            )
            equations.append(column)
        y = known | solve_equations(equations, rights)
        return [y[i] for i in range(self.height)]

    def is_optimal(self, x: Vector, y: Vector) -> bool:
        """For the columns x and the multipliers y of one basis. Only signs count, so it needs no
        fraction in its lowest terms."""
        (numerators, unit), (prices, scale) = _whole(x), _whole(y)
        slacks = (
            b * unit - used for b, used in zip(self.rhs, _sums(self.rows, numerators), strict=True)
        )
        paid = _sums(self.columns, prices) + prices
        reduced = [
            c * scale - price if c else -price for c, price in zip(self.cost, paid, strict=True)
        ]
        return not self.out_of_bounds([*numerators, *slacks]) and not self.improving(reduced)

    def out_of_bounds(self, x: Vector) -> dict[int, Fraction]:
        wrong = (k for k, v in enumerate(x) if v and (v < 0 or k in self.fixed))
        return {k: abs(x[k]) for k in wrong if k not in self.free}

    def improving(self, reduced: Vector) -> dict[int, Fraction]:
        """The variables that lower the objective when moved off 0, and how fast."""
        useful = (k for k, d in enumerate(reduced) if d and (d < 0 or k in self.free))
        return {k: abs(reduced[k]) for k in useful if k not in self.fixed}


class Vertex(NamedTuple):
    """With x None, y is a ray that proves infeasibility."""

    x: Vector | None
    y: Vector


def pivot_to_optimum(form: Standard, basis: set[int]) -> Vertex:
    """Start from any basis. The dual method, under costs that make that basis dual feasible,
    finds a feasible one or a ray. The primal method then restores the true costs.

    After a pivot that gains nothing we follow Bland's rule, so neither method can cycle.
    """
    basis = set(basis)
    reduced = form.reduced(form.multipliers(basis, form.cost), form.cost)
    for k in form.improving(reduced):
        reduced[k] = ZERO
    stalled = False
    while True:
        x = form.point(basis, form.rhs)
        wrong = form.out_of_bounds(x)
        if not wrong:
            break
        spend(_STEPS_A_VARIABLE * len(x))
        leaving = _choose(wrong, stalled)
        distance = [ZERO] * len(x)
        distance[leaving] = mpq(1 if x[leaving] > 0 else -1)
        y = form.multipliers(basis, distance)
        effect = form.reduced(y, distance)
        helpful = form.improving(effect)
        if not helpful:
            return Vertex(None, y)
        entering = min(helpful, key=lambda k: (reduced[k] / helpful[k], k))
        step = reduced[entering] / helpful[entering]
        reduced = [d + step * e for d, e in zip(reduced, effect, strict=True)]
        reduced[leaving] = step
        basis ^= {leaving, entering}
        stalled = not step

    stalled = False
    while True:
        y = form.multipliers(basis, form.cost)
        reduced = form.reduced(y, form.cost)
        gains = form.improving(reduced)
        if not gains:
            return Vertex(x, y)
        spend(_STEPS_A_VARIABLE * len(x))
        entering = _choose(gains, stalled)
        column = [ZERO] * form.height
        line = form.columns[entering] if entering < form.width else ([entering - form.width], [1])
        for i, a in zip(*line, strict=True):
            column[i] = mpq(a if reduced[entering] > 0 else -a)
        blocking = form.out_of_bounds(form.point(basis, column))
        if not blocking:
            raise Unbounded("the program is unbounded")
        leaving = min(blocking, key=lambda k: (x[k] / blocking[k], k))
        stalled = not x[leaving]
        basis ^= {leaving, entering}
        x = form.point(basis, form.rhs)


def _choose(candidates: dict[int, Fraction], stalled: bool) -> int:
    return min(candidates) if stalled else max(candidates, key=candidates.__getitem__)


def _lines(major: Array, minor: Array, value: Array, count: int) -> list[Line]:
    order = np.argsort(major, kind="stable")
    places = minor[order].tolist()
    values = value[order].tolist()
    starts = np.searchsorted(major[order], np.arange(count + 1)).tolist()
    return [(places[a:b], values[a:b]) for a, b in pairwise(starts)]


def _whole(vector: Vector) -> tuple[list[Fraction], int]:
    """As GMP's integers over one denominator."""
    bottoms = {value.denominator for value in vector}
    unit = lcm(1, *bottoms)
    factor = {denominator: unit // denominator for denominator in bottoms}
    return [factor[value.denominator] * value.numerator for value in vector], unit


def _sums(lines: Sequence[Line], numerators: Vector) -> Vector:
    return [sum(map(mul, values, map(numerators.__getitem__, places))) for places, values in lines]


def _products(lines: Sequence[Line], vector: Vector) -> Vector:
    """Over one denominator, so that only the sums need a gcd."""
    numerators, denominator = _whole(vector)
    return [mpq(numerator, denominator) for numerator in _sums(lines, numerators)]
