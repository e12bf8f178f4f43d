"""LPs for CVaR and a curve of tails, straight from the definitions.

CVaR at α is the least, over thresholds θ, of  θ + E[max(ratio - θ, 0)] / (1 - α).  So it is no LP,
but becomes one once each season's θ is fixed. The best θ is the ratio of some day, or 1.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from ...core.rationals import Array
from ...lp.program import Columns, Entries, Program, Rows, dense, joined, picks
from ...ski.ratios import costs
from .bounds import curve_lines
from .search import Risks

_OBJECTIVE = "ratio"


def bounds_of(risks: Risks) -> dict[str, tuple[Fraction, Fraction | None]]:
    """By name, the share 1 - α and the ρ of each row on CVaR. The objective's ρ is λ."""
    named = {f"cvar{c}": (1 - alpha, rho) for c, (alpha, rho) in enumerate(risks.cvars, 1)}
    return {_OBJECTIVE: (1 - risks.alpha, None), **named}


def thresholds_of(risks: Risks, totals: Array) -> dict[str, Array]:
    """For each row and season, the day on which the worst share of a policy begins, or 0."""
    bought = np.append(0, totals.astype(float).clip(0, 1))
    x = np.arange(1, risks.n + 1)
    return {
        name: np.minimum(np.searchsorted(bought, bought[1:] - float(share) - 1e-13), x)
        for name, (share, _) in bounds_of(risks).items()
    }


def program(risks: Risks, thresholds: Mapping[str, Array]) -> Program:
    rows = [
        _cvar_rows(risks, name, np.arange(1, risks.n + 1), days)
        for name, days in thresholds.items()
    ]
    return _around(risks, rows)


def best_thresholds(risks: Risks) -> dict[str, Array] | None:
    """By a mixed integer program that picks one threshold for each row and season."""
    import highspy

    from ...lp import highs

    n, rows, picked = risks.n, [], []
    x, t = np.array([(x, t) for x in range(1, n + 1) for t in range(x + 1)]).T
    for name in bounds_of(risks):
        block = _cvar_rows(risks, name, x, t)
        pick = f"pick_{name}"
        most = math.ceil(2 * n / bounds_of(risks)[name][0])
        relief = picks(np.arange(len(x)), np.asarray(block.unit) * most)
        terms = {**block.terms, pick: relief}  # a row that is not picked always holds
        rows.append(replace(block, terms=terms, rhs=np.asarray(block.rhs) + most))
        one_each = {pick: Entries(x - 1, np.arange(len(x)), np.ones(len(x), dtype=int))}
        rows.append(Rows(f"one_{name}", np.arange(n), one_each, "==", 1))
        picked.append(Columns(pick, len(x)))
    whole = _around(risks, rows, *picked)
    solver = highs.load(highs.Floats.of(whole))
    spans = whole.column_spans
    solver.setOptionValue("mip_feasibility_tolerance", 1e-10)
    solver.setOptionValue("mip_abs_gap", 0.0)
    for j in (j for block in picked for j in spans[block.name]):
        solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    highs.run(solver)
    if highs.is_infeasible(solver):
        return None
    values = highs.get_solution(solver)[0]
    return {name: t[values[spans[f"pick_{name}"]] > 0.5] for name in bounds_of(risks)}


def _cvar_rows(risks: Risks, name: str, x: Array, t: Array) -> Rows:
    """Row i is that of season x[i], with the threshold at the cost of day t[i]."""
    share, rho = bounds_of(risks)[name]
    cost = costs(risks.n).cost.T[x - 1].astype(object)
    edge = np.where(t > 0, risks.n + t - 1, x).astype(object)
    numerator, denominator = share.as_integer_ratio()
    terms = {"f": dense(np.maximum(cost - edge[:, None], 0) * denominator)}
    unit = numerator * x.astype(object)
    if rho is None:
        terms["lambda"] = picks(np.zeros_like(x), -unit)
    rhs = np.array([(rho or 0) - Fraction(a, b) for a, b in zip(edge, x.tolist(), strict=True)])
    return Rows(name, np.arange(len(x)), terms, "<=", rhs, unit)


def _around(risks: Risks, rows: list[Rows], *more: Columns) -> Program:
    n = risks.n
    days = np.arange(risks.n)
    parts = costs(risks.n).parts(risks.tails)
    columns = [Columns("f", n), Columns("lambda", None, free=True), *more]
    if risks.curve:
        sums = {"S": joined(picks(days), picks(days - 1, -1)), "f": picks(days, -1)}
        rows += [Rows("define_S", days, sums, "==", 0, defines=True), _curve_rows(risks)]
        columns.append(Columns("S", n, free=True))
    return Program(
        tuple(columns), parts.around(*rows, parts.total_row), {"lambda": np.ones(1, int)}
    )


def _curve_rows(risks: Risks) -> Rows:
    """Just below the ratio of day t in season x, the bad days are t..x."""
    gammas = [point.gamma for point in risks.curve]
    lines = curve_lines(risks.curve)
    found = []
    for t, x in combinations_with_replacement(range(1, risks.n + 1), 2):
        ratio = Fraction(risks.n + t - 1, x)
        piece = bisect_left(gammas, ratio)
        if piece:
            found.append((x, t, lines[piece - 1][0] + lines[piece - 1][1] * ratio))
    seasons, firsts = (np.array([row[i] for row in found], dtype=int) for i in (0, 1))
    terms = {"S": joined(picks(seasons - 1), picks(firsts - 2, -1))}
    return Rows("curve", np.arange(len(found)), terms, "<=", np.array([row[2] for row in found]))
