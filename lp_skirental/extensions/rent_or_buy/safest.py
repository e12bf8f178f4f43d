"""Among the policies of least mean bill, the one of least worst ratio.

A history says nothing of lengths past its longest, so the bill fixes only the days up to there.
Usually it fixes them wholly, and the greedy then chooses the rest. Otherwise an LP does.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...core import limits
from ...core.errors import notice
from ...core.rationals import Array, common_integers, from_gmp, to_gmp, zero_like
from ...lp.program import Rows, dense
from ...problems.conditions import Conditions
from ...problems.programs import min_max
from ...problems.solution import Solution
from ...problems.weights import Weights
from .formulations import compact
from .greedy import TwoSlopeGreedy
from .solver import RentOrBuySolver, for_ever
from .under_prior import UnderPrior

_TIED, _CLOSE = 1e-12, Fraction(1, 2**36)


def safest(problem: UnderPrior, best: Solution) -> tuple[Solution, Weights | None]:
    """The solution with that policy and, if the policy changed, its proof."""
    if best.status != "optimal" or problem.is_plain or not problem.history:
        return best, None
    conditions = Conditions.of(best)
    priced = conditions.priced()
    if priced[0].any():  # then every optimum reaches the maximum ratio
        return best, None
    is_tied = conditions.reduced_costs() <= _TIED
    is_fixed = _bill_fixes_the_first_days(problem, is_tied, priced[1:])
    if is_fixed and not best.used[problem.longest_seen :].any():
        return best, None
    proof = RentOrBuySolver.of(problem).prove(exact=problem.allows("exact by default"))
    f = None if is_fixed else _by_lp(problem, proof, is_tied)
    f = _by_greedy(problem, proof) if f is None else f
    if f is None:
        return best, None
    shares = np.zeros(problem.shape[0])
    shares[[*range(len(f) - 1), -1]] = f / f.sum()
    return replace(best, f=shares), replace(proof, f=f.tolist())


def _bill_fixes_the_first_days(problem: UnderPrior, is_tied: Array, priced: Array) -> bool:
    """An optimum buys only on tied days, and keeps each priced tail row tight. Such a row fixes
    the difference of two values of S. So ask which values are linked to S_0."""
    from scipy.sparse import coo_array, csgraph

    place = np.append(0, np.cumsum(is_tied))
    lengths = problem.lengths
    rows = zip(lengths.safe, lengths.ends, priced, strict=True)
    pairs = [(place[safe[chosen]], place[end[chosen]]) for safe, end, chosen in rows]
    first, second = np.concatenate([[[0], [place[-1]]], *pairs], axis=1)
    links = coo_array((np.ones(len(first)), (first, second)), shape=(place[-1] + 1,) * 2)
    group = csgraph.connected_components(links, directed=False)[1]
    return bool((group[: place[problem.longest_seen] + 1] == group[0]).all())


def _by_greedy(problem: UnderPrior, proof: Weights) -> Array | None:
    """None if rounding would take it past the maximum ratio."""
    f = np.array(proof.f, dtype=object)
    seen = problem.longest_seen
    f //= np.gcd.reduce(f)
    given = np.cumsum(f[:seen]), f.sum()
    floats = problem.ratios((f / f.sum()).astype(float))[:seen].max()
    start = Fraction(floats) * (1 + _CLOSE)
    terms = (problem.tariff, problem.term, problem.tails)
    near = TwoSlopeGreedy(*terms, given=given)
    ratio = near.least_ratio(start)[0]
    if ratio is not None:
        start = max(start, Fraction(ratio) / near.unit * (1 - _CLOSE))
    greedy = TwoSlopeGreedy(*terms, "fixed", given=given)
    ratio = greedy.least_ratio(start)[0]
    cap = problem.max_ratio
    if ratio is None or (cap and Fraction(ratio, greedy.unit) * (1 + _CLOSE) > cap):
        return None
    return greedy.policy()


def _by_lp(problem: UnderPrior, proof: Weights, is_tied: Array) -> Array | None:
    """Minimise the worst ratio on the tied days, with the bill held where it is."""
    from ...lp.exact import solve_exactly

    days = np.union1d(np.flatnonzero(is_tied[:-1]) + 1, [problem.horizon])
    if not limits.TIES.allows(len(days), len(problem.tails)):
        notice(f"{limits.TIES.excess(len(days), len(problem.tails))}, so a safer plan may tie")
        return None
    known = to_gmp(np.array(proof.f, dtype=object))
    bills = problem.bills(np.arange(1, problem.horizon + 1))
    chosen = np.append(days - 1, -1)
    *numerators, unit = common_integers([*bills[chosen], 1])
    bill = from_gmp(bills @ known / known.sum())
    held = Rows("bill", None, {"f": dense(np.array([numerators], dtype=object))}, "<=", bill, unit)
    program = min_max(compact(problem.lengths, days), 1)
    answer = solve_exactly(replace(program, rows=(*program.rows, held)))
    if answer.x is None:
        return None
    f = zero_like(known)
    f[chosen] = answer.x[: len(chosen)]
    if problem.term is None:
        f = for_ever(f, problem, problem.ratios(f).max())
    return np.array(common_integers(f), dtype=object)
