"""Past durations, row by row, in one shape whether they came from a file or from Python."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from ..core.cells import is_blank
from ..core.errors import InputError, notice
from ..core.matrices import times
from ..core.rationals import Array, quote, to_fraction
from ..core.times import Seconds, seconds_in
from ..core.words import counted
from ..problems.policy import exactly_normalised

_NOISE = 10**12  # a duration that is off a whole number by one part in this many, is that number


class AtLeast(NamedTuple):
    """The duration so far of a job that is still running."""

    duration: Fraction


class Origin(NamedTuple):
    """How a log was read."""

    column: str | None = None
    unit: str | None = None
    """Of the durations as they are held, if that is known."""
    read_as: str | None = None
    """The unit of the file's bare numbers, if they were converted."""
    weights: str | None = None
    left_out: int = 0
    stopped: int = 0
    """Jobs that were stopped from outside. They count among the running ones."""
    is_dated: bool = False
    """Whether the rows were put in order by their own times."""


@dataclass(frozen=True, eq=False)
class Log:
    """Row i lasted ticks[i] × tick. Ticks are integers where they can be, as those are quick.
    The rows are in order of time, as far as that is known."""

    ticks: Array
    tick: Seconds = 1
    weights: Array | None = None
    running: Array | None = None
    origin: Origin = Origin()  # noqa: RUF009

    def __len__(self) -> int:
        return len(self.ticks)

    def part(self, rows: slice | Array) -> Self:
        weights, running = (None if a is None else a[rows] for a in (self.weights, self.running))
        return replace(self, ticks=self.ticks[rows], weights=weights, running=running)

    def in_unit(self, unit: str) -> Self:
        if self.origin.unit in (None, unit):
            return replace(self, origin=self.origin._replace(unit=unit))
        scale = Fraction(seconds_in(str(self.origin.unit)), seconds_in(unit))
        return replace(self, tick=self.tick * scale, origin=self.origin._replace(unit=unit))

    def distinct(self) -> tuple[Array, Array]:
        """The different ticks in rising order, and each row's place among them."""
        if self.ticks.dtype != object:
            return np.unique(self.ticks, return_inverse=True)
        floats = self.ticks.astype(float)  # no log tells apart what a float cannot
        _, first, places = np.unique(floats, return_index=True, return_inverse=True)
        return self.ticks[first], places

    def durations(self, ticks: Array) -> list[Fraction]:
        return [forgiven(Fraction(count) * self.tick) for count in ticks.tolist()]

    def whole_units(self, ticks: Array) -> tuple[Array, Array]:
        """Each rounded up, and whether that changed it."""
        if ticks.dtype == object:
            exact = self.durations(ticks)
            whole = np.array(list(map(math.ceil, exact)), dtype=object)
            return whole, np.array([duration.denominator > 1 for duration in exact])
        numerator, denominator = self.tick.as_integer_ratio()
        scaled = times(ticks, numerator)
        over = scaled % denominator > scaled // _NOISE
        return scaled // denominator + over, np.asarray(over, dtype=bool)

    def listed(self) -> "_Durations | _Weighted":
        """As `load_history` returns it."""
        ticks, places = self.distinct()
        rows: list[Any] = np.array(self.durations(ticks), dtype=object)[places].tolist()
        for i in () if self.running is None else np.flatnonzero(self.running).tolist():
            rows[i] = AtLeast(rows[i])
        found = _Durations(rows) if self.weights is None else _Weighted.fromkeys(rows, Fraction(0))
        for row, weight in zip(rows, () if self.weights is None else self.weights, strict=False):
            found[row] += weight
        found.origin = self.origin  # type: ignore[union-attr]
        return found  # type: ignore[return-value]


class _Durations(list[Any]):
    origin = Origin()


class _Weighted(dict[Any, Fraction]):
    origin = Origin()


HistoryLike: TypeAlias = Iterable[Any] | Mapping[Any, Any] | Log
"""Durations, or {duration: probability}. Whole numbers there may be counts."""


def forgiven(duration: Fraction) -> Fraction:
    """3.0000000000000004 is 3."""
    whole = round(duration)
    return Fraction(whole) if abs(duration - whole) * _NOISE <= whole else duration


