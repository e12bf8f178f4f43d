"""Floats that stand for fractions.

CVXPY, PuLP 4 and highspy keep nothing of a number but a float. So a fraction travels through them
as a float that is reserved for it, and this table leads back.
"""

import math
from fractions import Fraction

_DISTANCE = 64
"""How many floats a stand-in lies from the nearest one, which someone may type for its own sake."""

_FRACTIONS: dict[float, Fraction] = {}


def stand_in(number: Fraction) -> float:
    """A float that `stood_for` turns back into this number, which is not 0."""
    size = abs(number)
    candidate = float(size) + _DISTANCE * math.ulp(float(size))
    while _FRACTIONS.setdefault(candidate, size) != size:
        candidate = math.nextafter(candidate, math.inf)
    return candidate if number > 0 else -candidate


def stood_for(value: float) -> Fraction | None:
    size = _FRACTIONS.get(abs(value))
    if size is None:
        return None
    return size if value > 0 else -size
