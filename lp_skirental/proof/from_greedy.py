"""Certificates from the greedy's own multipliers: exact, or by directed rounding."""

from fractions import Fraction
from itertools import pairwise

from ..greedy.cover import BadInterval, deficient_cover
from ..greedy.passes import FixedPointPasses
from ..greedy.search import MAX_STEPS, unsettled
from ..model.instance import Instance
from ..rationals import common_integers
from ..solving import solve
from .certificate import Certificate

_BITS = 128  # most multipliers are near 1/n², so at n = 10^7 they keep about 80 bits
_MARGIN_BITS = 70  # we try λ′ (1 + 2^-70): far above the rounding, far below 1e-12


def from_greedy(instance: Instance, lambda_prime: Fraction | None, *, exact: bool) -> Certificate:
    if lambda_prime is None and (cover := deficient_cover(instance)):
        return _farkas(instance, cover)
    if exact or instance.n == 1:
        return _exact(instance, lambda_prime)
    passes = FixedPointPasses(instance, _BITS)
    if lambda_prime is None:
        _reach_mass_one(passes)
    else:
        passes.forward(passes.number(lambda_prime))
        passes.backward()
    bought = passes.bought
    if lambda_prime is None:  # cutting the mass off at 1 breaks no row
        bought = [min(total, passes.one) for total in bought]
    f = [after - before for before, after in pairwise(bought)]
    w, *z = map(passes.multipliers, range(len(instance.tails) + 1))
    return Certificate(instance=instance, f=f, w=w, z=z, lambda_prime=lambda_prime)


def _reach_mass_one(passes: FixedPointPasses) -> None:
    """Newton's method from the floats' basis, aiming just above each proved lower bound."""
    basis = solve(passes.instance).binding
    for _ in range(MAX_STEPS):
        slope = passes.backward(basis)
        guess = (passes.one**2 - passes.intercept()) // slope
        if passes.forward(guess + (guess >> _MARGIN_BITS)) >= passes.one:
            return
        basis = None
    raise unsettled(passes.instance)


def _exact(instance: Instance, lambda_prime: Fraction | None) -> Certificate:
    solution, n = solve(instance, exact=True, lambda_prime=lambda_prime), instance.n
    # The solution's ratio rows are the certificate's divided by x.
    w = (dual / x for x, dual in enumerate(solution.ratio_duals, 1))
    duals = common_integers([*w, *solution.tail_duals.flat])
    return Certificate(
        instance=instance,
        f=common_integers(solution.f),
        w=duals[:n],
        z=[duals[start : start + n] for start in range(n, len(duals), n)],
        lambda_prime=lambda_prime,
    )


def _farkas(instance: Instance, cover: list[BadInterval]) -> Certificate:
    z = [[0] * instance.n for _ in instance.tails]
    for interval in cover:
        z[interval.tail][interval.last - 1] = 1
    return Certificate(instance=instance, f=None, w=[0] * instance.n, z=z)