def to_log(given: HistoryLike, unit: str, ended: Iterable[object] | None = None) -> Log:
    if isinstance(given, Log):
        return given.in_unit(unit)
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"the history is {quote(given)}; give durations, or read them with load_history"
        )
    if getattr(given, "ndim", 1) != 1:
        raise InputError("the history is a whole table; give its one column of durations")
    origin: Origin = getattr(given, "origin", Origin())
    source: Any = given
    # That is how pandas names the result of value_counts().
    is_counted = isinstance(given, Mapping) or getattr(given, "name", 0) in ("count", "proportion")
    cells, amounts = (
        (list(source.keys()), [weight for _, weight in source.items()])
        if is_counted
        else (list(given), None)
    )
    running = [isinstance(cell, AtLeast) for cell in cells]
    if ended is not None:
        flags = [has_ended(flag) for flag in ended]
        if len(flags) != len(cells):
            raise InputError(f"ended has {len(flags):,} entries for {len(cells):,} durations")
        running = [is_running or not flag for is_running, flag in zip(running, flags, strict=True)]
    held_in = origin.unit or unit
    by_identity = {id(cell): cell for cell in cells}  # hashing a Fraction is slow
    values = {key: _duration(cell, held_in) for key, cell in by_identity.items()}
    ticks = [values[id(cell)] for cell in cells]
    kept = np.array([value is not None for value in ticks], dtype=bool)
    missing = len(kept) - int(kept.sum())
    if missing:
        notice(f"{counted(missing, 'missing duration')} in the history had to be left out")
    origin = origin._replace(unit=held_in, left_out=origin.left_out + missing)
    weights = None if amounts is None else np.array(_weights(amounts), dtype=object)
    log = Log(np.array(ticks, dtype=object), 1, weights, np.array(running, dtype=bool), origin)
    log = log.part(kept)
    return replace(log, ticks=narrowed(log.ticks)).in_unit(unit)


def narrowed(ticks: Array) -> Array:
    """As 64-bit integers, if they all are."""
    is_whole = all(tick.denominator == 1 and tick < 2**61 for tick in ticks.tolist())
    return ticks.astype(np.int64) if is_whole else ticks


def has_ended(flag: object) -> bool:
    word = str(flag).strip().lower().removesuffix(".0")
    if word in ("1", "yes", "y", "true", "t"):
        return True
    if word in ("0", "no", "n", "false", "f"):
        return False
    raise InputError(f"whether the job ended is {quote(flag)}; write 1 or 0, or yes or no")


def _duration(cell: object, unit: str) -> Seconds | None:
    cell = cell.duration if isinstance(cell, AtLeast) else cell
    duration: Seconds
    if type(cell) is int:
        duration = cell
    elif is_blank(cell):
        return None
    elif isinstance(cell, timedelta | np.timedelta64):
        duration = Fraction(_seconds(cell), seconds_in(unit))
    else:
        duration = to_fraction(cell, "a duration")
    if duration < 0:
        raise InputError(f"the history has a negative duration, {quote(duration)}")
    return duration


def _seconds(span: timedelta | np.timedelta64) -> Seconds:
    if isinstance(span, timedelta):
        nanoseconds = span // timedelta(microseconds=1) * 1000 + getattr(span, "nanoseconds", 0)
        return Fraction(nanoseconds, 10**9)
    code, step = np.datetime_data(span.dtype)
    names = "Y year M month W week D day h hour m minute s second"
    words = f"{names} ms millisecond us microsecond ns nanosecond".split()
    unit = dict(zip(words[::2], words[1::2], strict=True)).get(code, code)
    return int(span.astype(np.int64)) * step * seconds_in(unit)


def _weights(given: Sequence[object]) -> list[Fraction]:
    weights = [to_fraction(weight, "a probability") for weight in given]
    if any(weight < 0 for weight in weights):
        raise InputError(f"the history has the probability {quote(min(weights))}; write 0 or more")
    return exactly_normalised(weights) if any(w.denominator > 1 for w in weights) else weights
