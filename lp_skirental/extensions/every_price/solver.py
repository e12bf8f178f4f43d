"""Choosing one n, and two values of λ′, from which the checker bounds OPT for every n.

Floats only propose them. `proof/check_limit.py` says why they prove anything.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ...core.errors import InputError, SolverError, notice
from ...core.limits import EVERY_PRICE
from ...core.rationals import fraction_text
from ...core.tails import Tail
from ...core.words import Data
from ...problems.solver import Approach, QuestionSolver
from ...problems.solving import solve
from ...problems.weights import Proof, Weights
from ...ski.fast.cover import cheap_cover, deficient_cover
from ...ski.fast.days import Rental
from ...ski.instance import Instance
from ...ski.secant import least_lambda_prime
from .problem import EveryPrice

_FIRST_N = 1001
_MARGIN = 1e-10  # relative, and far above the error of the floats


class Guesses(NamedTuple):
    """The least λ′ at the price n, and the least from which a bound for every n follows."""

    n: int
    least: float
    enough: float | None
    width: float


class EveryPriceSolver(QuestionSolver):
    problem: EveryPrice
    methods = ("greedy",)
    is_kept = True

    @property
    def tails(self) -> tuple[Tail, ...]:
        return self.problem.tails

    @property
    def approaches(self) -> list[Approach]:
        raise InputError("a limit has one method; use certify to prove it")

    def prove(self, *, exact: bool) -> Proof:
        if exact:
            raise InputError("a limit is proved in an interval; narrow it with limit's width")
        return Proof(witness=_infeasible_price(self.tails) or self._two_guesses)

    def written_proof(self, weights: Weights) -> Data:
        return (
            self.proof_kind | {"version": 1} | self.problem.as_json() | {"proof": weights.witness}
        )

    @cached_property
    def _two_guesses(self) -> Data:
        found = _narrowest(self.tails, float(self.problem.width))
        if found.width > self.problem.width:
            notice(_why_wide(found))
        too_low = _short_decimal(found.least * (1 - _MARGIN))
        enough = found.enough and _short_decimal(found.enough * (1 + _MARGIN))
        return {"n": found.n, "too_low": too_low, "enough": enough}


def _infeasible_price(tails: tuple[Tail, ...]) -> Data | None:
    """A policy in continuous time gives one for every n. Without it, large n have none either,
    unless the tails lie on the very edge of feasibility."""
    if is_feasible_in_continuous_time(tails):
        return None
    for n in chain(range(2, 100), (10**power for power in range(2, 300))):
        cover = deficient_cover(Rental(n, tails))
        if cover:
            return {"n": n, "chain": [interval.tail + 1 for interval in reversed(cover)]}
    return None


def is_feasible_in_continuous_time(tails: Sequence[Tail]) -> bool:
    return cheap_cover(Fraction(1), tails, lambda gamma, x: gamma * x - 1) is None


def _narrowest(tails: tuple[Tail, ...], width: float) -> Guesses:
    """The interval usually narrows as 1/n. Where it does not, we stop at four times the n that
    any γ >= 2 could need."""
    best = _estimate(_FIRST_N, tails)
    if _is_theorem_a(tails):
        n = max(_FIRST_N, math.ceil(1.005 * (1 + best.least) / width))
        EVERY_PRICE.require(n, len(tails))
        return _estimate(n, tails)
    most = min(8 / width, EVERY_PRICE.days, EVERY_PRICE.tail_rows / len(tails))
    while best.width > width:
        n = _on_the_grid(min(most, 1.1 * best.n * best.width / width), tails)
        found = _estimate(n, tails) if n > best.n else best
        if found.width >= 0.99 * best.width:
            break
        best = found
    return best


def _is_theorem_a(tails: Sequence[Tail]) -> bool:
    return all(tail.gamma >= 2 for tail in tails)


def _estimate(n: int, tails: tuple[Tail, ...]) -> Guesses:
    instance = Instance(n, tails)
    opt = solve(instance).opt
    if opt is None:
        raise SolverError(f"two methods disagree on whether {instance} is feasible; this is a bug")
    least = float(opt) - 1
    if _is_theorem_a(tails):
        return Guesses(n, least, least, float(opt) / n)
    if cheap_cover(n - 1, tails, lambda gamma, x: math.floor(gamma * x) - n + 1):
        return Guesses(n, least, None, math.inf)  # every policy needs day n

    def mass_before_day_n(guess: float) -> float:
        return float(solve(instance, lambda_prime=guess).f[:-1].sum())

    enough = least_lambda_prime(mass_before_day_n)
    return Guesses(n, least, enough, enough - least + 3 * _MARGIN * enough)


def _on_the_grid(most: float, tails: Sequence[Tail]) -> int:
    """An n a little below `most`, such that the γ map n - 1 to whole days for as long as possible.
    At the edge of feasibility, a day that is lost to rounding can leave no policy."""
    base = math.lcm(*(tail.gamma.denominator for tail in tails))
    step = 1
    while base > 1 and 20 * step * base <= most:
        step *= base
    return int((most - 1) // step) * step + 1


def _why_wide(found: Guesses) -> str:
    if found.enough is None:
        return (
            f"no upper bound is proved: with a γ below 2 it needs a policy that never buys on day "
            f"n, and at n = {found.n:,} there is none"
        )
    return (
        f"the interval stays wide, at {found.width:.2g}: with a γ below 2, the upper bound needs a "
        "policy that never buys on day n, and here that costs more"
    )


def _short_decimal(number: float) -> str:
    return fraction_text(Fraction(f"{number:.12g}"))
