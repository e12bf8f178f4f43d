"""Reading a student's answer, which may be rounded to three decimals."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..core.errors import InputError
from ..core.rationals import Value, quote, to_fraction

ROUNDING = Fraction(1, 2000) + Fraction(1, 10**12)
"""Half of the third decimal, and a little for floats."""
NEAR = Fraction(1, 100)
"""A wrong answer within this distance is told that it is near."""


def number(answer: object) -> Fraction:
    return to_fraction(answer, "the answer")


def numbers(answer: object, size: int, what: str = "the answer") -> list[Fraction]:
    """From a list, or from text such as "1/3, 2/3"."""
    if isinstance(answer, str):
        answer = re.findall(r"[^\s,;()\[\]]+", re.sub(r"\s*/\s*", "/", answer))
    if isinstance(answer, Mapping | set) or not isinstance(answer, Iterable):
        raise InputError(f"{what} is {quote(answer)}; write a list of {size} numbers")
    entries = list(answer)
    if len(entries) != size:
        raise InputError(f"{what} has {len(entries)} entries; write {size}")
    return [to_fraction(entry, f"entry {i} of {what}") for i, entry in enumerate(entries, 1)]


def rounds_from(answer: Fraction, right: Value) -> bool:
    return abs(answer - Fraction(right)) <= ROUNDING


def how_near(answer: Sequence[Fraction], right: Sequence[Value]) -> str:
    """What to tell a student whose numbers are wrong, if they are nearly right."""
    pairs = [(given, Fraction(truth)) for given, truth in zip(answer, right, strict=True)]
    if all(abs(given - truth) <= NEAR for given, truth in pairs):
        return "That is near, but not right to three decimals. "
    if all(abs(abs(given) - abs(truth)) <= NEAR for given, truth in pairs):
        return "That is near in size, but a sign is wrong. "
    return ""
