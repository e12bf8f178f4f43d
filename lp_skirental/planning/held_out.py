"""A plan flatters itself on the history that it was fitted to. So fit on the earlier half of a
log, and price on the later."""

from typing import NamedTuple

import numpy as np

from ..core.words import Data
from .fitting import fit
from .history import to_history
from .logs import Log
from .scorecards import break_even_day, mean_bill, mean_in_hindsight, only_on

ENOUGH_ROWS = 20


class HeldOut(NamedTuple):
    """Mean bills on the later half. `plan` is that of a plan which saw only the earlier half."""

    fitted_rows: int
    priced_rows: int
    plan: float
    break_even: float
    always_rent: float
    hindsight: float

    @property
    def loses(self) -> bool:
        return self.plan > min(self.break_even, self.always_rent) * (1 + 1e-9)


def held_out(terms: Data, log: Log) -> HeldOut | None:
    """None if there are too few rows, or if their order is not that of time."""
    if len(log) < ENOUGH_ROWS or log.weights is not None or _is_sorted(log):
        return None
    halves = log.part(slice(len(log) // 2)), log.part(slice(len(log) // 2, None))
    earlier, later = (to_history(half, terms["term"])[0] for half in halves)
    if not any(earlier.weights):
        return None
    _, problem, solution, _ = fit(terms, earlier.weights)
    rules = solution.f, only_on(problem, break_even_day(problem)), only_on(problem, 2**62)
    ours, even, renting = (mean_bill(problem, f, later) for f in rules)
    return HeldOut(earlier.rows, later.rows, ours, even, renting, mean_in_hindsight(problem, later))


def _is_sorted(log: Log) -> bool:
    """By duration. One that its own times put in order may only have changed its habits."""
    ticks, places = log.distinct()
    steps = np.diff(places)
    has_habits = log.origin.is_dated and len(ticks) <= len(log) / 2
    return not has_habits and bool((steps >= 0).all() or (steps <= 0).all())
