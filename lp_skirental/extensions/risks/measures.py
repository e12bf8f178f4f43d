"""A policy's CVaR, and its room under a curve of tails, in the policy's own arithmetic.

A policy may buy after day n. Past that day every cost only rises with the season, so of those
seasons only the last is measured.
"""

from fractions import Fraction
from itertools import pairwise
from typing import cast

import numpy as np

from ...core.rationals import Array, Value, decimal_text, like, zero_like
from ...problems.play import Measure
from .bounds import curve_lines
from .search import Risks


def measures(risks: Risks, f: Array) -> list[Measure]:
    """The objective, whose cap is unknown, then the curve, and then each bound on CVaR."""
    n = risks.n
    bought = np.concatenate((zero_like(f[:1]), np.cumsum(f)))
    seasons = np.unique(np.append(np.arange(1, n + 1), len(f)))
    paid = np.concatenate(
        (zero_like(f[:1]), np.cumsum(np.arange(n, n + len(f)).astype(f.dtype) * f))
    )

    def cvar(name: str, alpha: Fraction, rho: Fraction) -> Measure:
        [share] = like([1 - alpha], f)
        t = np.minimum(np.searchsorted(bought, bought[seasons] - share), seasons)
        edge = np.where(t > 0, n + t - 1, seasons).astype(f.dtype)
        cost = paid[seasons] - paid[t] + edge * (share - bought[seasons] + bought[t])
        values = cost / (share * np.minimum(seasons, n).astype(f.dtype))
        return Measure(name, f"CVaR at {decimal_text(alpha)}", seasons, values, rho)

    found = [cvar("ratio", risks.alpha, Fraction(0))]
    if risks.curve:
        excess = np.array([_over_curve(risks, bought, x) for x in seasons.tolist()], f.dtype)
        found.append(Measure("curve", "most above the curve", seasons, excess, Fraction(0)))
    return found + [cvar(f"cvar{c}", *row) for c, row in enumerate(risks.cvars, 1)]


def _over_curve(risks: Risks, bought: Array, x: int) -> Value:
    """The most by which P[ratio > γ] passes the curve in season x."""
    n = risks.n
    best = min(x, risks.n)
    most = bought[0] - like([risks.curve[0].delta or 1], bought)[0]  # if no day is on the curve
    ends = [min(x, max(0, gamma * best // 1 - n + 1)) for gamma, _ in risks.curve]
    for line, (first, end) in zip(curve_lines(risks.curve), pairwise([*ends, x]), strict=True):
        if first < end:
            height, slope = like(line, bought)
            cost = np.arange(n + first, n + end)
            caps = bought[first:end] + slope / best * cost.astype(bought.dtype)
            most = max(most, bought[x] - caps.min() - height)
    return cast(Value, most)
