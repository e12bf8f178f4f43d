"""The best deterministic algorithm, for any kind of problem.

One has the ratio γ exactly when the tail (γ, 0) can be met. That needs no LP: fine every bad run,
and see whether the best response pays a fine. If it does, those fines are the proof.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError, LimitError
from ...core.rationals import Array, from_gmp, simplest_between, to_fractions, to_gmp
from ...problems.base import Problem
from ...problems.solution import Solution
from ...problems.solver import Solver

_NEAR, _NEAREST = Fraction(1, 10**9), Fraction(1, 10**60)


class Best(NamedTuple):
    held: Problem
    """With the tails at δ = 0 that the answer keeps."""
    solution: Solution
    """Of `held`, with a policy that tosses no coin."""
    too_strict: Problem | None = None
    """With a slightly better γ, which cannot be met."""


def held_to(problem: Problem, *gammas: Fraction) -> Problem:
    return problem.with_tails([Solver.of(problem).tail(gamma, 0) for gamma in gammas])


def _within(problem: Problem, gamma: Fraction) -> tuple[Problem, Array] | None:
    """A policy that tosses no coin, and never has a ratio beyond γ."""
    held = held_to(problem, gamma)
    least, extra = held.best_response(held.charges(np.zeros(held.shape[1]), held.live_rows() * 1.0))
    return None if least > 0.5 else (held, Solver.of(held).pure(extra < 0.5))


def least_worst_ratio(problem: Problem, gammas: list[Fraction]) -> Best:
    """Bisect, and move the good end to the ratio that was really reached. `gammas` must be kept."""
    sense = problem.sense
    bad = Fraction(1)

    def worst(found: tuple[Problem, Array], kind: type) -> Fraction:
        held, f = found
        return sense * from_gmp((sense * held.ratios(to_gmp(f.astype(kind)))).max())

    if gammas:
        strictest = min(gammas) if sense > 0 else max(gammas)
        if not _within(problem, strictest):
            held = held_to(problem, strictest)
            return Best(held, Solution(instance=held, method="", status="infeasible"), held)
    # A first γ that can be kept: for gains 1 or 0, and for costs 1, 2, 8, 128 and so on.
    tries = [bad, Fraction(0)] if sense < 0 else [Fraction(2) ** (2**k - 1) for k in range(9)]
    for good in tries:
        found = _within(problem, good)
        if found:
            break
    else:
        raise LimitError("the deterministic ratio is past the limit of 1e76; use smaller penalties")
    # Floats are quick, and only suggest a γ: each is tried exactly, and must narrow the bracket.
    for kind in (float, object):
        while True:
            ratio = worst(found, kind)
            step = _NEAR * ratio if kind is float else _NEAREST / ratio.denominator
            nearer = ratio - sense * step
            nearer = simplest_between(*sorted((nearer, nearer - sense * step / 2)))
            if not sense * bad < sense * nearer < sense * good:
                break
            better = _within(problem, nearer)
            if not better:
                break
            found, good = better, sense * min(sense * nearer, sense * worst(better, kind) + step)
            third = (good - bad) / 3
            middle = simplest_between(*sorted((bad + third, bad + 2 * third)))
            halved = _within(problem, middle)
            if halved:
                found, good = halved, middle
            else:
                bad = middle
    if sense * (ratio - 1) < 0:
        raise InputError("some choice beats the offline optimum in every scenario; correct that")
    held, f = _within(problem, ratio) or found
    exact = to_fractions(to_gmp(f.astype(object)))
    solution = Solution(instance=held, method="", status="optimal", opt=ratio, f=exact)
    below = None if ratio == 1 else held_to(problem, ratio - sense * _NEAREST / ratio.denominator)
    return Best(held, solution, below)
