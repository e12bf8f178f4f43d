"""The search for the least λ′ with mass M(λ′) >= 1, which is OPT - 1."""

from fractions import Fraction

import numpy as np

from ..errors import SolverError
from ..model.instance import Instance
from ..model.solution import Solution
from ..rationals import Array, Value, from_gmp, to_fractions
from .cover import deficient_cover
from .passes import Passes, exact_passes, float_passes

_MASS_NOISE = 1e-14  # the rounding error of a float pass stays below this
_BISECTION_WIDTH = 1e-13
_COARSER = 32
MAX_STEPS = 100

Steps = list[tuple[Value, Value]]


def solve_min_max(
    instance: Instance, *, method: str, exact: bool, compiled: bool | None
) -> Solution:
    if deficient_cover(instance) is not None:
        return Solution(instance=instance, method=method, status="infeasible")
    if instance.n == 1:
        return _buy_at_once(instance, method, Fraction if exact else float)
    passes = float_passes(instance, compiled=compiled)
    if method == "bisection":
        return _package(passes, method, *_bisect(passes))
    solution = _package(passes, method, *_newton(passes, _first_guess(instance, compiled)))
    if not exact:
        return solution
    passes = exact_passes(instance)
    return _package(passes, method, *_exact_newton(passes, solution.binding))


def solve_lambda_prime(
    instance: Instance, lambda_prime: Fraction, *, method: str, exact: bool, compiled: bool | None
) -> Solution:
    passes = exact_passes(instance) if exact else float_passes(instance, compiled=compiled)
    mass = passes.forward(passes.number(lambda_prime))
    passes.backward()
    f, y, z, binding = map(to_fractions, passes.unpack(passes.one))
    return Solution(
        instance=instance,
        method=method,
        status="optimal",
        lambda_prime=lambda_prime if exact else float(lambda_prime),
        mass=from_gmp(mass) if exact else mass,
        f=f,
        ratio_duals=y,
        tail_duals=z,
        binding=binding,
    )


def _newton(passes: Passes, guess: float) -> tuple[Steps, float]:
    """λ′ += (1 - M) / slope. M is concave and piecewise linear, so after the first step the
    guesses rise to the answer and reach it.

    The multipliers that we keep are those of the last step. Their line meets 1 at the answer, so
    they prove it even at a kink, where the final pass might pick a basis of slope 0.
    """
    steps: Steps = []
    slope = 0.0
    while len(steps) < MAX_STEPS:
        mass = passes.forward(guess)
        steps.append((guess, mass))
        if slope and abs(mass - 1) <= _MASS_NOISE:
            return steps, slope
        slope = passes.backward()
        guess += (1 - mass) / slope if slope else -np.inf  # flat means far too high
        if guess < 0:
            guess = slope = 0.0
    raise unsettled(passes.instance)


def _first_guess(instance: Instance, compiled: bool | None) -> float:
    """The answer at a coarser n is close, and costs a small part of one pass."""
    if instance.n >= 300 * _COARSER:
        coarse = Instance(instance.n // _COARSER, instance.tails)
        if deficient_cover(coarse) is None:
            steps, _ = _newton(
                float_passes(coarse, compiled=compiled), _first_guess(coarse, compiled)
            )
            return float(steps[-1][0])
    return 1 / 3  # the least that OPT - 1 can be, for n >= 2


def _exact_newton(passes: Passes, basis: Array | None) -> tuple[Steps, Value]:
    """Newton in rationals. The floats' basis is nearly always right, and then one step does it."""
    steps: Steps = []
    while len(steps) < MAX_STEPS:
        slope = passes.backward(None if steps else basis)
        guess = (1 - passes.intercept()) / slope
        steps.append((guess, passes.forward(guess)))
        if steps[-1][1] == 1:
            return steps, slope
    raise unsettled(passes.instance)


def unsettled(instance: Instance) -> SolverError:
    return SolverError(f"Newton's method did not settle on {instance}; this is a bug")


def _bisect(passes: Passes) -> tuple[Steps, float]:
    """The paper's binary search, mended in two places. It starts from 0, since OPT can be below
    e/(e-1) at finite n. It stops on the width alone, since no guess reaches mass 1 when OPT is
    the upper end."""
    n = passes.n
    low, high = 0.0, 1 - 1 / n if passes.instance.meets_paper_assumptions else n - 1.0
    steps: Steps = []
    while high - low > _BISECTION_WIDTH * high:
        middle = (low + high) / 2
        steps.append((middle, passes.forward(middle)))
        if steps[-1][1] < 1 - _MASS_NOISE:
            low = middle
        else:
            high = middle
    passes.forward(low)
    slope = passes.backward()
    steps.append((high, passes.forward(high)))
    return steps, slope


def _package(passes: Passes, method: str, steps: Steps, slope: Value) -> Solution:
    """Dividing the multipliers of LP(λ′) by the slope gives those of the min-max program."""
    f, y, z, binding = map(to_fractions, passes.unpack(1 / slope))
    plain = from_gmp if passes.dtype is object else float
    return Solution(
        instance=passes.instance,
        method=method,
        status="optimal",
        opt=plain(1 + steps[-1][0]),
        f=f,
        ratio_duals=y,
        tail_duals=z,
        other_duals={"total": plain(-1 - 1 / slope)},
        binding=binding,
        steps=tuple((plain(guess), plain(mass)) for guess, mass in steps),
    )


def _buy_at_once(instance: Instance, method: str, number: type) -> Solution:
    """At n = 1 buying costs the same as one day's rent, and the kernel would divide by 0."""
    one = np.array([number(1)])
    return Solution(
        instance=instance,
        method=method,
        status="optimal",
        opt=number(1),
        f=one,
        ratio_duals=one.copy(),
        tail_duals=np.full((len(instance.tails), 1), number(0)),
        other_duals={"total": number(-1)},
        binding=np.zeros(1, dtype=np.int16),
    )
