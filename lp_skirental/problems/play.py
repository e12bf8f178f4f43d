"""What happens when a given policy is played."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.rationals import Array
from .axis import Axis

NEGLIGIBLE = 1e-12
"""A float probability at or below this counts as 0."""


class Outcomes(NamedTuple):
    """The ways that one scenario can go. `bad` has a row for each tail."""

    probability: Array
    ratio: Array
    bad: Array
    own_ratio: Array | None = None
    """With draws, what a tail looks at: each run's cost over the best for that very run."""


class Measure(NamedTuple):
    """A kind's own constraints: in each of these scenarios, counted from 1, a value and its cap."""

    name: str
    label: str
    scenarios: Array
    values: Array
    cap: Fraction


@dataclass(frozen=True, eq=False)
class Play:
    """In floats, or exactly for a function. Its scenarios need not be those of the program."""

    scenarios: Axis
    ratio: Array
    tail_probability: Array
    outcomes: Callable[[int], Outcomes]
    _: KW_ONLY
    objective: float | None = None
    """What OPT is the best of, where that is not the expected ratio."""
    others: tuple[Measure, ...] = ()
    cycle: tuple[str, ...] | None = None
    """For inputs of every length: the requests that are worst when repeated."""
    has_outcomes: bool = True

    def chances_beyond(self, gammas: Sequence[Fraction], sense: int) -> Array:
        """For each γ, the worst chance of a ratio beyond it, over all scenarios."""
        edges = sense * np.array(gammas, dtype=float)
        worst = np.zeros(len(gammas))
        for probability, ratio, _, own in map(self.outcomes, range(self.scenarios.size)):
            loss = sense * (ratio if own is None else own)
            order = np.argsort(loss)
            later = np.append(np.cumsum(probability[order][::-1])[::-1], 0)
            worst = np.maximum(worst, later[np.searchsorted(loss[order], edges + 1e-13, "right")])
        return worst

    def risk(self, share: float, sense: int) -> tuple[float, float]:
        """Over all scenarios: the worst quantile, and the worst mean, of the worst `share`."""
        risks = []
        for x in range(self.scenarios.size):
            probability, ratio, *_ = self.outcomes(x)
            loss = sense * ratio
            order = loss.argsort()
            edge = loss[order[probability[order].cumsum().searchsorted(1 - share - NEGLIGIBLE)]]
            risks.append((edge, edge + probability @ np.maximum(loss - edge, 0) / share))
        quantile, mean = sense * np.max(risks, axis=0)
        return float(quantile), float(mean)
