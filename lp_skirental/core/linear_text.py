"""A linear form as text, such as  4/3 f_1 - f_2 + ... <= 1."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from .rationals import Value, from_gmp, magnitude
from .words import number, shorten

Item = TypeVar("Item")

LONGEST = 21
"""A fraction of more characters is shown as a decimal."""


def exact(value: Value, longest: int = LONGEST) -> str:
    return number(from_gmp(value), longest=longest)


def times(coefficient: Value, variable: str, longest: int = LONGEST) -> str:
    sign = "-" if coefficient < 0 else ""
    if magnitude(coefficient) == 1:
        return sign + variable
    factor = exact(magnitude(coefficient), longest)
    return f"{sign}({factor}) {variable}" if "≈" in factor else f"{sign}{factor} {variable}"


def plus(terms: Iterable[str]) -> str:
    """A term that begins with a minus is subtracted."""
    text = ""
    for term in terms:
        if not text:
            text = term
        else:
            text += f" - {term[1:]}" if term.startswith("-") else f" + {term}"
    return text or "0"


def added(items: Sequence[Item], term: Callable[[Item], str], most: int) -> str:
    """The sum of the items' terms. Dots stand for those past the `most`."""
    return plus(shorten(items, most, term, "..."))


def between(lower: Value | None, middle: str, upper: Value | None) -> str:
    if lower is None:
        return f"{middle} is free" if upper is None else f"{middle} <= {exact(upper)}"
    if upper is None:
        return f"{middle} >= {exact(lower)}"
    if lower == upper:
        return f"{middle} = {exact(lower)}"
    return f"{exact(lower)} <= {middle} <= {exact(upper)}"
