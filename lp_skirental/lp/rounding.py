"""Numbers that were rounded before we saw them, and how far the truth may lie from each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from ..core.rationals import to_float
from .general import OBJECTIVE, Doubt, GeneralLP

RELATIVE_DOUBT = 1e-9
"""A rounded number may be off by this share of its size."""


@dataclass(frozen=True, slots=True)
class Inexact:
    """A number within `radius` of `value`. Arithmetic carries the radius along."""

    value: Any
    """A GMP rational."""
    radius: float
    source: str
    """As it was given: the rounded number that accounts for most of the radius."""

    def __add__(self, other: Any) -> "Inexact":
        if isinstance(other, Inexact):
            source = self.source if self.radius >= other.radius else other.source
            return Inexact(self.value + other.value, self.radius + other.radius, source)
        if not isinstance(other, int | float | mpq):
            return NotImplemented
        return Inexact(self.value + other, self.radius, self.source)

    def __mul__(self, other: Any) -> "Inexact":
        if isinstance(other, Inexact):
            ours = self.radius * _size(other.value)
            theirs = other.radius * _size(self.value)
            radius = ours + theirs + self.radius * other.radius
            source = self.source if ours >= theirs else other.source
            return Inexact(self.value * other.value, radius, source)
        if not isinstance(other, int | float | mpq):
            return NotImplemented
        return Inexact(self.value * other, self.radius * _size(other), self.source)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Inexact":
        return Inexact(-self.value, self.radius, self.source)

    def __abs__(self) -> "Inexact":
        return Inexact(abs(self.value), self.radius, self.source)

    def __sub__(self, other: Any) -> "Inexact":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "Inexact":
        return (-self).__add__(other)

    def __rtruediv__(self, other: Any) -> "Inexact":
        inverse = 1 / self.value
        return Inexact(inverse, self.radius * _size(inverse * inverse), self.source).__mul__(other)

    def __bool__(self) -> bool:
        return bool(self.value or self.radius)


def inexact(read: Fraction, value: float, source: str) -> Inexact:
    """The number that a long float was read as.

    A difference of two close floats, such as 0.1 + 0.2 - 0.3, ends in a run of zero bits. It is no
    surer than its last bit that is set.
    """
    last_bit = 0.0 if value.is_integer() else 1 / value.as_integer_ratio()[1]
    return Inexact(mpq(read), max(RELATIVE_DOUBT * abs(value), 4 * last_bit), source)


def _size(number: Any) -> float:
    return abs(to_float(number))


def centre(number: Any) -> Any:
    """The value that we take for a number, whether or not it was rounded."""
    return number.value if isinstance(number, Inexact) else number


def radius_of(number: Any) -> float:
    return number.radius if isinstance(number, Inexact) else 0.0


def settled(lp: GeneralLP, rounded: Mapping[str, Fraction]) -> GeneralLP:
    """The LP with plain numbers in place of the `Inexact` ones, and a record of their radii."""
    if not rounded:
        return lp
    doubts = []

    def plain(number: Any, row: int | None, variable: int | None) -> Any:
        if isinstance(number, Inexact) and number.radius:
            doubts.append(Doubt(row, variable, number.radius, number.source))
        return centre(number)

    variables = [
        v._replace(
            lower=plain(v.lower, None, j),
            upper=plain(v.upper, None, j),
            cost=plain(v.cost, OBJECTIVE, j),
        )
        for j, v in enumerate(lp.variables)
    ]
    rows = []
    for i, row in enumerate(lp.rows):
        terms = {j: plain(a, i, j) for j, a in row.terms.items()}
        rows.append(
            row._replace(
                lower=plain(row.lower, i, None),
                upper=plain(row.upper, i, None),
                terms={j: a for j, a in terms.items() if a},
            )
        )
    return replace(
        lp,
        variables=variables,
        rows=rows,
        constant=centre(lp.constant),
        rounded=tuple(rounded.items()),
        doubts=tuple(doubts),
    )
