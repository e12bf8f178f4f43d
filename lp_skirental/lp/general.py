"""Any linear program, as its author wrote it: named rows and variables, each between two bounds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from ..core.errors import InputError
from ..core.rationals import quote
from .program import Program

Bound: TypeAlias = Fraction | None
"""None is no bound. The numbers here are GMP's rationals, which behave as Fractions do."""

ZERO: Fraction = mpq(0)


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


@dataclass(frozen=True, eq=False, repr=False)
class GeneralLP:
    variables: Sequence[LPVariable]
    rows: Sequence[LPRow]
    maximise: bool = False
    constant: Fraction = ZERO
    shapes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """Of the groups that are no plain vectors. Their entries are listed column by column."""

    @property
    def sign(self) -> int:
        """Times this, the objective is a cost."""
        return -1 if self.maximise else 1

    @cached_property
    def size(self) -> int:
        return len(self.variables) + len(self.rows) + sum(len(row.terms) for row in self.rows)

    def value(self, x: Sequence[Fraction]) -> Fraction:
        return sum((v.cost * at for v, at in zip(self.variables, x, strict=True)), self.constant)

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
    places, tops = column[order].tolist(), value[order].tolist()
    spans = pairwise(np.searchsorted(row[order], np.arange(len(program.rhs) + 1)).tolist())
    terms = (
        {j: mpq(top, unit) for j, top in zip(places[a:b], tops[a:b], strict=True)}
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
    given, used = {*listed}, dict[str, int]()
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
