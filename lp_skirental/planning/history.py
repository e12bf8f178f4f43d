"""Past durations, as whole lengths within the term."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from ..core.errors import InputError
from ..core.rationals import Number, quote, to_fraction
from ..problems.policy import exactly_normalised

HistoryLike: TypeAlias = Iterable[Number] | Mapping[Any, Number]
"""Durations, or {duration: probability}. Whole numbers there may be counts."""


class History(NamedTuple):
    weights: dict[int, Fraction]
    """By length. A need of length 0 costs nothing, but counts towards a mean."""
    rows: int
    rounded_up: int
    cut: int


def to_history(given: HistoryLike, term: int | None) -> History:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"the history is {quote(given)}; give durations, or read them with load_history"
        )
    if isinstance(given, Mapping):
        weights = [to_fraction(weight, "a probability") for weight in given.values()]
        if any(weight < 0 for weight in weights):
            raise InputError(
                f"the history has the probability {quote(min(weights))}; write 0 or more"
            )
        if any(weight.denominator > 1 for weight in weights):
            weights = exactly_normalised(weights)
        rows = [(duration, weight, 1) for duration, weight in zip(given, weights, strict=True)]
    else:
        rows = [(duration, Fraction(count), count) for duration, count in Counter(given).items()]
    if not rows:
        raise InputError("the history is empty; give at least one duration")
    lengths, rounded, cut = dict[int, Fraction](), 0, 0
    for cell, weight, count in rows:
        if (duration := to_fraction(cell, "a duration")) < 0:
            raise InputError(f"the history has a negative duration, {quote(duration)}")
        length = min(math.ceil(duration), term or math.ceil(duration))
        rounded, cut = rounded + count * (length > duration), cut + count * (length < duration)
        lengths[length] = lengths.get(length, 0) + weight
    return History(lengths, sum(count for *_, count in rows), rounded, cut)
