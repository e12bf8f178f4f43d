"""The cases with a formula. None of them calls the solver, so each is a check on it."""

from .paper.closed_forms import (
    Interpolation,
    classical_opt,
    classical_policy,
    delta_star,
    interpolation,
    pure_tail_limit,
    pure_tail_opt,
    pure_tail_policy,
)
from .paper.continuous import ContinuousLimit, continuous_limit

__all__ = [
    "ContinuousLimit",
    "Interpolation",
    "classical_opt",
    "classical_policy",
    "continuous_limit",
    "delta_star",
    "interpolation",
    "pure_tail_limit",
    "pure_tail_opt",
    "pure_tail_policy",
]
