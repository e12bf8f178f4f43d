"""A matrix of exact numbers, held as integers over one denominator for each column."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .digits import digits
from .rationals import Array, fraction_text, integer_texts, over_common_denominator

_SURE = 10**15  # no two decimals of 15 digits are the same float
_MANY = 100


class Matrix(NamedTuple):
    """Cell [t, x] is tops[t, x] / unit[x]. `tops` holds 64-bit integers where they fit."""

    tops: Array
    unit: Array

    def fractions(self) -> tuple[tuple[Fraction, ...], ...]:
        units = self.unit.tolist()
        return tuple(tuple(map(Fraction, row, units)) for row in self.tops.tolist())

    def texts(self) -> list[list[str]]:
        if (self.unit == 1).all():
            return [integer_texts(row) for row in self.tops.tolist()]
        return [list(map(fraction_text, row)) for row in self.fractions()]


def exact_matrix(cells: Array) -> Matrix:
    """From finite floats, each read as the decimal that it prints as, or from exact numbers."""
    if cells.dtype.kind in "iu":
        return Matrix(narrow(cells), np.ones(cells.shape[1], dtype=object))
    numerators = np.zeros(cells.shape, dtype=np.int64)
    unit = np.ones(cells.shape[1], dtype=object)
    todo = np.arange(cells.shape[1])
    for places in range(16 if cells.dtype == float and np.abs(cells).max() < _SURE else 0):
        # The first rows rule most scales out, at no cost.
        hopeful = todo[_are_decimals(cells[:8, todo], places)]
        done = hopeful[_are_decimals(cells[:, hopeful], places)]
        numerators[:, done], unit[done] = np.rint(cells[:, done] * 10.0**places), 10**places
        todo = np.setdiff1d(todo, done)
    columns = {x: _column(cells[:, x]) for x in todo.tolist()}
    if any(column.dtype == object for column, _ in columns.values()):
        numerators = numerators.astype(object)
    for x, (column, scale) in columns.items():
        numerators[:, x], unit[x] = column, scale
    return Matrix(numerators, unit)


def _column(cells: Array) -> tuple[Array, int]:
    """Its numerators, and their denominator."""
    if len(cells) > _MANY and (cells.dtype == float or set(map(type, cells.tolist())) == {float}):
        values = cells.astype(float)
        known, places, shortest, _ = digits(values)
        rest = np.flatnonzero(~known).tolist()
        pairs = [_terms(values.item(t)) for t in rest]
        most = int(places.max())
        if all(10**most % denominator == 0 for _, denominator in pairs):
            fits = values.max() * 10.0**most < 2**60
            powers = np.array([10**k for k in range(most + 1)], dtype=object)[most - places]
            column = shortest * (powers.astype(np.int64) if fits else powers)
            column[rest] = [10**most // denominator * numerator for numerator, denominator in pairs]
            return column, 10**most
    pairs = list(map(_terms, cells.tolist()))
    scale = math.lcm(*{denominator for _, denominator in pairs})
    return narrow(
        np.array(
            [scale // denominator * numerator for numerator, denominator in pairs], dtype=object
        )
    ), scale


def _terms(cell: float | Fraction) -> tuple[int, int]:
    if type(cell) is not float:
        return cell.as_integer_ratio()
    text = repr(cell)
    whole, _, part = text.partition(".")
    return Decimal(text).as_integer_ratio() if "e" in text else (int(whole + part), 10 ** len(part))


def _are_decimals(cells: Array, places: int) -> Array:
    scaled = np.rint(cells * 10.0**places)
    return np.asarray(((scaled / 10.0**places == cells) & (np.abs(scaled) < _SURE)).all(axis=0))


def narrow(integers: Array) -> Array:
    """As 64-bit integers if they fit with room for a sum, else as Python's."""
    return integers.astype(np.int64 if _largest(integers) < 2**61 else object)


def times(integers: Array, factor: int | Array) -> Array:
    """A product that cannot overflow."""
    factors = np.asarray(factor, dtype=object)
    fits = max(1, _largest(integers)) * max(1, _largest(factors)) < 2**61
    kind = np.int64 if fits else object
    product: Array = integers.astype(kind, copy=False) * factors.astype(kind)
    return product


def combine(weights: Array, integers: Array) -> Array:
    """weights @ integers, for exact weights: over one denominator, and skipping the zeros."""
    import gmpy2

    used = np.flatnonzero(weights)
    numerators, denominator = over_common_denominator(weights[used].tolist())
    sums = np.array(list(map(gmpy2.mpz, numerators)), dtype=object) @ integers[used].astype(object)
    return np.array(
        [gmpy2.mpq(numerator, denominator) for numerator in sums.tolist()], dtype=object
    )


def with_row(matrix: Matrix, row: tuple[Fraction, ...]) -> Matrix:
    """The matrix with one more row below it."""
    unit = np.array(list(map(math.lcm, matrix.unit, (v.denominator for v in row))), dtype=object)
    last = np.array([int(value * scale) for value, scale in zip(row, unit, strict=True)], object)
    return Matrix(np.vstack([times(matrix.tops, unit // matrix.unit), narrow(last)]), unit)


def _largest(integers: Array) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))
