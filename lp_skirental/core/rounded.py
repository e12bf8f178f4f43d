"""The record of a user's numbers that had been rounded before we saw them."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from .errors import InputError
from .rationals import fraction_text, to_fraction
from .words import counted, shorten

Rounded: TypeAlias = tuple[tuple[str, Fraction], ...]
"""Each such number as it was given, with the number that it was read as."""


def rounding_json(rounded: Rounded) -> dict[str, str]:
    return {given: fraction_text(read) for given, read in rounded}


def rounding_from_json(listed: Mapping[str, str]) -> Rounded:
    def fraction(text: str) -> Fraction:
        numerator, _, denominator = text.partition("/")
        return Fraction(Decimal(numerator)) / int(Decimal(denominator or 1))

    return tuple((given, fraction(read)) for given, read in listed.items())


def rounding_text(rounded: Rounded) -> str:
    """Which numbers were rounded, and what each was read as."""

    def show(pair: tuple[str, Fraction]) -> str:
        given, read = pair
        if _is_decimal_of(given, read):
            return f"{given} was read as that decimal"
        text = fraction_text(read)
        return f"{given} was read as {text if len(text) <= 60 else 'a long fraction'}"

    listed = shorten(rounded, 2, show, "...")
    return f"{counted(len(rounded), 'number')} had been rounded: {', '.join(listed)}"


def _is_decimal_of(given: str, read: Fraction) -> bool:
    try:
        return to_fraction(given, "the number") == read
    except InputError:
        return False
