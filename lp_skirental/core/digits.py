"""The decimal digits of a million doubles at once. `repr` would take over a second."""

from typing import NamedTuple

import numpy as np

from .rationals import Array

_POWERS = np.array([float(10**k) for k in range(23)])  # all of them exact
_DOUBT = 1e-6


class Digits(NamedTuple):
    """Where `known`, a value prints as shortest / 10^places. `long` is its first 19 digits."""

    known: Array
    places: Array
    shortest: Array
    long: Array


def digits(values: Array) -> Digits:
    """For values from 1e-6 to 1e16. Any that is within doubt of a tie is left unknown."""
    known = (values >= 1e-6) & (values < 1e16) & (np.frexp(values)[0] != 0.5)
    values = np.where(known, values, 1.0)
    places = (16 - np.floor(np.log10(values))).clip(0, 22).astype(np.int64)
    high, low = _exact_product(values, _POWERS[places])
    known &= (high > 1e16) & (high < 1e17)
    # The value times 10^places is exactly `whole` + `rest`.
    whole = high.astype(np.int64) + np.rint(low).astype(np.int64)
    rest = low - np.rint(low)
    shortest = whole
    reach = np.spacing(values) / 2 * _POWERS[places]
    known &= np.abs(rest) < 0.5 - _DOUBT
    for step in (10, 100):  # 16 digits, and then 15 or fewer, if they still read as the value
        over = whole % step
        shift = step * (over + rest > step / 2) - over
        error = np.abs(shift - rest)
        known &= (np.abs(error - reach) > _DOUBT) & (np.abs(error - step / 2) > _DOUBT)
        shortest = np.where(error < reach, whole + shift, shortest)
    long = (100 * whole + np.rint(100 * rest).astype(np.int64)).view(np.uint64)  # it may wrap
    return Digits(known, places, shortest, long)


def _exact_product(a: Array, b: Array) -> tuple[Array, Array]:
    """Dekker's: the rounded product, and its error."""

    def halves(x: Array) -> tuple[Array, Array]:
        spread = x * (2**27 + 1)
        top = spread - (spread - x)
        return top, x - top

    a1, a2 = halves(a)
    b1, b2 = halves(b)
    high = a * b
    return high, a1 * b1 - high + a1 * b2 + a2 * b1 + a2 * b2
