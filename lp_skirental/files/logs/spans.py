"""The time between each job's start and its end, and what that says of a column of durations."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError
from ...core.rationals import Array
from ...core.times import SECONDS
from ...core.words import counted
from ..tables.grids import Cell
from .cells import Column, Form

_RECENT = 6.3e8, 4.1e9  # the years 1990 to 2100, in seconds since 1970
_COMPACT_DATES = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Spans(NamedTuple):
    lengths: Column
    """A job with no end counts up to the latest time in the log. One with no start is blank."""
    is_open: Array
    unit: str | None
    """That of times which are bare numbers, if it is known."""
    precision: float
    """Of the times, in their unit."""


def between(
    start: Column, end: Column, lines: Array, unit: str | None, notice: Callable[[str], None]
) -> Spans:
    """`unit` is what a flag or the header says of times that are bare numbers."""
    forms = {*start.forms, *end.forms} - {"blank"}
    if len(forms) > 1:
        raise InputError(f"the times mix the forms {' and '.join(sorted(forms))}; use one")
    times = np.array([start.values, end.values])
    known = ~np.array([start.has("blank"), end.has("blank")])
    is_bare = forms == {"number"}
    dates = _compact_dates(times, known, lines) if is_bare and not unit else None
    if dates is not None:
        notice(f"numbers such as {times[known][0]} were read as dates")
        times, is_bare = dates, False
    stand_ins, epoch = _stand_ins(times, known, unit if is_bare else "second")
    if stand_ins[0].any():
        rows = counted(int(stand_ins[0].sum()), "row")
        notice(f"in {rows}, the start is 0 or 1970-01-01 or the like, and was taken as missing")
    has_start, has_end = known & ~stand_ins
    if not has_start.any():
        raise InputError("no row has a start, so the history is empty")
    if not has_end.any():
        raise InputError("no row has an end, so no duration is known")
    latest = times[known & ~stand_ins].max()
    lengths = np.where(has_start, np.where(has_end, times[1], latest) - times[0], 0)
    backwards = lengths < 0
    if backwards.any():
        first = f"line {lines[backwards.argmax()]}"
        if 2 * backwards.sum() > has_start.sum():
            raise InputError(f"{first}: the end is before the start; are the columns swapped?")
        notice(
            f"left out {counted(int(backwards.sum()), 'row')}, from {first} on, where the end is "
            "before the start, as it can be when the clocks go back"
        )
    has_length, used = has_start & ~backwards, times[known & ~stand_ins]
    form: Form = "number" if is_bare else "seconds"
    steps = (1,) if is_bare else (86_400, 3600, 60, 1)
    precision = next((step for step in steps if not (used % step).any()), 1)
    column = Column(np.where(has_length, lengths, 0), {form: has_length, "blank": ~has_length})
    return Spans(column, has_start & ~has_end, (unit or epoch) if is_bare else None, precision)


def is_recent(cell: Cell) -> bool:
    """Whether it could be a time in seconds since 1970."""
    text = str(cell)
    return len(text) <= 10 and text.isdecimal() and _RECENT[0] < int(text) < _RECENT[1]


def _compact_dates(times: Array, known: Array, lines: Array) -> Array | None:
    """Numbers such as 20240131, in seconds since 1970. A 0 stays 0."""
    given = times[known & (times != 0)]
    digits = len(str(given[0])) if len(given) and times.dtype != object else 0
    year = 10 ** (digits - 4)
    if digits not in _COMPACT_DATES or not 1970 * year < given.min() <= given.max() < 2100 * year:
        return None
    numbers, places = np.unique(times, return_inverse=True)
    seconds = {0: 0}
    for number in numbers.tolist():
        with suppress(ValueError):
            moment = datetime.strptime(str(number), _COMPACT_DATES[digits])
            seconds[number] = int(moment.replace(tzinfo=UTC).timestamp())
    faulty = [number for number in numbers.tolist() if number not in seconds]
    if not faulty:
        return np.array(list(map(seconds.get, numbers.tolist())))[places].reshape(times.shape)
    if 2 * len(faulty) < len(numbers):
        line = lines[(times == faulty[0]).any(axis=0).argmax()]
        raise InputError(
            f"line {line}: {faulty[0]} is no date, though most times look like dates; correct it, "
            "or give --history-unit if they are plain numbers"
        )
    return None


def _stand_ins(times: Array, known: Array, unit: str | None) -> tuple[Array, str | None]:
    """Programs write 0, or the year 1 or 9999, for no time. That shows only among recent times.
    Also returns the unit in which the others are recent, if there is one."""
    floats = times.astype(float)
    for tried in [unit] if unit else ["second", "millisecond", "microsecond", "nanosecond"]:
        seconds = floats * float(SECONDS[tried])
        recent = known & (seconds > _RECENT[0]) & (seconds < _RECENT[1])
        is_none = known & ((floats <= 86_400) | (abs(seconds - 2.534e11) < 4e7))
        if recent[0].any() and (recent | is_none)[known].all():
            return is_none, tried
    return np.zeros_like(known), None


class Comparison(NamedTuple):
    """Of durations, read in some unit, with the spans of the same jobs."""

    unit: str
    rows: int
    differing: int
    error: float
    """The median, as a factor: 1 if they are equal."""
    exceeds: bool
    """Whether most are longer than their spans."""

    @property
    def agrees(self) -> bool:
        return 2 * self.differing < self.rows


def compare(column: Column, unit: str | None, found: Spans) -> list[Comparison]:
    """In the durations' own unit or, if that is unknown, in each unit. Empty if the two cannot be
    compared."""
    step = 1 if found.lengths.has("seconds").any() else SECONDS.get(found.unit or "")
    rows = ~(column.has("blank") | found.lengths.has("blank") | found.is_open)
    rows &= found.lengths.values.astype(bool) | column.values.astype(bool)
    forms = column.forms.keys() - {"blank"}
    if step is None or not rows.any() or len(forms) != 1:
        return []
    ours = column.values[rows].astype(float)
    theirs = found.lengths.values[rows].astype(float)
    if forms == {"seconds"}:
        unit = "second"
    units = [unit] if unit else list(SECONDS)
    return [_in_unit(ours, u, theirs * float(step), found.precision * float(step)) for u in units]


def _in_unit(durations: Array, unit: str, spans: Array, precision: float) -> Comparison:
    """`spans` and `precision` are in seconds. A duration may have been rounded to a whole unit."""
    step = float(SECONDS[unit])
    ours = durations * step
    is_whole = not (durations % 1).any()
    leeway = precision + step * (1 if is_whole else 0.1) + spans / 100
    factors = abs(np.log((ours + 0.5) / (spans + 0.5)))
    differing, exceeding = (int((gap > leeway).sum()) for gap in (abs(ours - spans), ours - spans))
    error = float(np.exp(np.median(factors)))
    return Comparison(unit, len(ours), differing, error, 2 * exceeding > len(ours))
