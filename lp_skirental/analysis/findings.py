"""What examining an optimum finds."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..core.rationals import Array
from ..problems.conditions import TOLERANCE
from ..problems.play import Measure
from ..problems.presentation import Section
from ..problems.solution import Solution
from ..ski.bursts import Burst, Bursts
from .slopes import Sides, sides


@dataclass(frozen=True)
class Run:
    """Days first..last have the same tight constraints, and all have f > 0 or all have f = 0.

    In a game it is a run of scenarios, and `mass` is None.
    """

    first: int
    last: int
    tight: tuple[str, ...]
    mass: float | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Findings:
    """The arrays have one entry for each season length; those of the tails, one row each."""

    solution: Solution
    ratio: Array
    ratio_slack: Array
    ratio_tight: Array
    tail_probability: Array
    tail_slack: Array
    tail_tight: Array
    """A constraint without bad days is never tight, although with δ = 0 it reads 0 = 0."""
    runs: tuple[Run, ...]
    feasible: bool
    characterization_holds: bool
    """Whether on every day the ratio constraint or some tail constraint is tight."""
    complementary_slackness: bool | None
    """None for a solution that has no dual variables."""
    unique: bool | None
    """True if the dual variables pin the optimum down, and None if they leave that open."""
    never_binding: tuple[int, ...]
    """The tails, counted from 1, with no tight constraint."""
    notes: tuple[str, ...]
    """Where the paper's assumptions do not hold."""
    sections: dict[str, Section] = field(default_factory=dict)
    """What this kind of problem has to add."""
    tolerance: float = TOLERANCE
    others: tuple[Measure, ...] = ()
    """The constraints beside the ratio constraints and the tails, such as those on CVaR."""

    @property
    def support(self) -> list[tuple[int, int]]:
        return self.solution.support

    @property
    def adversary(self) -> Array:
        """The adversary's optimal distribution over season lengths."""
        return self.solution.ratio_duals

    @property
    def theorem1(self) -> Section | None:
        """Present for ski rental with a single tail."""
        return self.sections.get("theorem1")

    @property
    def bursts(self) -> tuple[Burst, ...]:
        """For ski rental, the bursts of buying that Theorem B's formula gives."""
        shape = self.sections.get("shape")
        return shape.bursts if isinstance(shape, Bursts) else ()

    @property
    def formula_through(self) -> int | None:
        """The last day that the formula covers."""
        shape = self.sections.get("shape")
        return shape.formula_through if isinstance(shape, Bursts) else None

    @cached_property
    def sides(self) -> tuple[Sides, ...]:
        """For each tail, the slope of OPT on either side of its δ. This takes more solves."""
        solution = self.solution
        out_of_reach = solution.rows and not solution.instance.allows("exact by default")
        return (
            ()
            if solution.tail_duals is None or solution.unprovable or out_of_reach
            else sides(solution)
        )

    @property
    def stopping_rows(self) -> Array:
        """For each scenario, 0 if the ratio constraint binds, c if tail c does, and -1 if none
        does."""
        if self.solution.binding is not None:
            return self.solution.binding
        tight = np.vstack([self.ratio_tight, self.tail_tight])
        return np.where(tight.any(axis=0), tight.argmax(axis=0), -1)
