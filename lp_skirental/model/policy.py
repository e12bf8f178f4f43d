"""A purchase distribution of the user's own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import InputError, LimitError, notice
from ..rationals import Array, Number, quote, to_fraction, to_whole

_ROUNDED = 0.02  # a sum this close to 1 is taken for rounding in a spreadsheet
_MOST_DRAWS = 10_000_000


@dataclass(frozen=True, eq=False, init=False)
class Policy:
    """f[t - 1] is the probability of buying on the morning of day t. Days past n are allowed.

    Give the probabilities day 1 first, or as {day: probability}, where days left out are 0.
    """

    f: Array

    def __init__(self, probabilities: Iterable[Number] | Mapping[int, Number]) -> None:
        f = _to_array(probabilities)
        if len(wrong := np.flatnonzero(~(f >= -1e-12))):  # LP solvers leave negative dust
            value = quote(f[wrong[0]])
            raise InputError(f"the probability of day {wrong[0] + 1} is {value}; write 0 or more")
        f = np.maximum(f, 0)
        mass = float(f.sum())
        if not abs(mass - 1) <= _ROUNDED + 1e-12:
            hint = "; if they are percentages, add % signs" if abs(mass - 100) <= 2 else ""
            raise InputError(f"the probabilities sum to {mass:.6g}, not 1{hint}")
        if abs(mass - 1) > 1e-9:
            notice(f"the probabilities sum to {mass:.10g}, so they were normalised to 1")
        object.__setattr__(self, "f", f / mass)

    def sample(self, size: int, *, seed: int | None = None) -> Array:
        """Draw purchase days. The same seed gives the same days."""
        size = to_whole(size, "the number of draws")
        if size > _MOST_DRAWS:
            raise LimitError(f"{size:,} draws are past the limit of {_MOST_DRAWS:,}; use fewer")
        rng = np.random.default_rng(None if seed is None else to_whole(seed, "the seed", least=0))
        return rng.choice(len(self.f), size=size, p=self.f) + 1


def _to_array(probabilities: Iterable[Number] | Mapping[int, Number]) -> Array:
    if isinstance(probabilities, np.ndarray) and probabilities.dtype == float:
        return probabilities.ravel()
    if isinstance(probabilities, str) or not isinstance(probabilities, Iterable):
        raise InputError(f"the policy is {quote(probabilities)}; give a list or a dict of days")
    is_mapping = isinstance(probabilities, Mapping)
    pairs = probabilities.items() if is_mapping else enumerate(probabilities, 1)  # type: ignore[attr-defined]
    days = {to_whole(day, "a day"): value for day, value in pairs}
    if (last := max(days, default=0)) > limits.DAY_BY_DAY.days:
        raise LimitError(
            f"day {last:,} is past the limit of {limits.DAY_BY_DAY.days:,}; use a coarser unit"
        )
    f = np.zeros(last)
    for day, value in days.items():
        is_float = type(value) is float
        f[day - 1] = value if is_float else to_fraction(value, f"the probability of day {day}")
    return f
