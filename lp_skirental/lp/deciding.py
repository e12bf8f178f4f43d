"""Whether any LP is optimal, infeasible or unbounded, with the exact numbers that prove it.

HiGHS solves the LP as it stands, with its bounds. Its basis then goes to the exact solver, as one
of a program in which each bound is a row.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import Literal, NamedTuple

import numpy as np

from ..core.rationals import Array
from . import highs
from .duality import HalfRow, dual_of, half_rows, sign_of
from .exact import solve_exactly, solve_from_basis
from .general import ZERO, GeneralLP, LPRow, LPVariable, from_program
from .program import Answer, Columns, Entries, Program, Rows, Unbounded

_MANY_ROWS = 1000


class Decided(NamedTuple):
    """An optimum has x and y. An infeasible LP has only y. An unbounded one has x and a ray."""

    status: Literal["optimal", "infeasible", "unbounded", "undecided"]
    x: list[Fraction] | None = None
    y: list[Fraction] | None = None
    """For each row, the improvement for each unit that its bounds rise."""
    ray: list[Fraction] | None = None
    value: Fraction | None = None
    crossed: tuple[int, bool] | None = None
    """A place whose lower bound is above its upper one, and whether it is a variable's."""
    why_undecided: str | None = None


def decide(lp: GeneralLP) -> Decided:
    """For the numbers as they were read. `doubts.py` also asks whether they were rounded."""
    for parts, is_variable in ((lp.variables, True), (lp.rows, False)):
        for place, part in enumerate(parts):
            if has_crossed_bounds(part):  # type: ignore[arg-type]
                return Decided("infeasible", y=[ZERO] * len(lp.rows), crossed=(place, is_variable))
    try:
        return _optimum(lp)
    except Unbounded:
        return Decided("unbounded", _optimum(without_objective(lp)).x, ray=_optimum(_cone(lp)).x)


def has_crossed_bounds(part: LPRow | LPVariable) -> bool:
    return part.lower is not None and part.upper is not None and part.lower > part.upper


def without_objective(lp: GeneralLP) -> GeneralLP:
    return replace(lp, variables=[v._replace(cost=ZERO) for v in lp.variables], constant=ZERO)


def _cone(lp: GeneralLP) -> GeneralLP:
    """The directions that break no bound, with the improvement capped at 1."""

    def at_zero(parts: Sequence[LPRow]) -> list[LPRow]:
        return [p._replace(lower=p.lower and ZERO, upper=p.upper and ZERO) for p in parts]

    costs = {j: lp.sign * v.cost for j, v in enumerate(lp.variables) if v.cost}
    rows = [*at_zero(lp.rows), LPRow("improvement", ZERO - 1, None, costs)]
    return replace(lp, variables=at_zero(lp.variables), rows=rows)  # type: ignore[arg-type]


def _optimum(lp: GeneralLP) -> Decided:
    """Raises Unbounded."""
    expanded = Expanded(lp)
    solver = highs.load(floats_of(lp))
    if len(lp.rows) > _MANY_ROWS:  # it is then the quicker, and it too ends at a basis
        solver.setOptionValue("solver", "ipm")
    highs.run(solver)
    basis = expanded.basis(highs.get_places(solver)) if highs.is_optimal(solver) else None
    program = expanded.program
    answer = solve_exactly(program) if basis is None else solve_from_basis(program, basis)
    return expanded.decided(answer)


def floats_of(lp: GeneralLP) -> highs.Floats:
    def bounds(parts: Sequence[LPRow]) -> tuple[Array, Array]:
        lower = np.array([-np.inf if p.lower is None else p.lower for p in parts], dtype=float)
        return lower, np.array([np.inf if p.upper is None else p.upper for p in parts], dtype=float)

    matrix = highs.ByRow(
        np.fromiter(chain.from_iterable(row.terms.values() for row in lp.rows), float),
        np.fromiter(chain.from_iterable(row.terms for row in lp.rows), np.int32),
        np.cumsum([0, *(len(row.terms) for row in lp.rows)]),
    )
    cost = lp.sign * np.array([v.cost for v in lp.variables], dtype=float)
    return highs.Floats(matrix, cost, *bounds(lp.variables), *bounds(lp.rows))  # type: ignore[arg-type]


