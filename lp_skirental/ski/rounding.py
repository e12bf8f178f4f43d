"""Proofs from the greedy's own dual variables, at an n too large for exact fractions."""

from fractions import Fraction
from itertools import pairwise

from ..problems.weights import Weights
from .fast.cover import BadInterval
from .fast.days import Rental
from .fast.kernel import MAX_STEPS
from .fast.passes import FixedPointPasses
from .fast.search import least_ratio, unsettled

_BITS = 128  # most multipliers are near 1/n², so at n = 10^7 they keep about 80 bits
_MARGIN_BITS = 70  # we try λ′ (1 + 2^-70): far above the rounding, far below 1e-12


def by_directed_rounding(rental: Rental, lambda_prime: Fraction | None) -> Weights:
    passes = FixedPointPasses(rental, _BITS)
    if lambda_prime is None:
        _reach_mass_one(passes)
    else:
        passes.forward(passes.number(lambda_prime))
        passes.backward()
    bought = passes.bought
    if lambda_prime is None:  # cutting the mass off at 1 breaks no row
        bought = [min(total, passes.one) for total in bought]
    w, *z = map(passes.multipliers, range(len(rental.tails) + 1))
    return Weights(f=[after - before for before, after in pairwise(bought)], w=w, z=z)


def _reach_mass_one(passes: FixedPointPasses) -> None:
    """Newton's method from the floats' basis, aiming just above each proved lower bound."""
    basis = least_ratio(passes.rental).binding
    for step in range(MAX_STEPS):
        slope = passes.backward(None if step else basis)
        guess = (passes.one**2 - passes.intercept()) // slope
        if passes.forward(guess + (guess >> _MARGIN_BITS)) >= passes.one:
            return
    raise unsettled(passes.rental)


def by_farkas(rental: Rental, cover: list[BadInterval]) -> Weights:
    z = [[0] * rental.n for _ in rental.tails]
    for interval in cover:
        z[interval.tail][interval.last - 1] = 1
    return Weights(f=None, w=[0] * rental.n, z=z)
