"""A program put together one row at a time, for rows that follow no pattern."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from ..core.budgets import spend
from ..core.rationals import from_gmp, over_common_denominator
from .program import Columns, Entries, Program, Rows

Terms = Mapping[int, Fraction | int]


class Minimum(NamedTuple):
    """If `value` is None, the program is infeasible, and `duals` are a ray."""

    value: Fraction | None
    x: dict[int, Fraction]
    """By variable. Those at 0 are left out."""
    duals: list[Fraction]
    """Of the inequalities, in their order."""


class Builder:
    """Variables that are at least 0 count up from 0, and free ones count down from -1."""

    def __init__(self) -> None:
        self.signed = self.free = 0
        self.inequalities: list[tuple[Terms, Fraction | int]] = []
        self.equations: list[tuple[Terms, Fraction | int]] = []

    def variable(self, *, free: bool = False) -> int:
        if free:
            self.free += 1
            return -self.free
        self.signed += 1
        return self.signed - 1

    def at_most(self, terms: Terms, rhs: Fraction | int) -> int:
        self.inequalities.append((terms, rhs))
        return len(self.inequalities) - 1

    def equal(self, terms: Terms, rhs: Fraction | int = 0) -> None:
        self.equations.append((terms, rhs))

    def minimise(self, objective: Terms) -> Minimum:
        """Exactly."""
        from .exact import solve_exactly, steps_of_an_lp

        spend(steps_of_an_lp(self.signed + self.free))
        self.equal({self.variable(): 1, self.variable(free=True): 1})  # no block may be empty
        costs = np.zeros(self.signed + self.free, dtype=object)
        costs[list(objective)] = list(objective.values())
        columns = Columns("x", self.signed), Columns("u", self.free, free=True)
        rows = (
            self._rows("upper", "<=", self.inequalities),
            self._rows("same", "==", self.equations),
        )
        answer = solve_exactly(
            Program(columns, rows, {"x": costs[: self.signed], "u": costs[self.signed :]})
        )
        duals = [] if answer.duals is None else answer.duals[: len(self.inequalities)].tolist()
        values = enumerate([] if answer.x is None else answer.x.tolist())
        x = {j if j < self.signed else j - len(costs): from_gmp(v) for j, v in values if v}
        return Minimum(
            None if answer.value is None else from_gmp(answer.value), x, list(map(from_gmp, duals))
        )

    def _rows(
        self, name: str, sense: Literal["<=", "=="], rows: list[tuple[Terms, Fraction | int]]
    ) -> Rows:
        places: list[int] = []
        columns: list[int] = []
        values: list[int] = []
        units = []
        for i, (terms, _) in enumerate(rows):
            spend()
            numerators, unit = over_common_denominator(terms.values())
            places += [i] * len(terms)
            columns += terms
            values += numerators
            units.append(unit)
        row = np.array(places, int)
        column = np.array(columns, int)
        value = np.array(values, object)
        is_free = column < 0
        used = value.astype(bool)
        blocks = {
            block: Entries(row[chosen], column[chosen] + shift, value[chosen])
            for block, chosen, shift in (
                ("x", ~is_free & used, 0),
                ("u", is_free & used, self.free),
            )
        }
        rhs = np.array([rhs for _, rhs in rows], dtype=object)
        return Rows(name, np.arange(len(rows)), blocks, sense, rhs, np.array(units, dtype=object))
