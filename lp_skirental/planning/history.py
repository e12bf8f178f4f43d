"""Past durations, as weights on whole lengths within the term."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array
from .logs import Log

_EXACT_UP_TO, _GRID = 12, 10**12  # with more running jobs, the exact weights grow too long


class History(NamedTuple):
    weights: dict[int, Fraction]
    """By length. A need of length 0 costs nothing, but counts towards a mean."""
    rows: int
    rounded_up: int
    cut: int


class Reading(NamedTuple):
    """What was read. The median and the longest are in the plan's unit, before any rounding.
    The median allows for running jobs."""

    column: str | None
    unit: str | None
    read_as: str | None
    """The unit of the file's bare numbers, if they were converted."""
    weights: str | None
    """The column that weighs the rows."""
    left_out: int
    """Rows without a duration."""
    running: int
    median: float
    longest: float
    stopped: int = 0
    """How many of the `running` jobs were in fact stopped, as by a time limit."""
    median_is_a_bound: bool = False
    """Whether so many jobs still run that the median is known only to be at least this."""


def to_history(log: Log, term: int | None) -> tuple[History, Reading]:
    if not len(log):
        raise InputError("the history is empty; give at least one duration")
    ticks, places = log.distinct()
    whole, is_rounded = log.whole_units(ticks)
    rows = np.bincount(places)
    is_cut = whole > (term or whole[-1])
    running = np.zeros(len(log), dtype=bool) if log.running is None else log.running

    def weigh(chosen: Array) -> Array:
        if log.weights is None:
            return np.bincount(places[chosen], minlength=len(ticks))
        sums = np.zeros(len(ticks), dtype=object)
        np.add.at(sums, places[chosen], log.weights[chosen])
        return sums

    ended = weigh(~running)
    unfinished = weigh(running)
    seen = ended + unfinished
    if not seen.any():
        raise InputError("every weight is 0, so the history is empty")
    weights, rest = kaplan_meier(ended, unfinished) if unfinished.any() else (ended, 0)
    lengths = whole.clip(None, term) if term else whole
    firsts = np.flatnonzero(np.diff(lengths, prepend=-1))
    sums = np.add.reduceat(weights, firsts).tolist()
    by_length = dict(zip(lengths[firsts].tolist(), map(Fraction, sums), strict=True))
    if rest:
        last = term or int(lengths[seen.astype(bool)][-1])
        by_length[last] = by_length.get(last, 0) + Fraction(rest)
    below = np.cumsum(weights)
    end = np.flatnonzero(seen)[-1]
    middle = [np.searchsorted(2 * below, below[-1] + rest, side=side) for side in ("left", "right")]
    is_a_bound = bool(middle[0] > end)
    low, high, longest = log.durations(ticks[np.minimum([*middle, end], end)])
    counts = len(log), int(rows[is_rounded & ~is_cut].sum()), int(rows[is_cut].sum())
    figures = int(running.sum()), float(low + high) / 2, float(longest)
    reading = Reading(*log.origin[:5], *figures, log.origin.stopped, is_a_bound)
    return History({x: w for x, w in by_length.items() if w}, *counts), reading


def kaplan_meier(ended: Array, running: Array) -> tuple[Array, Fraction | int]:
    """Share the weight of each running job among the longer rows. The arrays go by duration.

    Returns the chance of ending at each, and that of outlasting them all.
    """
    is_exact = np.count_nonzero(running) <= _EXACT_UP_TO
    kind, one = (object, Fraction(1)) if is_exact else (float, 1.0)
    longer = np.append(np.cumsum((ended + running)[::-1])[::-1], 0).astype(kind)
    growth = np.full(len(ended), one)
    shared = np.flatnonzero(running[:-1].astype(bool))
    shared = shared[longer[shared + 1].astype(bool)]
    growth[shared + 1] = one + one * running[shared].astype(kind) / longer[shared + 1]
    share = np.cumprod(growth) / longer[0]
    last = np.flatnonzero(ended + running)[-1]
    chances = np.append(share * ended.astype(kind), share[last] * running.astype(kind)[last])
    chances = chances if is_exact else np.rint(chances * _GRID).astype(np.int64)
    return chances[:-1], chances.item(-1)
