"""Consistency against robustness, for a game with a prior."""

from typing import NamedTuple

from ..core.convex import Tangent, trace
from ..core.errors import InputError
from ..core.rationals import Value
from ..problems.base import Problem
from ..problems.solving import optimum_of, solve
from ..problems.subjects import as_problem
from .curves import warm

_ROOM = 1e-9  # HiGHS may call a cap of exactly OPT infeasible
_TOLERANCE = 1e-4


class Tradeoff(NamedTuple):
    robustness: float
    """The cap on the expected ratio in every scenario."""
    consistency: float
    """The least expected ratio under the prior, given that cap."""


def tradeoff(game: Problem, *, up_to: Value | None = None) -> tuple[Tradeoff, ...]:
    """Trace consistency against robustness, to within 1e-4.

    Args:
        game: A problem with a prior. Its own `max_ratio` is not used.
        up_to: The highest cap on the worst expected ratio. The default is twice the least possible
            cap.

    Returns:
        The corners (robustness, consistency). There are none if the tails are infeasible.

    Raises:
        InputError: The problem has no prior.

    >>> import lp_skirental as ski
    >>> round(ski.tradeoff(ski.games.forecast(20, {60: 1}))[0].robustness, 3)
    1.559
    """
    game = as_problem(game, "trade-off")
    if game.prior is None:
        raise InputError("the trade-off needs a game with a prior")
    if game.sense < 0:
        raise InputError("the trade-off is traced for costs, and not for gains; sweep max_ratio")
    safest = solve(game.with_prior(None))
    if safest.status == "infeasible":
        return ()

    along = warm(game.with_prior(game.prior, max_ratio=1), "ratio")

    def tangent(cap: Value) -> Tangent:
        found = along(float(cap) - 1) if along else None
        if found:
            return Tangent(cap, *found)
        solution = optimum_of(game.with_prior(game.prior, max_ratio=cap), "trade-off")
        return Tangent(cap, solution.opt, -solution.ratio_duals.sum())

    low = max(1.0, safest.opt + _ROOM)
    corners = trace(tangent, low, 2 * low if up_to is None else up_to, _TOLERANCE)
    return tuple(Tradeoff(float(corner.x), float(corner.y)) for corner in corners)
