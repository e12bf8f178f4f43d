"""Any linear program, as its author wrote it: named rows and variables, each between two bounds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from ..core.errors import InputError
from ..core.rationals import quote
from ..core.rounded import Rounded
from .program import Program

Bound: TypeAlias = Fraction | None
"""None is no bound. The numbers here are GMP's rationals, which behave as Fractions do."""

ZERO: Fraction = mpq(0)
ONE: Fraction = mpq(1)
INFINITE_IN_FILES = 10**20
"""HiGHS, CPLEX and Gurobi take a bound of this size for no bound."""
OBJECTIVE = -1
"""The objective's place among the rows."""


class LPVariable(NamedTuple):
    name: str
    lower: Bound
    upper: Bound
    cost: Fraction
    group: str = ""
    """The vector that it is an entry of, if any."""


class LPRow(NamedTuple):
    """lower <= Σ terms[j] x_j <= upper."""

    name: str
    lower: Bound
    upper: Bound
    terms: Mapping[int, Fraction]
    group: str = ""


class Doubt(NamedTuple):
    """One number of an LP may be off by `radius`, since `source` had been rounded. It is a
    coefficient, or else the bounds of the one row or variable that is given."""

    row: int | None
    variable: int | None
    radius: float
    source: str


@dataclass(frozen=True, eq=False, repr=False)
class GeneralLP:
    variables: Sequence[LPVariable]
    rows: Sequence[LPRow]
    maximise: bool = False
    constant: Fraction = ZERO
    shapes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """Of the groups of variables that are no plain vectors. Entries go column by column."""
    row_shapes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    rounded: Rounded = ()
    doubts: tuple[Doubt, ...] = ()
    indices: Mapping[str, Any] = field(default_factory=dict)
    """If its author wrote it with indices: by name, the index of each entry of a group."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"row_shapes": state["shapes"], "indices": {}} | state)  # for 0.3

    @property
    def sign(self) -> int:
        """Times this, the objective is a cost."""
        return -1 if self.maximise else 1

    @cached_property
    def size(self) -> int:
        return len(self.variables) + len(self.rows) + sum(len(row.terms) for row in self.rows)

    def value(self, x: Sequence[Fraction]) -> Fraction:
        return sum((v.cost * at for v, at in zip(self.variables, x, strict=True)), self.constant)

    @property
    def parts(self) -> list[LPVariable | LPRow]:
        """All that has a name and two bounds."""
        return [*self.variables, *self.rows]

    def first_huge_bound(self) -> str | None:
        """The name of a variable or a row with a bound that a file could not tell from none."""
        for part in self.parts:
            if any(bound and abs(bound) >= INFINITE_IN_FILES for bound in (part.lower, part.upper)):
                return part.name
        return None

    @cached_property
    def columns(self) -> list[dict[int, Fraction]]:
        """For each variable, its coefficient in each row."""
        columns: list[dict[int, Fraction]] = [{} for _ in self.variables]
        for i, row in enumerate(self.rows):
            for j, a in row.terms.items():
                columns[j][i] = a
        return columns


def from_program(program: Program) -> GeneralLP:
    """One of our own programs, row by row."""
    row, column, value = (part[program.entries.value.astype(bool)] for part in program.entries)
    order = np.lexsort((column, row))
    places = column[order].tolist()
    numerators = value[order].tolist()
    spans = pairwise(np.searchsorted(row[order], np.arange(len(program.rhs) + 1)).tolist())
    terms = (
        {j: mpq(numerator, unit) for j, numerator in zip(places[a:b], numerators[a:b], strict=True)}
        for (a, b), unit in zip(spans, program.unit.tolist(), strict=True)
    )
    groups = (block.name for block in program.rows for _ in range(len(block)))
    sides = zip(program.is_equation.tolist(), map(mpq, program.rhs.tolist()), strict=True)
    rows = [
        LPRow(name, rhs if is_equation else None, rhs, left, group)
        for name, (is_equation, rhs), left, group in zip(
            program.row_names, sides, terms, groups, strict=True
        )
    ]
    costs = map(mpq, program.costs.tolist())
    variables = [
        LPVariable(name, None if block.free else ZERO, None, next(costs), block.name)
        for block in program.columns
        for name in block.names
    ]
    return GeneralLP(variables, rows, program.maximise)


def distinct(names: Iterable[str]) -> Iterator[str]:
    """A name that comes again gets a number. No name is taken from a later one."""
    listed = list(names)
    given = set(listed)
    used: dict[str, int] = {}
    for name in listed:
        fresh = name
        while name in used and fresh in given:
            used[name] += 1
            fresh = f"{name}_{used[name]}"
        given.add(fresh)
        used.setdefault(name, 1)
        yield fresh


def not_continuous(name: str) -> InputError:
    return InputError(
        f"{quote(name)} is an integer or semi-continuous variable, so this is no LP; to prove the "
        "relaxation, make it continuous"
    )
