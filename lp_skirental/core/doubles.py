"""The simple number that a double stands for: 19/10 for 1.8999999999999999, 11/6 for 1.8333..."""

from fractions import Fraction

import numpy as np

from .rationals import Array

SHEET_NOISE = 1e-15
"""A formula may be off by a few units in the last place."""

_SIMPLE = 1e10  # the most for numerator × denominator; one double in a million is so by chance
FEW_DIGITS = 11
"""A float that prints in this many digits was typed, and not computed."""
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
        for i, fraction in simple_fractions(np.abs(values.ravel()[part]), noise).items()
    }
    cells = flat.astype(object) if found else flat
    for i, fraction in found.items():
        cells[i] = fraction if flat[i] > 0 else -fraction
    return cells.reshape(values.shape)


def _are_short(values: Array, noise: float) -> Array:
    with np.errstate(all="ignore"):
        scale = 10.0 ** (FEW_DIGITS - np.ceil(np.log10(np.abs(values)))).clip(0, 22)
        short: Array = np.abs(np.rint(values * scale) / scale - values) <= noise * np.abs(values)
    return short


def simple_fractions(values: Array, noise: float) -> dict[int, Fraction]:
    """By place, the simple fraction within the relative `noise` of each value that has one.

    The continued fractions run side by side, until each hits its value or grows too long.
    """
    found = {}
    places = np.arange(len(values))
    numerator, rest = np.divmod(values, 1)
    denominator = np.ones(len(values))
    before = [denominator, np.zeros(len(values))]
    with np.errstate(all="ignore"):
        while len(places):
            simple = np.maximum(numerator, 1) * denominator <= _SIMPLE
            hit = simple & (np.abs(numerator / denominator - values) <= noise * values)
            for i in np.flatnonzero(hit).tolist():
                found[places.item(i)] = Fraction(int(numerator[i]), int(denominator[i]))
            rest = 1 / rest
            whole = np.floor(rest)
            rest -= whole
            step = (
                whole * numerator + before[0],
                whole * denominator + before[1],
                numerator,
                denominator,
            )
            keep = np.flatnonzero(simple & ~hit)
            alive: list[Array] = [part[keep] for part in (places, values, rest, *step)]
            places, values, rest, numerator, denominator, *before = alive
    return found
