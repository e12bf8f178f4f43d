"""The search for the least λ′ with mass M(λ′) >= 1, which is OPT - 1."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.errors import SolverError
from ...core.kernels import Num
from ...core.rationals import Array, Value, from_gmp, to_fractions
from .days import Rental
from .kernel import MASS_NOISE, MAX_STEPS
from .passes import Passes

_BISECTION_WIDTH = 1e-13

Steps = list[tuple[Num, Num]]


class Found(NamedTuple):
    """An optimum, its multipliers y and z, and, in the min-max program, each day's charge."""

    value: Value
    f: Array
    y: Array
    z: Array
    binding: Array
    charge: Value | None = None
    steps: tuple[tuple[Value, Value], ...] = ()


def least_ratio(
    rental: Rental, *, method: str = "greedy", exact: bool = False, compiled: bool | None = None
) -> Found:
    """The min-max program, which must be feasible."""
    if rental.n == 1:
        return _buy_at_once(len(rental.tails), Fraction(1) if exact else 1.0)
    passes = Passes(rental, "float", compiled)
    if method == "bisection":
        return _package(passes, *_bisect(passes))
    steps, slope = passes.search()
    if not steps:
        raise unsettled(rental)
    found = _package(passes, steps, slope)
    if not exact:
        return found
    passes = Passes(rental, "exact")
    return _package(passes, *_exact_newton(passes, found.binding))


def opt_and_prices(rental: Rental) -> tuple[Num, list[Num]]:
    """Exactly, as GMP's rationals. Unpacking f and the multipliers would take as long again."""
    basis = least_ratio(rental).binding
    passes = Passes(rental, "exact")
    steps, slope = _exact_newton(passes, basis)
    fines = (sum(passes.multipliers(c)) for c in range(1, len(rental.tails) + 1))
    return 1 + steps[-1][0], [-fine / slope for fine in fines]


def most_mass(
    rental: Rental, lambda_prime: Fraction, *, exact: bool, compiled: bool | None
) -> Found:
    """LP(λ′), in one pass each way."""
    passes = Passes(rental, "exact" if exact else "float", compiled)
    mass = passes.forward(passes.number(lambda_prime))
    passes.backward()
    f, y, z, binding = map(to_fractions, passes.unpack(passes.one))
    return Found(from_gmp(mass) if exact else mass, f, y, z, binding)


def _exact_newton(passes: Passes, basis: Array | None) -> tuple[Steps, Value]:
    """Newton in rationals. The floats' basis is nearly always right, and then one step does it."""
    steps: Steps = []
    while len(steps) < MAX_STEPS:
        slope = passes.backward(None if steps else basis)
        guess = (1 - passes.intercept()) / slope
        steps.append((guess, passes.forward(guess)))
        if steps[-1][1] == 1:
            return steps, slope
    raise unsettled(passes.rental)


def unsettled(rental: Rental) -> SolverError:
    return SolverError(f"Newton's method did not settle on {rental}; this is a bug")


def _bisect(passes: Passes) -> tuple[Steps, float]:
    """The paper's binary search, mended in two places. It starts from 0, since OPT can be below
    e/(e-1) at finite n. It stops on the width alone, since no guess reaches mass 1 when OPT is
    the upper end."""
    n = passes.n
    low = 0.0
    high = 1 - 1 / n if passes.rental.last_day_is_safe else n - 1.0
    steps: Steps = []
    while high - low > _BISECTION_WIDTH * high:
        middle = (low + high) / 2
        steps.append((middle, passes.forward(middle)))
        if steps[-1][1] < 1 - MASS_NOISE:
            low = middle
        else:
            high = middle
    passes.forward(low)
    slope = passes.backward()
    steps.append((high, passes.forward(high)))
    return steps, slope


def _package(passes: Passes, steps: Steps, slope: Num) -> Found:
    """Dividing the multipliers of LP(λ′) by the slope gives those of the min-max program."""
    f, y, z, binding = map(to_fractions, passes.unpack(1 / slope))
    plain = from_gmp if passes.dtype is object else float
    tried = tuple((plain(guess), plain(mass)) for guess, mass in steps)
    return Found(plain(1 + steps[-1][0]), f, y, z, binding, plain(1 + 1 / slope), tried)


def _buy_at_once(tails: int, one: Value) -> Found:
    """At n = 1 buying costs the same as one day's rent, and the kernel would divide by 0."""
    z = np.full((tails, 1), one - one)
    binding = np.zeros(1, dtype=np.int16)
    return Found(one, np.array([one]), np.array([one]), z, binding, one)
