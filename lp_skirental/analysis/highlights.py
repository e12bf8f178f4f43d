"""Which choices and scenarios to name, when there is no room for all."""

import numpy as np

from ..core.rationals import Array
from .findings import Findings


def telling_scenarios(report: Findings, most: int) -> list[int]:
    """Those that the adversary plays come first, then those that it fines, then the tight ones."""
    problem = report.solution.instance
    size = len(report.ratio)
    duals = report.solution.tail_duals
    fines = np.zeros(size) if duals is None else duals.astype(float).sum(axis=0)
    worst = problem.sense * report.ratio.astype(float)
    keys = [worst.round(9), report.tail_tight.any(axis=0), fines.round(9), odds(report).round(9)]
    return _first(np.lexsort([-np.arange(size), *keys]), most)


def telling_choices(report: Findings, most: int) -> list[int]:
    """The likeliest."""
    f = report.solution.f.astype(float)
    return _first(np.lexsort([-np.arange(len(f)), f]), most)


def odds(report: Findings) -> Array:
    """How the scenario is drawn: by the prior if there is one, and else by the adversary."""
    prior = report.solution.instance.prior
    given = report.adversary if prior is None else prior
    return np.zeros(len(report.ratio)) if given is None else np.array(given, dtype=float)


def _first(rising: Array, most: int) -> list[int]:
    return sorted(rising[::-1][:most].tolist())
