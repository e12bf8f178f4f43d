"""Each row's duration, in the unit of the prices."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.errors import InputError
from ...core.rationals import Array
from ...core.times import SECONDS, seconds_in
from ...core.words import counted
from ...planning.logs import Log, Origin
from ..tables.reader import InputTable, key
from . import spans, witnesses
from .cells import Column
from .columns import LogLayout, label
from .names import hints_at_duration, unit_in
from .spans import Comparison, Spans

_CLOSE = 1.25  # a factor by which rounding may move a duration
_FAR_APART = 20  # pauses make a duration shorter than its span, but hardly by this factor


@dataclass(frozen=True)
class Durations:
    table: InputTable
    layout: LogLayout
    found: dict[str, Column]
    unit: str | None
    """That of the prices."""
    bare: str | None
    """That of bare numbers, if a flag gives it."""
    is_certain: bool
    """Whether a flag names the column, or Slurm documents it."""

    @cached_property
    def _spans(self) -> Spans | None:
        """Beside a column of durations, the times only check it, so their faults are no error."""
        if "start" not in self.found or "end" not in self.found:
            return None
        times = self.found["start"], self.found["end"], self.found["line"].values
        titled = unit_in(self.table.header.at(self.layout.start or 0))
        if self.layout.duration is None:
            return spans.between(*times, self.bare or titled, self.table.notice)
        with suppress(InputError):
            return spans.between(*times, titled, lambda message: None)
        return None

    @property
    def have_no_end(self) -> Array | None:
        if "end" not in self.found:
            return None
        return self.found["end"].has("blank") | (self._spans.is_open if self._spans else False)

    def converted(self) -> tuple[Log, Array]:
        """The log, and which of its rows have no duration."""
        table, layout, unit = self.table, self.layout, self.unit
        title = table.header.at((layout.start if layout.duration is None else layout.duration) or 0)
        titled = unit_in(title)
        if self.bare and titled and self.bare != titled:
            table.notice(
                f"the header says {titled}s, but --history-unit says {self.bare}s, which was used"
            )
        bare, is_epoch = self.bare or titled, False
        if layout.duration is not None or self._spans is None:
            column = self.found["duration"]
            name = f"the column {label(table, layout.duration or 0)}"
            bare = self._checked_unit(column, name, bare)
            if not bare and column.forms.keys() - {"blank"} == {"number"} and key(title) != "day":
                self._mind_bare_durations(name)
        else:
            column, is_open, epoch, _ = self._spans
            name = f"{label(table, layout.end or 0)} minus {label(table, layout.start or 0)}"
            bare = bare or epoch
            is_epoch = bool(bare and not titled)
            if is_open.any():
                table.notice(
                    "a job with no end counts as still running at the latest time in the log"
                )
            if column.has("number").any() and not bare:
                self._mind_bare_times()
        is_bare, is_timed = column.has("number"), column.has("seconds")
        if unit is None and (is_timed.any() or is_epoch):
            raise InputError(
                f"{name} holds times, so give --unit, the unit that your prices are for"
            )
        if is_bare.any() and is_timed.any() and not bare and column.values[is_bare].any():
            line = self.found["line"].values[(is_bare & column.values.astype(bool)).argmax()]
            raise InputError(f"line {line} has no unit, though others have; give --history-unit")
        if unit and bare and not is_timed.any() and unit not in SECONDS:
            table.notice(f"the header says {bare}s, but the durations were read in the unit {unit}")
            bare = None
        unit = unit or bare
        ticks = column.values
        tick = Fraction(1)
        if unit and is_timed.any():
            tick /= seconds_in(unit)
            if is_bare.any():
                ticks = np.where(is_bare, ticks.astype(object) * SECONDS[bare or unit], ticks)
        elif unit and bare:
            tick = Fraction(SECONDS[bare], SECONDS[unit])
        origin = Origin(name, unit, bare if is_bare.any() and bare != unit else None)
        return Log(ticks, tick, origin=origin), column.has("blank")

    def _checked_unit(self, column: Column, name: str, bare: str | None) -> str | None:
        """The unit of bare numbers, once the durations are set beside end minus start."""
        tried = spans.compare(column, bare, self._spans) if self._spans else []
        if not tried:
            return self._witnessed_unit(name, bare)
        best = self._as_read(tried)
        closest = min(tried, key=lambda one: one.error)
        if len(tried) > 1 and closest.agrees and closest.error < _CLOSE:
            best, bare = closest, closest.unit
            self.table.notice(f"{name} has no unit; the start and the end show that it is {bare}s")
        is_sure = self.is_certain or self.bare
        said = f"{name} differs from the end minus the start in {counted(best.differing, 'row')}"
        if not best.agrees and (best.exceeds or best.error > _FAR_APART) and not is_sure:
            raise InputError(
                f"{said} of {best.rows:,}, when it is read in {best.unit}s; choose between them "
                "with --column, or with --start and --end, or give --history-unit"
            )
        if best.differing:
            self.table.notice(f"{said}, and was used; --start and --end would use those")
        return bare

    def _as_read(self, tried: list[Comparison]) -> Comparison:
        return next((one for one in tried if one.unit == (self.unit or "day")), tried[0])

    def _witnessed_unit(self, name: str, bare: str | None) -> str | None:
        """The same, where no start and end are known. Any two times that agree with the durations
        settle their unit. Durations that are longer than all the times allow are in doubt."""
        place = self.layout.duration or 0
        pairs = [tried for tried in witnesses.comparisons(self.table, place, bare) if tried]
        agreeing = [one for tried in pairs for one in tried if one.agrees and one.error < _CLOSE]
        if agreeing and len(pairs[0]) > 1:
            bare = min(agreeing, key=lambda one: one.error).unit
            self.table.notice(f"{name} has no unit; the times in the log show that it is {bare}s")
        elif pairs and not agreeing and all(self._as_read(tried).exceeds for tried in pairs):
            said = f"{name} is mostly longer than the times in the log allow"
            is_named = hints_at_duration(self.table.header.at(place))
            if not (self.is_certain or self.bare or is_named):
                raise InputError(
                    f"{said}, as a time limit would be; give --start and --end, or --column"
                )
            self.table.notice(f"{said}, and was used")
        return bare

    def _mind_bare_durations(self, name: str) -> None:
        is_a_sheet = self.table.grid.delimiter is None
        if self.unit or self.table.keys or is_a_sheet:
            read = f"{self.unit}s" if self.unit in SECONDS else "the unit of the prices"
            pandas = ", as for timedeltas that pandas saved, which are days" if is_a_sheet else ""
            self.table.notice(
                f"{name} has no unit, and was read in {read}; if that is wrong{pandas}, give "
                "--history-unit"
            )

    def _mind_bare_times(self) -> None:
        start = self.found["start"]
        moments = start.values[start.has("number")]
        if 32_000 < moments.min() <= moments.max() < 60_000:  # the years 1988 to 2064
            raise InputError(
                "the times could be a spreadsheet's dates, which count days; give --history-unit"
            )
        self.table.notice(f"the times have no unit, and were read in the unit {self.unit or 'day'}")
