"""Certificates from an LP solver's floats.

Any weights w, z >= 0 prove some lower bound, so the duals are simply rounded. The policy is
harder: rounded, it may miss a tight row by 1e-16, and the checker allows nothing.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..errors import ProofError
from ..model.game import Game, Problem
from ..model.instance import Instance
from ..model.solution import Solution
from ..rationals import Array, common_integers, to_fraction, to_fractions, to_gmp
from .certificate import Certificate
from .from_greedy import from_greedy

_UNIT = 2**64
_SIMPLE_DENOMINATOR = 10**6
_SMALL = 200  # with more choices or scenarios, a vertex is seldom made of simple fractions


def from_floats(solution: Solution) -> Certificate:
    problem = solution.instance
    if solution.status == "infeasible":
        proof = _safest(problem, pure_rows_stay=False)
        return _weigh(proof, None, u=0, simple=False)
    if max(problem.shape) <= _SMALL:
        with suppress(ProofError):
            guess = _weigh(solution, _round_policy(solution, simple=True), u=1, simple=True)
            if guess.status == "optimal":
                return guess
    if solution.lambda_prime is not None:  # the checker scales f until it fits
        return _weigh(solution, _round_policy(solution, simple=False), u=1, simple=False)
    f = next((f for f in _candidates(solution) if (_excess(problem, f) <= 0).all()), None)
    certificate = _weigh(solution, f, u=1, simple=False)
    if f is None and isinstance(problem, Instance):  # its format has no "lower bound only"
        return replace(certificate, f=from_greedy(problem, None, exact=False).f)
    return certificate


def _weigh(solution: Solution, f: Array | None, *, u: int, simple: bool) -> Certificate:
    problem, width = solution.instance, solution.instance.shape[1]
    offline: Any = problem.offline if isinstance(problem, Game) else range(1, width + 1)
    y, z = _round(solution.ratio_duals, simple), _round(solution.tail_duals.ravel(), simple)
    exact = [*(dual / best for dual, best in zip(y, offline, strict=True)), *z, Fraction(u)]
    scale = _UNIT * math.ceil(max(offline))
    *duals, u = common_integers(exact) if simple else [int(value * scale) for value in exact]
    level = solution.lambda_prime
    return Certificate(
        instance=problem,
        f=None if f is None else common_integers(to_fractions(f)),
        w=duals[:width],
        z=[duals[start : start + width] for start in range(width, len(duals), width)],
        u=u if problem.prior is not None else 0,
        lambda_prime=None if level is None else to_fraction(level, "λ′"),
    )


def _round(values: Array, simple: bool) -> list[Fraction]:
    """To the nearest simple fraction, or down to a multiple of 2^-64. Never below 0."""
    clipped = np.maximum(values, 0).tolist()
    if simple:
        return [Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR) for value in clipped]
    return [Fraction(int(value * _UNIT), _UNIT) for value in clipped]


def _round_policy(solution: Solution, *, simple: bool) -> Array:
    """An exact distribution, with nothing on a choice that a tail with δ = 0 forbids."""
    problem = solution.instance
    pure = (solution._deltas() == 0) * np.ones_like(solution.tail_duals)
    allowed = problem._prices(np.zeros(problem.shape[1]), pure) < 0.5
    f = to_gmp(np.array(_round(solution.f * allowed, simple), dtype=object))
    normalised: Array = f / (f.sum() or 1)
    return normalised


def _candidates(solution: Solution) -> Iterator[Array]:
    """The rounded policy; then with a little of a policy that has room mixed in; then, for when
    no policy has room, in simple fractions."""
    problem, f = solution.instance, _round_policy(solution, simple=False)
    yield f
    safest = _safest(problem, pure_rows_stay=True)
    if safest.status == "optimal":
        roomy = _round_policy(safest, simple=False)
        over, under = _excess(problem, f), _excess(problem, roomy)
        broken = over > 0
        if (under[broken] < 0).all():
            share = (over[broken] / (over - under)[broken]).max()
            yield (1 - share) * f + share * roomy
    if problem.shape[0] <= 10 * _SMALL:
        yield _round_policy(solution, simple=True)


def _excess(problem: Problem, f: Array) -> Array:
    """By how much f exceeds each row that it has to meet exactly."""
    tails = zip(problem.tail_probabilities(f), problem.tails, strict=True)
    rows = [probabilities - tail.delta for probabilities, tail in tails]
    if problem.max_ratio is not None:
        rows.append(problem.ratios(f) - problem.max_ratio)
    return np.array(rows, dtype=object).ravel()


def _safest(problem: Problem, *, pure_rows_stay: bool) -> Solution:
    from ..lp.formulations import safest
    from ..lp.via_highs import HighsModel

    formulation = "dense" if isinstance(problem, Game) else "compact"
    return HighsModel(safest(problem, formulation, pure_rows_stay=pure_rows_stay)).solve()
