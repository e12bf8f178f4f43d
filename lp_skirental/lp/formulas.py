"""Writing a program as mathematics: `minimise(t, over=(x, t), cap=A @ x <= t)`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import numpy as np

from ..core.rationals import Array
from .program import Columns, Entries, Program, Rows, dense, picks


@dataclass(frozen=True, eq=False)
class Linear:
    """Entry i is  Σ_v (terms[v] @ v)[i] / unit[i] + offset[i].  Comparing it gives rows, which are
    numbered by `numbers`. Without those it is a single expression."""

    terms: Mapping[str, Entries]
    numbers: Array | None
    unit: Array | int = 1
    offset: Array | int = 0
    symbol: str | None = None

    def __le__(self, right: Columns | Fraction | int) -> Rows:
        return self._rows("<=", right, 1)

    def __ge__(self, right: Columns | Fraction | int) -> Rows:
        return self._rows("<=", right, -1)

    def __eq__(self, right: Fraction | int) -> Rows:  # type: ignore[override]
        return self._rows("==", right, 1)

    def _rows(self, sense: Literal["<=", "=="], right: Columns | Fraction | int, sign: int) -> Rows:
        terms = dict(self.terms)
        if isinstance(right, Columns):
            first = np.zeros(1 if self.numbers is None else len(self.numbers), dtype=int)
            terms[right.name], right = picks(first, -self.unit), 0
        terms = {name: part._replace(value=sign * part.value) for name, part in terms.items()}
        return Rows(
            "",
            self.numbers,
            terms,
            sense,
            sign * (right - self.offset),
            self.unit,
            symbol=self.symbol,
        )


@dataclass(frozen=True, eq=False)
class Coefficients:
    """A matrix of exact numbers: row i is the integers numerators[i], over unit[i]."""

    numerators: Array
    unit: Array | int = 1
    numbers: Array | None = None
    symbol: str | None = None

    def __sub__(self, amount: int) -> "Coefficients":
        numerators = self.numerators - amount * np.reshape(self.unit, (-1, 1))
        return replace(self, numerators=numerators, symbol=f"({self.symbol} - {amount})")

    def __matmul__(self, variables: Columns) -> Linear:
        numbers = np.arange(len(self.numerators)) if self.numbers is None else self.numbers
        return Linear(
            {variables.name: dense(self.numerators)}, numbers, self.unit, symbol=self.symbol
        )


def indicator(chosen: Array) -> Coefficients:
    """1 where `chosen`, and else 0. A row of zeros constrains nothing, and is left out."""
    live = np.flatnonzero(chosen.any(axis=1))
    return Coefficients(chosen[live], numbers=live)


def total(variables: Columns) -> Linear:
    return Linear({variables.name: dense(np.ones((1, len(variables)), dtype=int))}, None)


def minimise(goal: Columns, *, over: Sequence[Columns], **rows: Rows) -> Program:
    """The least sum of the `goal`'s variables."""
    return Program(tuple(over), named(**rows), {goal.name: np.ones(len(goal), dtype=int)})


def maximise(goal: Columns, *, over: Sequence[Columns], **rows: Rows) -> Program:
    return replace(minimise(goal, over=over, **rows), maximise=True)


def named(**rows: Rows) -> tuple[Rows, ...]:
    return tuple(replace(block, name=name) for name, block in rows.items() if len(block))
