"""The dual of any LP.

Each bound of a row gets a multiplier, and so does each bound of a variable that is more than a
sign. The multiplier of an inequality is at least 0: it is how much the objective improves for each
unit that the row is loosened. That of an equation is the improvement as its right side rises.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from .general import OBJECTIVE, ONE, ZERO, Bound, Doubt, GeneralLP, LPRow, LPVariable, distinct
from .linear import dot


class HalfRow(NamedTuple):
    """Σ terms[j] x_j  (sense)  rhs: one bound of row number `place`, or of that variable."""

    name: str
    terms: Mapping[int, Fraction]
    sense: Literal["<=", ">=", "="]
    rhs: Fraction
    place: int
    is_bound: bool
    group: str

    @property
    def turn(self) -> int:
        """Times this, it reads <= or =."""
        return -1 if self.sense == ">=" else 1

    def multiplier(self, pressure: Fraction) -> Fraction:
        """From the improvement for each unit that both bounds of its row or variable rise."""
        return pressure if self.sense == "=" else max(ZERO, self.turn * pressure)


def sign_of(variable: LPVariable) -> int:
    """1 if it is at least 0, -1 if it is at most 0, and 0 if neither is one of its bounds."""
    if variable.lower == variable.upper:
        return 0
    if variable.lower == 0:
        return 1
    return -1 if variable.upper == 0 else 0


def half_rows(lp: GeneralLP) -> list[HalfRow]:
    """Those that get a multiplier. A row with one bound keeps its name."""
    found = []
    for i, (name, lower, upper, terms, group) in enumerate(lp.rows):
        halves = list(_halves(lower, upper))
        for sense, rhs, side in halves:
            end = side if len(halves) > 1 else ""
            found.append(HalfRow(name + end, terms, sense, rhs, i, False, group and group + end))
    for j, variable in enumerate(lp.variables):
        name, lower, upper, _, group = variable
        sign = sign_of(variable)
        for sense, rhs, end in _halves(None if sign > 0 else lower, None if sign < 0 else upper):
            found.append(HalfRow(name + end, {j: ONE}, sense, rhs, j, True, group and group + end))
    names = distinct(half.name for half in found)
    return [half._replace(name=name) for half, name in zip(found, names, strict=True)]


def _halves(lower: Bound, upper: Bound) -> Iterator[tuple[Literal["<=", ">=", "="], Fraction, str]]:
    if lower is not None and lower == upper:
        yield "=", lower, "_fixed"
        return
    if lower is not None:
        yield ">=", lower, "_lower"
    if upper is not None:
        yield "<=", upper, "_upper"


def dual_of(lp: GeneralLP) -> GeneralLP:
    """It has a variable for each half row, a row for each variable, and the same optimal value."""
    multipliers = []
    columns = [dict[int, Fraction]() for _ in lp.variables]
    halves = half_rows(lp)
    for k, half in enumerate(halves):
        turn = -lp.sign * half.turn
        least = None if half.sense == "=" else ZERO
        multipliers.append(LPVariable(half.name, least, None, turn * half.rhs, half.group))
        for j, a in half.terms.items():
            columns[j][k] = turn * a
    rows = []
    for variable, terms in zip(lp.variables, columns, strict=True):
        side = lp.sign * sign_of(variable)
        cost = variable.cost
        lower = None if side > 0 else cost
        upper = None if side < 0 else cost
        rows.append(LPRow(variable.name, lower, upper, terms, variable.group))
    return GeneralLP(
        multipliers,
        rows,
        maximise=not lp.maximise,
        constant=lp.constant,
        shapes=lp.row_shapes,
        row_shapes=lp.shapes,
        rounded=lp.rounded,
        indices=lp.indices,
        doubts=tuple(_doubts_of_the_dual(lp, halves)),
    )


def _doubts_of_the_dual(lp: GeneralLP, halves: Sequence[HalfRow]) -> Iterator[Doubt]:
    """A bound becomes a cost, a cost becomes a bound, and a coefficient is transposed."""
    multipliers_of: defaultdict[tuple[int | None, bool], list[int]] = defaultdict(list)
    for k, half in enumerate(halves if lp.doubts else ()):
        multipliers_of[half.place, half.is_bound].append(k)
    for doubt in lp.doubts:
        if doubt.row == OBJECTIVE:
            yield doubt._replace(row=doubt.variable, variable=None)
        elif doubt.row is None:
            for k in multipliers_of[doubt.variable, True]:
                yield doubt._replace(row=OBJECTIVE, variable=k)
        else:
            row = OBJECTIVE if doubt.variable is None else doubt.variable
            for k in multipliers_of[doubt.row, False]:
                yield doubt._replace(row=row, variable=k)


def reduced_costs(lp: GeneralLP, y: Sequence[Fraction]) -> list[Fraction]:
    """How the objective changes for each unit that a variable rises, once the rows are priced.

    y is each row's improvement for each unit that its bounds rise.
    """
    return [
        v.cost + lp.sign * dot(column, y)
        for v, column in zip(lp.variables, lp.columns, strict=True)
    ]


def multipliers(lp: GeneralLP, y: Sequence[Fraction], halves: Sequence[HalfRow]) -> list[Fraction]:
    """The value of the dual's variable for each of these half rows."""

    @cache
    def on_bounds(j: int) -> Fraction:
        return -lp.sign * lp.variables[j].cost - dot(lp.columns[j], y)

    return [
        half.multiplier(on_bounds(half.place) if half.is_bound else y[half.place])
        for half in halves
    ]


def half_prices(lp: GeneralLP, y: Sequence[Fraction], halves: Sequence[HalfRow]) -> list[Fraction]:
    """The same with the textbooks' signs: the rate at which the optimum moves with each rhs."""
    pairs = zip(halves, multipliers(lp, y, halves), strict=True)
    return [-lp.sign * half.turn * multiplier for half, multiplier in pairs]
