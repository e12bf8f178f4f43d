"""Numbers held exactly: reading them as users write them, printing them, and converting them."""

import math
import numbers
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .stand_ins import stood_for

Number: TypeAlias = int | float | str | Fraction | Decimal
"""Whatever a user may give for an exact value: 2, 2.3, "2.3", "23/10", "10%"."""

Value: TypeAlias = Fraction | float
"""A computed value: a Fraction on the exact routes, else a float."""

Array: TypeAlias = NDArray[Any]
"""Floats, or exact numbers with dtype object. Entry 0 belongs to day 1."""

Values = TypeVar("Values")

# The exponent is short so that "1e999999999" is refused, not expanded.
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(0*[1-9]\d*)", re.ASCII)
_LONGEST = 20_000
_LARGEST = 10**100


def to_fraction(value: object, what: str) -> Fraction:
    """Read a number exactly. A float counts as the decimal that it prints as."""
    if isinstance(value, float):
        number = stood_for(value) or _parse(str(value))
    elif isinstance(value, (str, Decimal, np.floating)):
        number = _parse(str(value))
    elif type(value) is Fraction and type(value.numerator) is int:
        number = value
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = None
    if number is None:
        raise InputError(f"{what} is {quote(value)}; write a finite number such as 2, 0.1 or 1/3")
    if abs(number.numerator) > _LARGEST * number.denominator:
        raise InputError(f"{what} is beyond 1e100 in size; write a smaller number")
    return number


def _parse(text: str) -> Fraction | None:
    text = text.strip().replace("−", "-").replace("_", "")
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    if len(text) > _LONGEST:
        return None
    if _DECIMAL.fullmatch(text):
        numerator, denominator = Decimal(text).as_integer_ratio()
    elif match := _RATIO.fullmatch(text):
        numerator, denominator = (int(Decimal(part)) for part in match.groups())
    else:
        return None
    return Fraction(numerator, denominator * scale)


def to_whole(value: object, what: str, *, least: int = 1) -> int:
    """Read a whole number, also when written as 1e6 or 10.0."""
    if type(value) is int and least <= value <= _LARGEST:
        return value
    try:
        number = to_fraction(value, what)
    except InputError:
        number = None
    if number is None or number.denominator != 1 or number < least:
        raise InputError(f"{what} is {quote(value)}; write a whole number, {least} or more")
    return int(number)


def to_seed(seed: object) -> int | None:
    """None stays None, which asks for fresh coins."""
    return None if seed is None else to_whole(seed, "the seed", least=0)


def quote(value: object) -> str:
    """A user's value for an error message: on one line, and short."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        text = decimal_text(Fraction(value))
    else:
        text = str(value) if isinstance(value, Decimal | np.number) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def integer_text(number: int) -> str:
    """Like str, but without Python's cap of 4,300 digits."""
    if number.bit_length() < 2_000:
        return str(number)
    import gmpy2

    return str(gmpy2.mpz(number))


def fraction_text(number: Fraction | int) -> str:
    """The form 223/133."""
    numerator = integer_text(number.numerator)
    return (
        numerator if number.denominator == 1 else f"{numerator}/{integer_text(number.denominator)}"
    )


def decimal_text(number: Fraction) -> str:
    """The form 0.18 where that is exact, else 1/3."""
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return integer_text(numerator)
    if 10**20 % denominator == 0 and abs(numerator) < 10**6 * denominator:
        digits = str(abs(numerator) * (10**20 // denominator)).zfill(21)
        sign = "-" if numerator < 0 else ""
        return f"{sign}{digits[:-20]}.{digits[-20:].rstrip('0')}"
    return fraction_text(number)


class _LowestTerms(NamedTuple):
    """Fraction copies a Rational as it is, which saves a second, slow, gcd of long integers."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def from_gmp(number: Value) -> Fraction:
    """GMP's rationals behave as Fractions do, so that is how they are annotated."""
    terms = _LowestTerms(*map(int, number.as_integer_ratio()))
    return Fraction(cast(Fraction, terms))


def to_gmp(values: Array) -> Array:
    """Exact values as GMP rationals, which are far quicker than Fractions. Floats pass through."""
    if values.dtype != object:
        return values
    import gmpy2

    converted: Array = np.frompyfunc(gmpy2.mpq, 1, 1)(values)
    return converted


def to_fractions(values: Array) -> Array:
    """The inverse of `to_gmp`."""
    if values.dtype != object:
        return values
    converted = np.full(values.shape, Fraction(0))
    used = values.astype(bool)
    converted[used] = np.frompyfunc(from_gmp, 1, 1)(values[used])
    return converted


def to_float(value: Value) -> float:
    """Like float, but a number beyond 1e308 in size becomes an infinity."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def fits_a_float(value: Value) -> bool:
    """Whether a float can hold it to full precision."""
    return not value or sys.float_info.min <= abs(to_float(value)) < math.inf


def magnitude(value: Value) -> Value:
    """`abs`, in a form that a type checker can follow."""
    return -value if value < 0 else value


def total(values: Array) -> Value:
    """The sum, as a Fraction or a float."""
    return from_gmp(to_gmp(values).sum()) if values.dtype == object else float(values.sum())


def over_common_denominator(values: Iterable[Fraction | int]) -> tuple[list[int], int]:
    """The numerators over the values' least common denominator, and that denominator."""
    import gmpy2

    values = list(values)
    denominators = {value.denominator for value in values}
    if denominators <= {1}:
        return [int(value.numerator) for value in values], 1
    scale = gmpy2.lcm(*denominators)
    return [int(scale // value.denominator * value.numerator) for value in values], int(scale)


def common_integers(values: Iterable[Fraction | int]) -> list[int]:
    return over_common_denominator(values)[0]


def integer_texts(values: Sequence[int]) -> list[str]:
    return list(map(str if max(values, default=0).bit_length() < 2_000 else integer_text, values))


def zero_like(values: Values) -> Values:
    """Zeros of the same shape and arithmetic. NumPy's own would be integers where these are exact,
    and a quotient of two integers is a float."""
    return cast(Values, 0 * cast(Any, values))


def like(values: Iterable[Fraction | int] | Array, other: Array) -> Array:
    """Exact values in the arithmetic of `other`: as floats, or as GMP rationals."""
    return to_gmp(np.array(values, dtype=other.dtype))


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], for 0 <= low <= high."""
    whole = math.floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(math.ceil(low))
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
