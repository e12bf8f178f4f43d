"""The LP of a prior, on only the days that matter.

HiGHS needs time quadratic in the days, and past break-even few of them see a purchase. If we buy
only on some days, their rows imply all the others: in between, the ratio's slack is concave, and
bad purchases only get fewer. So we solve on a set of days, price all of them by prefix sums, and
add those that are too cheap, until none is.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.rationals import Array, to_gmp, total, zero_like
from ...lp.program import Answer, Program
from ...problems.conditions import Conditions
from ...problems.programs import forecast
from ...problems.solution import Solution
from ...problems.solver import Solver
from .formulations import compact
from .under_prior import UnderPrior

_CHEAPER = 1e-11  # what a day that is left out may save, and so the most that the proof can lose
_GRID, _FEW_ENDS, _QUICK = 300, 1000, 20_000


class Sifted(NamedTuple):
    solution: Solution
    days: Array
    """Those that the last LP had."""


def sift(
    problem: UnderPrior,
    cap: Fraction | None,
    enough: Array,
    solve: Callable[[Program], Answer | None],
) -> Sifted | None:
    """In the rationals that `solve` gives. Some policy on the days `enough` must be feasible."""
    size, prior = problem.horizon, problem.float_prior
    ends = np.flatnonzero(prior) + 1
    if len(ends) > _FEW_ENDS:  # pricing will find those that matter
        ends = np.argsort(problem.charges(prior, np.zeros((len(problem.tails), size))))[:_GRID]
    floors = [problem.tariff.never_is_bad_from(tail.gamma, size) or 1 for tail in problem.tails]
    start = enough, ends, ends + 1, floors, np.linspace(1, size, _GRID).round()
    days = np.unique(np.concatenate(start).astype(int).clip(1, size))
    while True:
        limits.PLAN_LP.require(len(days), len(problem.tails))
        solution = _solve_on(problem, cap, days, solve)
        if solution is None:
            return None
        y = solution.ratio_duals.astype(float)
        z = solution.tail_duals.astype(float)
        saving = float(Conditions.of(solution).least_charge) - problem.charges(prior + y, z)[:-1]
        saving[days - 1] = 0
        cheap = np.flatnonzero(saving > _CHEAPER)
        if not len(cheap):
            return Sifted(Solver.of(problem).finish(solution), days)
        days = _widened(days, cheap[np.argsort(-saving[cheap])] + 1)


def _widened(days: Array, cheap: Array) -> Array:
    """Multipliers that are not unique dodge each new day, so we close the whole span if we can."""
    closed = np.union1d(days, np.arange(cheap.min(), cheap.max() + 1))
    if len(closed) <= min(3 * len(days), _QUICK):
        return closed
    most = max(_GRID, len(days) // 2)
    return np.union1d(days, np.append(cheap[:most], np.sort(cheap)[:: len(cheap) // most + 1]))


def _solve_on(
    problem: UnderPrior,
    cap: Fraction | None,
    days: Array,
    solve: Callable[[Program], Answer | None],
) -> Solution | None:
    parts = compact(problem.lengths, days)
    program = forecast(parts, 1, [Fraction(0)] * len(days), cap)
    program = replace(program, objective={"f": problem.bills(days)})
    answer = solve(program)
    if answer is None or answer.x is None or answer.duals is None:
        return None
    zero = zero_like(answer.x[0])
    spans = program.row_spans
    f = np.full(problem.shape[0], zero)
    f[np.append(days - 1, -1)] = answer.x[: len(days) + 1]
    names = ["ratio", *(f"tail{c}" for c in range(1, len(problem.tails) + 1))]
    duals = np.full((len(names), problem.horizon), zero)
    for block in (block for block in program.rows if block.name in names):
        duals[names.index(block.name), days[block.numbers] - 1] = answer.duals[spans[block.name]]
    # The ratio rows hold the cost of renting as a constant, which belongs in every charge.
    renting = duals[0, days - 1] @ to_gmp(np.asarray(parts.offset))
    return Solution(
        instance=problem,
        method="highs compact",
        status="optimal",
        opt=total(np.array([answer.value])),
        f=f,
        ratio_duals=duals[0],
        tail_duals=duals[1:],
        other_duals={"total": total(answer.duals[spans["total"]] - renting)},
    )
