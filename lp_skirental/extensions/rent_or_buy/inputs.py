"""Prices, a unit of time and weights on lengths, as users give them."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ...core.errors import InputError
from ...core.rationals import Number, quote, to_fraction, to_whole
from ...core.words import Data

Spread: TypeAlias = tuple[tuple[int, Fraction], ...]
"""Lengths in order, each with a weight above 0."""


def to_prices(rent: Number, buy: Number, then: Number) -> Data:
    r = to_fraction(rent, "the rent")
    b = to_fraction(buy, "the price of buying")
    q = to_fraction(then, "the cost after buying")
    for what, price in (("the rent", r), ("the price of buying", b)):
        if price <= 0:
            raise InputError(f"{what} is {quote(price)}; write a number above 0")
    if q < 0:
        raise InputError(f"the cost after buying is negative, {quote(q)}; write 0 or more")
    if q > r:
        raise InputError(
            f"the cost after buying, {quote(q)}, is not below the rent, {quote(r)}, so buying "
            "saves nothing"
        )
    return {"rent": r, "buy": b, "then": q}


def to_spread(given: Mapping[Any, Number] | None, term: int | None, what: str) -> Spread | None:
    if given is None:
        return None
    if not isinstance(given, Mapping):
        raise InputError(f"the {what} is {quote(given)}; give {{length: weight}}")
    weights: dict[int, Fraction] = {}
    if all(
        type(x) is int and type(w) is Fraction and x > 0 < w.numerator for x, w in given.items()
    ):
        weights = {} if term and max(given, default=0) > term else dict(given)
    for length, weight in () if weights else given.items():
        x = to_whole(length, f"a length in the {what}")
        w = to_fraction(weight, f"the weight of the length {x}")
        if w < 0:
            raise InputError(f"the weight of the length {x} is negative; write 0 or more")
        if w and term is not None and x > term:
            raise InputError(f"the {what} reaches the length {x}, past the term of {term}")
        weights[x] = weights.get(x, 0) + w
    if not any(weights.values()):
        raise InputError(f"the {what} is empty; it needs a length above 0")
    return tuple(sorted((x, w) for x, w in weights.items() if w))
