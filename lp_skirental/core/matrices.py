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
        return [[*map(fraction_text, row)] for row in self.fractions()]


def exact_matrix(cells: Array) -> Matrix:
    """From finite floats, each read as the decimal that it prints as, or from exact numbers."""
    if cells.dtype.kind in "iu":
        return Matrix(narrow(cells), np.ones(cells.shape[1], dtype=object))
    tops, unit = np.zeros(cells.shape, dtype=np.int64), np.ones(cells.shape[1], dtype=object)
    todo = np.arange(cells.shape[1])
    for places in range(16 if cells.dtype == float and np.abs(cells).max() < _SURE else 0):
        # The first rows rule most scales out, at no cost.
        hopeful = todo[_are_decimals(cells[:8, todo], places)]
        done = hopeful[_are_decimals(cells[:, hopeful], places)]
        tops[:, done], unit[done] = np.rint(cells[:, done] * 10.0**places), 10**places
        todo = np.setdiff1d(todo, done)
    columns = {x: _column(cells[:, x]) for x in todo.tolist()}
    if any(column.dtype == object for column, _ in columns.values()):
        tops = tops.astype(object)
    for x, (column, scale) in columns.items():
        tops[:, x], unit[x] = column, scale
    return Matrix(tops, unit)


def _column(cells: Array) -> tuple[Array, int]:
    """Its numerators, and their denominator."""
    if len(cells) > _MANY and (cells.dtype == float or {*map(type, cells.tolist())} == {float}):
        known, places, shortest, _ = digits(values := cells.astype(float))
        rest = np.flatnonzero(~known).tolist()
        pairs, most = [_terms(values.item(t)) for t in rest], int(places.max())
        if all(10**most % bottom == 0 for _, bottom in pairs):
            fits = values.max() * 10.0**most < 2**60
            powers = np.array([10**k for k in range(most + 1)], dtype=object)[most - places]
            column = shortest * (powers.astype(np.int64) if fits else powers)
            column[rest] = [10**most // bottom * top for top, bottom in pairs]
            return column, 10**most
    pairs = [*map(_terms, cells.tolist())]
    scale = math.lcm(*{bottom for _, bottom in pairs})
    return narrow(np.array([scale // bottom * top for top, bottom in pairs], dtype=object)), scale


def _terms(cell: float | Fraction) -> tuple[int, int]:
    if type(cell) is not float:
        return cell.as_integer_ratio()
    whole, _, part = (text := repr(cell)).partition(".")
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
    tops, bottom = over_common_denominator(weights[used].tolist())
    sums = np.array([*map(gmpy2.mpz, tops)], dtype=object) @ integers[used].astype(object)
    return np.array([gmpy2.mpq(top, bottom) for top in sums.tolist()], dtype=object)


def with_row(matrix: Matrix, row: tuple[Fraction, ...]) -> Matrix:
    """The matrix with one more row below it."""
    unit = np.array([*map(math.lcm, matrix.unit, (v.denominator for v in row))], dtype=object)
    last = np.array([int(value * scale) for value, scale in zip(row, unit, strict=True)], object)
    return Matrix(np.vstack([times(matrix.tops, unit // matrix.unit), narrow(last)]), unit)


def _largest(integers: Array) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))
