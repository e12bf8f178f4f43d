"""Reading a student's answer, which may be rounded to three decimals."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ..core.errors import InputError
from ..core.rationals import Value, quote, to_fraction

ROUNDING = Fraction(1, 2000) + Fraction(1, 10**12)
"""Half of the third decimal, and a little for floats."""


def number(answer: object) -> Fraction:
    return to_fraction(answer, "the answer")


def numbers(answer: object, size: int, what: str = "the answer") -> list[Fraction]:
    """From a list, or from text such as "1/3, 2/3"."""
    if isinstance(answer, str):
        answer = re.findall(r"[^\s,;()\[\]]+", re.sub(r"\s*/\s*", "/", answer))
    if isinstance(answer, Mapping | set) or not isinstance(answer, Iterable):
        raise InputError(f"{what} is {quote(answer)}; write a list of {size} numbers")
    if len(entries := list(answer)) != size:
        raise InputError(f"{what} has {len(entries)} entries; write {size}")
    return [to_fraction(entry, f"entry {i} of {what}") for i, entry in enumerate(entries, 1)]


def is_near(answer: Fraction, right: Value) -> bool:
    return abs(answer - Fraction(right)) <= ROUNDING
