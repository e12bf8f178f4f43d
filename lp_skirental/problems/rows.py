"""A user's own constraints, in exact numbers and over the policy alone."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from ..core.errors import InputError, notice
from ..core.linear_text import added, exact, times
from ..core.rationals import Array, from_gmp, like, over_common_denominator
from ..core.rounded import Rounded, rounding_text
from ..lp.adapter import AddedRow
from ..lp.program import Entries, Program, Rows
from .axis import Axis

if TYPE_CHECKING:
    from ..lp.general import GeneralLP


@dataclass(frozen=True)
class OwnRow:
    """Σ_t terms[t] f[t] <= rhs, or >= rhs if `sign` is -1. An equation is a pair of these."""

    name: str
    terms: Mapping[int, Fraction]
    sign: int
    rhs: Fraction
    rounded: Rounded = field(default=(), compare=False, repr=False)
    """Each of its numbers that had been rounded, as it was given and as it was read."""
    allowance: float = field(default=0.0, compare=False, repr=False)
    """How far that rounding may have moved it, where no variable is above 1."""

    def __str__(self) -> str:
        return self.text(Axis("choice", 0))

    def text(self, choices: Axis) -> str:
        left = added(sorted(self.terms), lambda t: times(self.terms[t], choices.variable(t)), 6)
        return f"{left} {self.sense} {exact(self.rhs)}"

    @property
    def sense(self) -> str:
        return "<=" if self.sign > 0 else ">="

    def slack(self, f: Array) -> Fraction | float:
        *terms, rhs = like([*self.terms.values(), self.rhs], f)
        slack: Fraction | float = self.sign * (rhs - np.dot(terms, f[list(self.terms)]))
        return slack


def own_rows(row: AddedRow, program: Program) -> Iterator[OwnRow]:
    """Running sums are written out in f."""
    from ..lp.rounding import centre, radius_of

    bounds = {1: row.upper, -1: row.lower}
    sides = {sign: bound for sign, bound in bounds.items() if abs(centre(bound)) != math.inf}
    if any(isinstance(centre(a), float) for a in (*row.terms.values(), *sides.values())):
        raise InputError(f"the constraint {row.name} has a number that is not finite")
    terms = {j: from_gmp(centre(a)) for j, a in row.terms.items() if centre(a)}
    defining = [block for block in program.rows if block.defines]
    defined = {j for b in defining for name in b.terms for j in program.column_spans[name]}
    policy = program.column_spans["f"]
    shift = Fraction(0)
    strangers = [j for j in terms if j not in policy and j not in defined]
    if strangers:
        name = program.column_names[strangers[0]]
        raise InputError(f"the constraint {row.name} has the variable {name}; write it in f alone")
    if any(j not in policy for j in terms):
        terms, shift = _substitute(terms, program, defining)
    if row.rounded:
        notice(f"in the constraint {row.name}, {rounding_text(row.rounded)}")
    room = sum(map(radius_of, row.terms.values()))
    for sign, bound in sides.items():
        rhs = from_gmp(centre(bound)) - shift
        yield OwnRow(row.name, terms, sign, rhs, row.rounded, room + radius_of(bound))


def _substitute(
    terms: dict[int, Fraction], program: Program, defining: Sequence[Rows]
) -> tuple[dict[int, Fraction], Fraction]:
    """Subtract the multiples of the defining equations that leave only f."""
    from ..lp.linear import solve_equations

    places = [i for block in defining for i in program.row_spans[block.name]]
    chosen = np.isin(program.entries.row, places)
    width = len(program.column_spans["f"])
    columns: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for i, j, a in zip(*(part[chosen].tolist() for part in program.entries), strict=True):
        columns[j][i] = a
    sums = [j for j in columns if j >= width]
    multiple = solve_equations([columns[j] for j in sums], [terms.get(j, 0) for j in sums])
    left = {
        t: from_gmp(terms.get(t, 0) - sum(a * multiple[i] for i, a in columns[t].items()))
        for t in range(width)
    }
    shift = sum(multiple[i] * program.rhs.item(i) * program.unit.item(i) for i in places)
    return {t: a for t, a in left.items() if a}, from_gmp(shift)


def with_rows(program: Program, rows: Sequence[OwnRow]) -> Program:
    """The constraints come last, in their order, each under a name of its own."""
    taken, blocks = set(program.row_spans), []
    for row in rows:
        name = row.name
        while name in taken:
            name = f"{row.name}_{len(taken) + len(name)}"
        taken.add(name)
        numerators, unit = over_common_denominator(row.terms.values())
        columns = np.array(list(row.terms), dtype=int)
        entries = Entries(
            np.zeros_like(columns), columns, row.sign * np.array(numerators, dtype=object)
        )
        blocks.append(Rows(name, None, {"f": entries}, "<=", row.sign * row.rhs, unit))
    return replace(program, rows=(*program.rows, *blocks)) if rows else program


def rounded_in(rows: Sequence[OwnRow]) -> Rounded:
    return tuple(dict(pair for row in rows for pair in row.rounded).items())


def as_general_lp(program: Program, rows: Sequence[OwnRow]) -> "GeneralLP":
    """The program, with the constraints at its end and a record of what was rounded in them."""
    from ..lp.general import Doubt, from_program

    lp = from_program(with_rows(program, rows))
    doubts = [
        Doubt(i, None, row.allowance, row.rounded[0][0])
        for i, row in enumerate(rows, len(lp.rows) - len(rows))
        if row.allowance
    ]
    return replace(lp, rounded=rounded_in(rows), doubts=tuple(doubts))
