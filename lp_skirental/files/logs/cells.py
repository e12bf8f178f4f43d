"""The cells of a log: durations and moments, a block of rows at a time."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from ...core.cells import is_blank
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ...core.times import Seconds, parse_duration
from ...planning.logs import narrowed
from ..tables.grids import Cell, clean
from ..tables.numbers import Numbers, is_number

_CLOCKS = re.compile(r"(?:(?:\d{1,6}-)?\d{1,6}:[0-5]\d:[0-5]\d\n)*+")
_WHOLES = re.compile(r"(?:\d{1,18}\n)*+")
_LOCAL_TIMES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d\n)*+")
_CLOCK_AND_ZONE = (
    r":\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:Z|[+-]\d\d:?\d*))?"
    r"(?: ?[A-Za-z]{2,5}| [+-]\d\d)?(?: m=\S+)?"
)
_MOMENT = re.compile(rf"(\d{{4}})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?)({_CLOCK_AND_ZONE}))?")
_ZONE_NAME = re.compile(r"(?<=[+-]\d{4}) [A-Z+-][A-Z\d]{1,4}(?: m=\S+)?$")  # as Go writes a time
_IN_A_SHEETS_FIRST_YEARS = re.compile(r"190[0145]-\d\d-\d\d(?: \d\d:\d\d:[\d.]+)?")
_DOUBTFUL = re.compile(r"\d+:\d+(?:[.,]\d+)?|[\d.,]+ ?[mMW]")
_OTHER_DATE = re.compile(rf"\d\d?[./]\d\d?[./]\d{{2,4}}(?: \d\d?{_CLOCK_AND_ZONE})?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Form = Literal["blank", "number", "seconds", "local time", "zoned time", "other"]


class Column(NamedTuple):
    """Values with the form that each was written in. Times are seconds since 1970."""

    values: Array
    forms: dict[Form, Array]
    """For each form that occurs, which rows have it."""

    def has(self, form: Form) -> Array:
        return self.forms.get(form, np.zeros(len(self.values), dtype=bool))


def cells_at(rows: list[list[Cell]], column: int) -> list[Cell]:
    try:
        return list(map(itemgetter(column), rows))
    except IndexError:
        return [row[column] if column < len(row) else "" for row in rows]


def is_iso(cell: Cell) -> bool:
    """Whether it is a date with the year first."""
    return isinstance(cell, str) and bool(_MOMENT.fullmatch(cell))


def is_moment(cell: Cell) -> bool:
    is_date = is_iso(cell) or (isinstance(cell, str) and _OTHER_DATE.fullmatch(cell))
    return bool(is_date) and not _IN_A_SHEETS_FIRST_YEARS.fullmatch(str(cell))


def carries_a_unit(cell: Cell) -> bool:
    try:
        return isinstance(cell, str) and _seconds(clean(cell), "hour") is not None
    except InputError:
        return True


def is_surely_a_duration(cell: Cell) -> bool:
    """1:0 could be an exit code, 4000M memory, and 500m a distance."""
    return carries_a_unit(cell) and not _DOUBTFUL.fullmatch(clean(str(cell)))


def _seconds(text: str, clock: str | None) -> Seconds | None:
    """A sheet's cell of the format h:mm:ss turns, past 24 hours, into one of its first dates."""
    if not _IN_A_SHEETS_FIRST_YEARS.fullmatch(text):
        return parse_duration(text, clock)
    if text.startswith("1900-02-28"):  # sheets have a 29 February 1900, which reads the same
        raise InputError("the duration could be 59 days or 60; give its cell the format [h]:mm:ss")
    if text > "1904":  # some sheets count their days from that year
        zero = "1904-01-01"
    elif text > "1900-03":  # past that leap day
        zero = "1899-12-30"
    else:
        zero = "1899-12-31"
    with suppress(ValueError):
        return _between(datetime.fromisoformat(zero), datetime.fromisoformat(text))
    return None