class Expanded:
    """The LP as a program. Its last column is fixed at 1, and carries the objective's constant."""

    def __init__(self, lp: GeneralLP) -> None:
        # A variable that is at most 0 is free here, with that bound as a row.
        self.lp = lp
        width = len(lp.variables)
        one = ZERO + 1
        self.halves = half_rows(lp) + [
            HalfRow(f"{v.name}_upper", {j: one}, "<=", ZERO, j, True, "")
            for j, v in enumerate(lp.variables)
            if sign_of(v) < 0
        ]
        self.halves.append(HalfRow("constant", {width: one}, "=", one, width, True, ""))
        self.halves.sort(key=lambda half: half.sense == "=")
        first = sum(half.sense != "=" for half in self.halves)
        rows = self._rows("<=", self.halves[:first]), self._rows("==", self.halves[first:])
        columns = Columns(
            "x", width + 1, free=np.array([*(sign_of(v) <= 0 for v in lp.variables), True])
        )
        costs = np.array([*(v.cost for v in lp.variables), lp.constant], dtype=object)
        self.program = Program((columns,), tuple(filter(len, rows)), {"x": costs}, lp.maximise)

    @staticmethod
    def _rows(sense: Literal["<=", "=="], halves: Sequence[HalfRow]) -> Rows:
        numerators: list[int] = []
        units = []
        # A file's numbers are few, and each is one object. Asking GMP for their terms is slow.
        numbers = {id(a): a for half in halves for a in half.terms.values()}
        terms = {key: (int(a.numerator), int(a.denominator)) for key, a in numbers.items()}
        for half in halves:
            pairs = list(map(terms.__getitem__, map(id, half.terms.values())))
            units.append(lcm(*{denominator for _, denominator in pairs}))
            scale = half.turn * units[-1]
            numerators += [scale // denominator * numerator for numerator, denominator in pairs]
        rhs = [half.turn * half.rhs for half in halves]
        every = np.arange(len(halves))
        entries = Entries(
            np.repeat(every, [len(half.terms) for half in halves]),
            np.fromiter(chain.from_iterable(half.terms for half in halves), np.int64),
            np.array(numerators, dtype=object),
        )
        right = np.array(rhs, dtype=object)
        unit_array = np.array(units, dtype=object)
        return Rows(sense, every, {"x": entries}, sense, right, unit_array)

    def basis(self, places: tuple[list[int], list[int]] | None) -> set[int] | None:
        """From where HiGHS has each variable and row: -1 at its lower bound, 1 at its upper, 0
        between them, and 2 if it is basic."""
        if places is None:
            return None
        columns, rows = places
        width = len(columns) + 1
        columns = [*columns, -1]
        basis = {j for j, place in enumerate(columns) if place == highs.BASIC}
        for i, (_, _, sense, _, k, is_bound, _) in enumerate(self.halves):
            place = (columns if is_bound else rows)[k]
            if place == highs.BASIC or place != {"<=": 1, ">=": -1, "=": place}[sense]:
                basis.add(width + i)
            elif is_bound:
                basis.add(k)
        return basis if len(basis) == len(self.halves) else None

    def decided(self, answer: Answer) -> Decided:
        y = [ZERO] * len(self.lp.rows)
        duals = [] if answer.duals is None else answer.duals.tolist()
        for (_, _, sense, _, k, is_bound, _), dual in zip(self.halves, duals, strict=True):
            if dual and not is_bound:
                y[k] += -dual if sense == ">=" else dual
        if answer.x is None:
            return Decided("infeasible", y=y)
        return Decided("optimal", answer.x.tolist()[:-1], y, value=answer.value)  # type: ignore[arg-type]


def solve_by_the_dual(program: Program) -> Answer:
    """One of our programs, in floats. Its dual is always feasible."""
    dual = dual_of(from_program(program))
    solver = highs.load(floats_of(dual), maximise=dual.maximise)
    highs.run(solver)
    value = highs.value_or_verdict(solver)
    if isinstance(value, str):
        return Answer(None)
    duals, improvements = highs.get_solution(solver)
    return Answer(value, -dual.sign * improvements, duals)
