"""A purchase distribution of the user's own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..core import limits
from ..core.doubles import SHEET_NOISE, simplest
from ..core.errors import InputError, LimitError, notice
from ..core.rationals import Array, Number, quote, to_fraction, to_seed, to_whole

_ROUNDED = 0.02  # a sum this close to 1 is taken for rounding in a spreadsheet
_MOST_DRAWS = 10_000_000


@dataclass(frozen=True, eq=False, init=False)
class Policy:
    """A distribution over purchase days. f[t - 1] is the probability of buying on the morning of
    day t. Days past n are allowed.

    Args:
        probabilities: A list with day 1 first, or {day: probability}, where days left out are 0.

    Raises:
        InputError: One is negative, or their sum is not within 2% of 1.

    >>> import lp_skirental as ski
    >>> ski.Policy({2: 0.25, 3: 0.75}).f.tolist()
    [0.0, 0.25, 0.75]
    """

    f: Array

    def __init__(self, probabilities: Iterable[Number] | Mapping[int, Number]) -> None:
        f = _to_array(probabilities)
        wrong = np.flatnonzero(~(f >= -1e-12))
        if len(wrong):  # LP solvers leave negative dust
            value = quote(f[wrong[0]])
            raise InputError(f"the probability of day {wrong[0] + 1} is {value}; write 0 or more")
        f = np.maximum(f, 0)
        mass = float(f.sum())
        _require_about_one(mass)
        object.__setattr__(self, "f", f / mass)

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        """As a table to save, header first."""
        yield "day", "probability"
        yield from enumerate(self.f.tolist(), 1)

    def sample(self, size: int, *, seed: int | None = None) -> Array:
        """Draw purchase days. The same seed gives the same days."""
        return draw(self.f, size, seed) + 1


def exactly_normalised(weights: Array | Sequence[Fraction]) -> list[Fraction]:
    """A distribution for a proof. A float counts as the simple number that it stands for."""
    given = np.asarray(weights)
    cells = given if given.dtype == object else simplest(given, SHEET_NOISE)
    exact = [to_fraction(cell, "a probability") if cell else Fraction(0) for cell in cells.tolist()]
    mass = sum(filter(None, exact), Fraction(0))
    _require_about_one(float(mass))
    return exact if mass == 1 else [weight / mass for weight in exact]


def _require_about_one(mass: float) -> None:
    if not abs(mass - 1) <= _ROUNDED + 1e-12:
        hint = "; if they are percentages, add % signs" if abs(mass - 100) <= 2 else ""
        raise InputError(f"the probabilities sum to {mass:.6g}, not 1{hint}")
    if abs(mass - 1) > 1e-9:
        notice(f"the probabilities sum to {mass:.10g}, so they were normalised to 1")


def draw(probabilities: Array, size: int, seed: int | None) -> Array:
    size = to_whole(size, "the number of draws")
    if size > _MOST_DRAWS:
        raise LimitError(f"{size:,} draws are past the limit of {_MOST_DRAWS:,}; use fewer")
    rng = np.random.default_rng(to_seed(seed))
    return rng.choice(len(probabilities), size=size, p=probabilities)


def _to_array(probabilities: Iterable[Number] | Mapping[int, Number]) -> Array:
    if isinstance(probabilities, np.ndarray) and probabilities.dtype == float:
        return probabilities.ravel()
    if callable(probabilities):
        raise InputError("a function is an algorithm for a state machine; here, give probabilities")
    if isinstance(probabilities, str) or not isinstance(probabilities, Iterable):
        raise InputError(f"the policy is {quote(probabilities)}; give a list or a dict of days")
    is_mapping = isinstance(probabilities, Mapping)
    pairs = probabilities.items() if is_mapping else enumerate(probabilities, 1)  # type: ignore[attr-defined]
    days = {to_whole(day, "a day"): value for day, value in pairs}
    last = max(days, default=0)
    if last > limits.DAY_BY_DAY.days:
        raise LimitError(
            f"day {last:,} is past the limit of {limits.DAY_BY_DAY.days:,}; use a coarser unit"
        )
    f = np.zeros(last)
    for day, value in days.items():
        is_float = type(value) is float
        f[day - 1] = value if is_float else to_fraction(value, f"the probability of day {day}")
    return f