def _between(earlier: datetime, later: datetime) -> Fraction:
    return Fraction((later - earlier) // timedelta(microseconds=1), 10**6)


def is_value(cell: Cell) -> bool:
    return is_number(cell) or carries_a_unit(cell) or is_moment(cell)


def read_column(
    cells: Sequence[Cell],
    lines: Sequence[int],
    read: Callable[[Cell], tuple[Form, Seconds]],
    *,
    quick: bool,
) -> Column:
    """`read` is asked once for each different cell, and only if the quick way fails."""
    column = _at_once(cells) if quick else None
    if column is not None:
        return column
    known: dict[Cell, tuple[Form, Seconds]] = {}
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = ("blank", 0) if is_blank(cell) else read(cell)
        except InputError as error:
            raise InputError(f"line {lines[cells.index(cell)]}: {error}") from None
    places = np.fromiter(map({cell: i for i, cell in enumerate(known)}.__getitem__, cells), int)
    forms = np.array([form for form, _ in known.values()])
    values = narrowed(np.array([value for _, value in known.values()], dtype=object))
    return Column(values[places], {form: (forms == form)[places] for form in forms.tolist()})


def _at_once(cells: Sequence[Any]) -> Column | None:
    """For the forms in which programs write millions of rows."""
    blank = np.zeros(len(cells), dtype=bool)
    if "Unknown" in cells or "" in cells or "None" in cells:
        blank = np.array([cell in ("", "Unknown", "None") for cell in cells])
        cells = [cell for cell in cells if cell not in ("", "Unknown", "None")]
    try:
        text = "\n".join(cells) + "\n"
    except TypeError:
        return None
    form: Form
    if text.count("\n") != len(cells):
        return None
    if _WHOLES.fullmatch(text):
        form = "number"
        found = np.fromstring(text, np.int64, sep="\n")
    elif _CLOCKS.fullmatch(text):
        parts = np.fromstring(text.replace(":", " ").replace("-", " "), np.int64, sep=" ")
        has_days = np.array(["-" in cell for cell in cells])
        last = np.cumsum(np.where(has_days, 4, 3)) - 1
        hours = parts[last - 2] + 24 * np.where(has_days, parts[last - 3], 0)
        form, found = "seconds", (hours * 60 + parts[last - 1]) * 60 + parts[last]
    elif _LOCAL_TIMES.fullmatch(text):
        try:
            form = "local time"
            found = np.array(cells, dtype="datetime64[s]").astype(np.int64)
        except ValueError:
            return None
    else:
        return None
    values = np.zeros(len(blank), dtype=np.int64)
    values[~blank] = found
    return Column(values, {form: ~blank, "blank": blank})


def joined(parts: Sequence[Column]) -> Column:
    forms = {form for part in parts for form, rows in part.forms.items() if rows.any()}
    return Column(
        np.concatenate([part.values for part in parts]),
        {form: np.concatenate([part.has(form) for part in parts]) for form in forms},
    )


def read_duration(cell: Cell, numbers: Numbers, clock: str | None) -> tuple[Form, Seconds]:
    text = clean(str(cell))
    if not is_number(cell):
        seconds = _seconds(text, clock)
        if seconds is not None:
            return "seconds", seconds
        if text.startswith("-") and carries_a_unit(text[1:].replace("+", "")):
            raise InputError(f"the duration is negative, {quote(text)}; write 0 or more")
        if is_moment(text):
            raise InputError(f"the duration is {quote(text)}, a date; give --start and --end")
        raise InputError(f"the duration is {quote(text)}; write a number, 90 min or 1:30:00")
    if re.search(r"[%$€£]", text):
        raise InputError(f"the duration is {quote(text)}, which is no time; pick another column")
    number = numbers.exact(cell, "the duration")
    if number < 0:
        raise InputError(f"the duration is negative, {quote(number)}; write 0 or more")
    return "number", number


def read_moment(cell: Cell, numbers: Numbers) -> tuple[Form, Seconds]:
    text = clean(str(cell))
    if is_number(cell) and not is_moment(text):
        return "number", numbers.exact(cell, "the time")
    iso = re.sub(r" ?(?:UTC|GMT)$", "Z", _ZONE_NAME.sub("", text))
    parts = _MOMENT.fullmatch(iso)
    if parts:
        year, month, day, hour, rest = parts.groups()
        iso = f"{year}-{month:0>2}-{day:0>2}" + (f"T{hour:0>2}{rest}" if hour else "")
    with suppress(ValueError):
        moment = datetime.fromisoformat(re.sub(r" (?=[+-]\d\d:?\d*$)", "", iso))
        seconds = _between(_EPOCH, moment.replace(tzinfo=moment.tzinfo or UTC))
        return "zoned time" if moment.tzinfo else "local time", seconds
    raise InputError(
        f"the time is {quote(text)}; write it year first, as in 2024-03-01 14:30, or as seconds "
        "since 1970"
    )
