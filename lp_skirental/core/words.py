"""Numbers, ranges and long lists, in few characters."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .rationals import Array, Value, decimal_text, fits_a_float, fraction_text, to_float

Item = TypeVar("Item")
Shown = TypeVar("Shown")

Data: TypeAlias = dict[str, Any]
"""What goes into JSON. Scripts rely on the keys: add to them, and never take away."""


def number(value: Value | None, digits: int = 6, *, longest: int = 25) -> str:
    """A short fraction as it is, a long one as ≈ its decimal, and a float to `digits` digits."""
    if value is None or value == float("inf"):
        return "-"
    if isinstance(value, Fraction):
        is_short = value.denominator < 10**longest and len(fraction_text(value)) <= longest
        return fraction_text(value) if is_short else f"≈{_approximately(value, digits)}"
    return f"{value + 0.0:.{digits}g}"


def _approximately(value: Value, digits: int) -> str:
    if fits_a_float(value):
        return f"{float(value):.{digits}g}"
    context = Context(prec=digits, Emax=10**9, Emin=-(10**9))
    return f"{context.divide(*value.as_integer_ratio()).normalize(context):e}"


def headline(value: Value | None) -> str:
    """A main result: to 13 digits, and also as a fraction where that is readable."""
    text = number(value, 13, longest=60)
    return f"{text} ≈ {_approximately(value or 0, 13)}" if "/" in text else text


def rounded_up(value: Value) -> str:
    """So that typing it in works."""
    rounded = Fraction(math.ceil(value * 10**6), 10**6)
    is_short = isinstance(value, Fraction) and value.denominator < 10**9 and rounded != value
    return decimal_text(rounded) + (f" (exactly {value})" if is_short else "")


def span(days: Sequence[int] | None) -> str:
    if days is None:
        return "-"
    return str(days[0]) if days[0] == days[1] else f"{days[0]}-{days[1]}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def spans(runs: Sequence[Sequence[int]]) -> str:
    return ", ".join(shorten(runs, 10, span, f"({len(runs) - 10} more)")) or "none"


def yes(value: bool | None) -> str:
    if value is None:
        return "-"
    return "yes" if value else "no"


def tail_names(numbers: Iterable[int]) -> str:
    return ", ".join(f"tail{c}" for c in numbers) or "none"


def row_name(row: int) -> str:
    if row < 0:
        return "none"
    return f"tail{row}" if row else "ratio"


def names(items: Sequence[str], most: int = 8) -> str:
    """A list of a user's names, cut short if long, unless two would then look the same."""
    shown = shorten(items, most, str, "...")
    cut = [name[:29] + "…" if len(name) > 29 else name for name in shown]
    return ", ".join(cut if len(set(cut)) == len(set(shown)) else shown)


def float_and_exact(name: str, value: Value | None) -> Data:
    """For JSON: a number as a float and, where it is exact, as text such as "223/133"."""
    exact = fraction_text(value) if isinstance(value, Fraction) else None
    return {name: json_float(value), f"{name}_exact": exact}


def json_float(value: Value | None) -> float | None:
    """JSON has no infinity, so a number beyond 1e308 in size has no float there."""
    if value is None or math.isinf(to_float(value)):
        return None
    return float(value)


def floats(values: Array) -> list[float] | None:
    """For JSON, which has no infinity."""
    plain = values.astype(float)
    return plain.tolist() if np.isfinite(plain).all() else None


def shorten(
    items: Sequence[Item], most: int, show: Callable[[Item], Shown], gap: Shown
) -> list[Shown]:
    """Show every item or, if there are too many, the first and last few around `gap`."""
    if len(items) <= most + 1:
        return [show(item) for item in items]
    return [*map(show, items[: most - most // 2]), gap, *map(show, items[len(items) - most // 2 :])]


def table_rows(
    items: Sequence[Item], show: Callable[[Item], Sequence[str]], most: int = 30
) -> list[Sequence[str]]:
    if not items:
        return []
    gap = [f"({len(items) - most:,} more)", *["..."] * (len(show(items[0])) - 1)]
    return shorten(items, most, show, gap)


def intervals(chosen: Array) -> list[tuple[int, int]]:
    """The (first, last) of each run of True, counting from 1."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).tolist()
    return [(before + 1, last) for before, last in zip(edges[::2], edges[1::2], strict=True)]
