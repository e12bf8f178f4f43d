"""The simple number that a double stands for: 19/10 for 1.8999999999999999, 11/6 for 1.8333..."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from .errors import notice
from .rationals import Array

SHEET_NOISE = 1e-15
"""A formula may be off by a few units in the last place."""

_SIMPLE = 1e10  # the most for numerator × denominator; one double in a million is so by chance
_FEW_DIGITS = 11
_CACHED = 20_000  # this many at a time stay in the processor's cache


def simplest(values: Array, noise: float = 0.0) -> Array:
    """Each value as a Fraction where a simple one lies within the relative `noise`, and else as
    a float, which counts as the decimal that it prints as."""
    values = np.asarray(values, dtype=float)
    flat = values.ravel()
    places = np.flatnonzero(~_are_short(flat, noise))
    if noise:
        flat = np.array([float(f"{value:.15g}") for value in flat.tolist()])
    found = {
        part[i]: fraction
        for part in np.array_split(places, len(places) // _CACHED + 1)
        for i, fraction in _convergents(np.abs(values.ravel()[part]), noise).items()
    }
    cells = flat.astype(object) if found else flat
    for i, fraction in found.items():
        cells[i] = fraction if flat[i] > 0 else -fraction
    return cells.reshape(values.shape)


def as_meant(values: Array, where: str, noise: float = SHEET_NOISE) -> list[Fraction]:
    """Finite floats that a library holds for a user's numbers. One that is written out in full is
    read as the simple number that it stands for, if there is one, and a notice says so."""
    distinct, places = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    exact = [Fraction(*Decimal(repr(value)).as_integer_ratio()) for value in distinct.tolist()]
    long = np.flatnonzero(~_are_short(distinct, 0))
    simple = _convergents(np.abs(distinct[long]), noise)
    for i, fraction in simple.items():
        exact[long[i]] = fraction if distinct[long[i]] > 0 else -fraction
    rest = [i for i in range(len(long)) if i not in simple]
    for some, how in (([*simple], "the simple number that it stands for"), (rest, "its decimal")):
        if some:
            first, more = (
                long[min(some)],
                f", and {len(some) - 1:,} more likewise" * (len(some) > 1),
            )
            notice(f"in {where}, {distinct.item(first)!r} was read as {how}, {exact[first]}{more}")
    return [exact[i] for i in places.tolist()]


def _are_short(values: Array, noise: float) -> Array:
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_FEW_DIGITS - np.ceil(np.log10(np.abs(values)))).clip(0, 22)
        short: Array = np.abs(np.rint(values * scale) / scale - values) <= noise * np.abs(values)
    return short


def _convergents(values: Array, noise: float) -> dict[int, Fraction]:
    """Run the continued fractions side by side, until each hits its value or grows too long."""
    found, places = {}, np.arange(len(values))
    (top, rest), bottom = np.divmod(values, 1), np.ones(len(values))
    before = [bottom, 0 * bottom]
    with np.errstate(all="ignore"):
        while len(places):
            simple = np.maximum(top, 1) * bottom <= _SIMPLE
            hit = simple & (np.abs(top / bottom - values) <= noise * values)
            for i in np.flatnonzero(hit).tolist():
                found[places.item(i)] = Fraction(int(top[i]), int(bottom[i]))
            whole = np.floor(rest := 1 / rest)
            rest -= whole
            step = whole * top + before[0], whole * bottom + before[1], top, bottom
            keep = np.flatnonzero(simple & ~hit)
            alive: list[Array] = [part[keep] for part in (places, values, rest, *step)]
            places, values, rest, top, bottom, *before = alive
    return found
