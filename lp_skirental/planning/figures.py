"""The figures of a plan."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ..analysis.remedies import Remedy, for_tails
from ..core.rationals import Array, Value
from ..extensions.rent_or_buy.problem import RentOrBuy
from ..extensions.rent_or_buy.solver import RentOrBuySolver
from ..problems.play import NEGLIGIBLE
from ..problems.policy import draw
from ..problems.solution import Solution
from ..proof.certificate import Certificate
from ..proof.certify import certify, checked
from . import scorecards
from .fitting import Fit
from .held_out import HeldOut
from .history import History, Reading
from .scorecards import Scorecard


@dataclass(frozen=True, eq=False, repr=False)
class Figures:
    """Its numbers are floats, and None if it is infeasible. `certificate` proves them."""

    problem: RentOrBuy
    solution: Solution
    seed: int
    history: History | None
    read: Reading | None = None
    """The column, unit, median and longest duration of the history."""
    _fit: Fit | None = None
    _hold_out: Callable[[], HeldOut | None] | None = None

    @property
    def status(self) -> str:
        return self.solution.status

    @property
    def opt(self) -> float | None:
        """The worst expected ratio or, with a history, the mean bill over the mean offline
        optimum."""
        if self.history and self.expected_cost is not None and self._is_shortened:
            return self.expected_cost / scorecards.mean_in_hindsight(self.problem, self.history)
        return None if self.solution.opt is None else float(self.solution.opt)

    @property
    def _is_shortened(self) -> bool:
        return self._fit is not None and self._fit.asked is not self.problem

    @cached_property
    def held_out(self) -> HeldOut | None:
        """How a plan from the earlier half of the history does on the later half. None with under
        20 rows, with weights, or if the rows are sorted by duration."""
        return self._hold_out() if self._hold_out and self.policy is not None else None

    @cached_property
    def policy(self) -> Array | None:
        """As the solution's, but without the specks of probability that rounding leaves."""
        if self.status != "optimal":
            return None
        f = np.where(self.solution.f > NEGLIGIBLE, self.solution.f, 0)
        return np.asarray(f / f.sum())

    @property
    def f(self) -> Array | None:
        """f[t - 1] is the chance of buying at the start of unit t. It runs to the term, if any."""
        if self.policy is None:
            return None
        return self.policy[:-1] if self.problem.term else np.trim_zeros(self.policy[:-1], "b")

    @property
    def never(self) -> float | None:
        return None if self.policy is None else float(self.policy[-1])

    @cached_property
    def draw(self) -> int | Literal["never"] | None:
        """The decision: the unit at whose start to buy, if the need lasts until then."""
        if self.policy is None:
            return None
        [entry] = draw(self.policy, 1, self.seed).tolist()
        return "never" if entry == self.problem.horizon else int(entry) + 1

    @property
    def break_even(self) -> float:
        """The length at which renting throughout and buying at once cost the same."""
        return float(self.problem.buy / (self.problem.rent - self.problem.then))

    @cached_property
    def comparison(self) -> tuple[Scorecard, ...]:
        """This plan first, if there is one."""
        named = scorecards.policies(self.problem, self.policy)
        return tuple(scorecards.measure(*one, self.problem, self.history) for one in named)

    @property
    def worst_ratio(self) -> float | None:
        return None if self.policy is None else self.comparison[0].worst_ratio

    @property
    def expected_cost(self) -> float | None:
        """The mean bill on the history."""
        return None if self.policy is None else self.comparison[0].expected_cost

    @property
    def guard_cost(self) -> float | None:
        """What the tails and the maximum ratio add to that bill."""
        cheapest = self.comparison[-1].expected_cost
        if self.expected_cost is None or cheapest is None:
            return None
        return max(0.0, self.expected_cost - cheapest)

    @cached_property
    def remedies(self) -> tuple[Remedy, ...]:
        return for_tails(self.problem) if self.policy is None else ()

    @property
    def least_delta(self) -> Value | None:
        """For the first tail that cannot be met."""
        return self.remedies[0].least_delta if self.remedies else None

    @property
    def least_gamma(self) -> Fraction | None:
        return self.remedies[0].least_gamma if self.remedies else None

    @property
    def least_max_ratio(self) -> float | None:
        """The least maximum ratio that the tails allow."""
        least = RentOrBuySolver.of(self.problem).least_ratio
        return None if least is None else float(least)

    @cached_property
    def certificate(self) -> Certificate:
        """It holds this very policy, and the whole history."""
        if not self._fit or not (self._fit.weights or self._is_shortened):
            return certify(self.problem)
        return checked(self._fit.asked, self._fit.proof())
