"""Playing a policy at random, as a check on its computed figures."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.document import Table
from ..core.errors import require_type
from ..core.rationals import quote
from ..core.words import number, yes
from ..problems.axis import Axis
from ..problems.conditions import TOLERANCE
from ..problems.policy import draw
from ..problems.presentation import Presentation
from .evaluation import Evaluation

_STANDARD_ERRORS = 5


class Estimate(NamedTuple):
    """One computed figure, in the scenario where it is worst, beside its simulated value."""

    name: str
    day: int
    computed: float
    simulated: float
    standard_error: float

    @property
    def agrees(self) -> bool:
        allowed = _STANDARD_ERRORS * self.standard_error + TOLERANCE
        return abs(self.simulated - self.computed) <= allowed


def simulate(
    evaluation: Evaluation, *, runs: int = 100_000, seed: int | None = None
) -> tuple[Estimate, ...]:
    """Play a policy at random, as a check on its computed figures.

    Args:
        evaluation: What `evaluate` returned.
        runs: How many times to play.
        seed: The same seed gives the same runs.

    Returns:
        An estimate of the worst expected ratio, and one for each tail. Each `agrees` if it is
        within five standard errors.

    Raises:
        LimitError: There are more than 10,000,000 runs.

    >>> import lp_skirental as ski
    >>> measured = ski.evaluate({2: 0.5, 4: 0.5}, ski.Instance(4))
    >>> [estimate.agrees for estimate in ski.simulate(measured, seed=1)]
    [True]
    """
    require_type(evaluation, Evaluation, "what evaluate(policy, problem) returns")

    def estimate(name: str, x: int, computed: float, row: int) -> Estimate:
        probability, ratio, bad, _ = evaluation.play.outcomes(x)
        values = np.vstack([ratio, *bad])[row]
        seen = values[draw(probability, runs, seed)]
        error = math.sqrt(probability @ (values - probability @ values) ** 2 / len(seen))
        return Estimate(name, x + 1, computed, float(seen.mean()), error)

    problem = evaluation.instance
    estimates = [
        estimate("expected ratio", evaluation.worst_day - 1, float(evaluation.worst_ratio), 0)
    ]
    for c, row in enumerate(evaluation.tail_probability):
        name = f"P[ratio {Presentation.of(problem).beyond} {quote(problem.tails[c].gamma)}]"
        estimates.append(estimate(name, int(row.argmax()), min(1.0, float(row.max())), c + 1))
    return tuple(estimates)


def simulation_table(estimates: Sequence[Estimate], axis: Axis) -> Table:
    rows = [(e.name, axis.name(e.day - 1), *map(number, e[2:]), yes(e.agrees)) for e in estimates]
    return Table(
        ("simulation", axis.noun, "computed", "simulated", "standard error", "agrees"), rows
    )
