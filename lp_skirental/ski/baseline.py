"""The classical policy, and the paper's baseline: its mixture with buying on day n."""

import math
from fractions import Fraction

import numpy as np

from ..core.rationals import Array
from .fast.days import last_safe_days


def classical(n: int) -> Array:
    """f_t ∝ (1 + 1/(n-1))^t."""
    weights = np.exp(np.arange(n) * math.log1p(1 / max(n - 1, 1)))
    policy: Array = weights / weights.sum()
    return policy


def classical_risk(n: int, gamma: Fraction) -> float:
    """δ*: the classical policy's worst P[ratio > γ]."""
    bought = np.concatenate(([0], np.cumsum(classical(n))))
    return float((bought[1:] - bought[last_safe_days(n, gamma)]).max())


def interpolation_curve(n: int, gamma: Fraction) -> Array:
    """The corners (δ, ratio). The first day's ratio is the classical policy's on every day."""
    free = 1 + (n - 1) * classical(n)[0]
    return np.array([(0, 2 - 1 / n), (classical_risk(n, gamma), free), (1, free)])
