"""From the numbers that a library holds to the numbers that its user typed."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, overload

import numpy as np
from gmpy2 import mpq

from ...core.doubles import FEW_DIGITS, SHEET_NOISE, simple_fractions
from ...core.errors import InputError
from ...core.rationals import Array, Number, from_gmp, quote, to_fraction
from ...core.stand_ins import stand_in, stood_for
from ..rounding import RELATIVE_DOUBT, Inexact, inexact
from .known import Known, Read

_WHOLE_FLOATS = 2**53  # up to here, every integer is a float
_FEW_BITS = 16


@overload
def exact(number: Number) -> float: ...
@overload
def exact(number: Iterable[Any]) -> Array: ...
def exact(number: Number | Iterable[Any]) -> float | Array:
    """Put any fraction into a model of CVXPY, PuLP or highspy.

    Those libraries hold floats. So this returns a float, within 1e-13 of the fraction, that we read
    as exactly that fraction for as long as this process runs. Use it as it is, or negated. Python
    and PuLP round whatever else they compute with it, so do that arithmetic in fractions first.

    Args:
        number: An integer, a Fraction or text such as "1/3". Or a list or an array of those.

    Returns:
        A float, or an array of floats.

    Raises:
        InputError: It is no finite number, or it is beyond 1e100 or 1e-100 in size.

    >>> import cvxpy, lp_skirental as ski
    >>> x = cvxpy.Variable()
    >>> lp = cvxpy.Problem(cvxpy.Maximize(x), [x <= ski.exact("39041280/22920151")])
    >>> ski.solve(lp, exact=True).opt
    Fraction(39041280, 22920151)
    """
    if isinstance(number, Iterable) and not isinstance(number, str):
        return np.array([exact(entry) for entry in number], dtype=float)
    fraction = to_fraction(number, "the number")
    if 0 < abs(fraction) < Fraction(1, 10**100):
        raise InputError(f"the number {quote(number)} is below 1e-100 in size; scale it")
    nearest = float(fraction)
    return nearest if _as_typed(nearest) == fraction else stand_in(fraction)


def floats_that_read_back(values: Iterable[Fraction]) -> dict[Fraction, float]:
    """For each number, the nearest float if we would read that as the number, else a stand-in."""
    distinct = list(set(values))
    reader = NumberReader()
    read = reader.array(np.array(distinct, dtype=float))
    return {
        number: float(number) if getattr(back, "value", back) == number else exact(from_gmp(number))
        for number, back in zip(distinct, read, strict=True)
    }


class NumberReader:
    """Reads the numbers of one LP, and keeps a list of those that had been rounded."""

    def __init__(self, known: Known | None = None) -> None:
        self._known = known or Known()
        self._read: dict[float, Read] = {}
        self.rounded: dict[str, Fraction] = {}

    def number(self, given: Any) -> Read:
        if isinstance(given, numbers.Rational):
            return mpq(int(given.numerator), int(given.denominator))
        if isinstance(given, Decimal) and given.is_finite():
            return mpq(*given.as_integer_ratio())
        value = float(given)
        if value not in self._read:
            self.learn([value])
        return self._read.get(value, value)

    def array(self, given: Array) -> Array:
        distinct, places = np.unique(np.asarray(given, dtype=float), return_inverse=True)
        self.learn(distinct.tolist())
        read = np.array([self._read.get(value, value) for value in distinct.tolist()], dtype=object)
        return read[places.ravel()].reshape(np.shape(given))

    def learn(self, values: Iterable[float]) -> None:
        """Read many floats in one go, which is far quicker than one at a time."""
        long = []
        for value in map(float, dict.fromkeys(values)):
            if value in self._read or not math.isfinite(value):
                continue
            typed = self._known.numbers.get(value)
            if typed is None:
                typed = stood_for(value) or _as_typed(value)
            if typed is None:
                long.append(value)
            else:
                self._read[value] = mpq(typed)
        simple = simple_fractions(np.abs(long), SHEET_NOISE) if long else {}
        for place, value in enumerate(long):
            size = self._known.likely(abs(value)) or simple.get(place) or _unsimplified(abs(value))
            read = size if value > 0 else -size
            self.rounded[repr(abs(value))] = size
            self._read[value] = inexact(read, value, repr(abs(value)))

    def computed(self, value: float, function: str) -> Read:
        """The value of a function such as exp, which only floats can compute."""
        if not math.isfinite(value):
            return value
        given = f"{function} = {value!r}"
        read = Fraction(Decimal(repr(value)))
        self.rounded[given] = read
        return Inexact(mpq(read), RELATIVE_DOUBT * abs(value), given)


def _as_typed(value: float) -> Fraction | None:
    """The decimal that a float prints as, if that is short, or is the float's very value."""
    decimal = Decimal(repr(value))
    is_short = len(decimal.normalize().as_tuple().digits) <= FEW_DIGITS
    if is_short or (abs(value) < _WHOLE_FLOATS and decimal == Decimal(value) and _is_round(value)):
        return Fraction(decimal)
    return None


def _is_round(value: float) -> bool:
    return value.is_integer() or _has_few_bits(value)


def _has_few_bits(value: float) -> bool:
    return math.ldexp(math.frexp(value)[0], _FEW_BITS).is_integer()


def _unsimplified(value: float) -> Fraction:
    """A float such as 2**60 or 2**-60 was typed in binary, and any other in decimals."""
    return Fraction(value) if _is_round(value) else Fraction(Decimal(repr(value)))
