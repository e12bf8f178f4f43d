"""Units of time, and durations as people and programs write them.

Libraries that read durations return floats, and guess whether 1:30 is minutes or hours. We must
be exact and must not guess, so the grammar is here. Dates and times go to `datetime`.
"""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from .errors import InputError
from .rationals import quote

UNITS = ("second", "minute", "hour", "day", "week", "month", "quarter", "year")

Seconds: TypeAlias = Fraction | int

SECONDS: Mapping[str, Seconds] = {
    "nanosecond": Fraction(1, 10**9), "microsecond": Fraction(1, 10**6),
    "millisecond": Fraction(1, 10**3), "second": 1, "minute": 60, "hour": 3600, "day": 86_400,
    "week": 7 * 86_400, "month": 730 * 3600, "quarter": 2190 * 3600, "year": 8760 * 3600,
}  # fmt: skip
"""A month is a twelfth of 365 days, as on a cloud's bill."""

_SHORT = {
    "nanosecond": "ns nanos", "microsecond": "us µs μs micros", "millisecond": "ms msec millis",
    "second": "s sec secs", "minute": "m min mins", "hour": "h hr hrs", "day": "d",
    "week": "w wk wks", "month": "mo mon mons", "quarter": "", "year": "y yr yrs",
}  # fmt: skip
_SPELLINGS = {word: u for u, short in _SHORT.items() for word in (u, f"{u}s", *short.split())}
_AMOUNT = r"\d{1,18}(?:[.,]\d{1,18})?"
_PART = re.compile(rf"({_AMOUNT}) ?([^\W\d_]+)\.?,? ?(?:and )?")
_CLOCK = re.compile(
    r"(?:(\d{1,9})(?:-|\.(?=\d\d:\d\d:)))?(\d{1,9}):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d{1,12}))?"
)
_ISO = re.compile(
    "p"
    + "".join(f"(?:({_AMOUNT}){letter})?" for letter in "ymwd")
    + "(?:t(?=.)"
    + "".join(f"(?:({_AMOUNT}){letter})?" for letter in "hms")
    + ")?"
)
_ISO_UNITS = ("year", "month", "week", "day", "hour", "minute", "second")


def unit_named(word: object) -> str | None:
    return _SPELLINGS.get(str(word).strip().lower())


def to_unit(given: object) -> str:
    """Any word will do. One that we know is written in full, and in the singular."""
    unit = str(given).strip()
    return (unit_named(unit) if len(unit) > 1 or unit in "hdswy" else None) or unit or "unit"


def seconds_in(unit: str) -> Seconds:
    if unit not in SECONDS:
        raise InputError(f"a time cannot be converted to {quote(unit)}; use {', '.join(UNITS)}")
    return SECONDS[unit]


def parse_duration(text: str, clock_unit: str | None = None) -> Seconds | None:
    """The seconds in 1-02:00:00, 1.02:00:00, 2 days 03:00:00, P2DT3H, 1h30m or 90 min, or None.

    `clock_unit` is that of the first part of a clock with two parts.
    """
    text = text.lower()
    place = 0
    seconds = Fraction(0)
    iso = _ISO.fullmatch(text)
    if iso and any(iso.groups()):
        parts = zip(iso.groups(), _ISO_UNITS, strict=True)
        return sum(_amount(amount) * SECONDS[unit] for amount, unit in parts if amount)
    while part := _PART.match(text, place):
        if part[2] not in _SPELLINGS:
            break
        seconds += _amount(part[1]) * SECONDS[_SPELLINGS[part[2]]]
        place = part.end()
    if place == len(text):
        return seconds if place else None
    clock = _CLOCK.fullmatch(text, place)
    if not clock:
        return None
    days, first, second, third, digits = clock.groups()
    last = _amount(f"{third or second}.{digits or 0}")
    if third:
        return seconds + ((int(days or 0) * 24 + int(first)) * 60 + int(second)) * 60 + last
    if days or place or clock_unit == "hour":
        return seconds + ((int(days or 0) * 24 + int(first)) * 60 + last) * 60
    if clock_unit in ("minute", "second"):
        return int(first) * 60 + last
    raise InputError(
        f"{quote(text)} could be hours and minutes, or minutes and seconds; give --history-unit "
        "hour or --history-unit minute"
    )


def _amount(text: str) -> Seconds:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{text} is ambiguous; write it without the comma, or with a point")
    return int(text) if text.isdigit() else Fraction(text.replace(",", "."))
