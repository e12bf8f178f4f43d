"""What we know of the floats in a model that we built ourselves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from ...core.errors import InputError
from ..program import Program

Read: TypeAlias = Any
"""A user's number once it is read: a GMP rational, an `Inexact`, or a float that is not finite."""


def _nothing_likely(value: float) -> Fraction | None:
    return None


@dataclass(frozen=True)
class Known:
    numbers: Mapping[float, Fraction] = field(default_factory=dict)
    """The exact number behind each float that we put there."""
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each vector of variables or of constraints, the names of its entries."""
    likely: Callable[[float], Fraction | None] = _nothing_likely
    """The number that a positive long float was probably rounded from, such as the optimum."""


def known_of(program: Program) -> Known:
    from gmpy2 import mpq

    row, _, value = program.entries
    pairs = set(zip(value.tolist(), program.unit[row].tolist(), strict=True))
    held = {mpq(numerator, denominator) for numerator, denominator in pairs}
    held |= {*map(mpq, program.rhs.tolist()), *map(mpq, program.costs.tolist())}
    held |= {-number for number in held}
    by_float = {int(number.numerator) / int(number.denominator): number for number in held}
    if len(by_float) < len(held):
        raise InputError("two numbers of the problem round to one float, so the model has lost one")
    names = {block.name: block.names for block in program.rows}
    names |= {block.name: block.names for block in program.columns}
    return Known(by_float, names)
