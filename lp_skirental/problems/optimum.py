"""The numbers of a solution, which its checks and its wording both read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..core.errors import InputError
from ..core.rationals import Array, Value
from ..core.words import intervals
from .base import Problem
from .play import NEGLIGIBLE
from .question import Question
from .rows import OwnRow
from .weights import Multipliers


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Optimum:
    """The fields of every `Solution`."""

    instance: Problem
    """The problem that was solved."""
    method: str
    status: Literal["optimal", "infeasible", "bounded", "undecided"]
    """Only an answer for inputs of every length can be "bounded". A model is "undecided" if it is
    infeasible only by the rounding of a user's numbers."""
    opt: Value = None  # type: ignore[assignment]
    """The best competitive ratio or, with a prior, the best expected ratio."""
    f: Array = None  # type: ignore[assignment]
    """The probability of each choice."""
    ratio_duals: Array = None  # type: ignore[assignment]
    """One for each scenario. In the min-max program they sum to 1: the adversary."""
    tail_duals: Array = None  # type: ignore[assignment]
    """One for each tail and scenario."""
    other_duals: Mapping[str, Value] = field(default_factory=dict)
    """Those of the constraint `total` (Σ f = 1) and of a user's own constraints."""
    rows: tuple[OwnRow, ...] = ()
    """The user's own constraints. `row_duals` has a dual variable for each."""
    row_duals: tuple[Value, ...] = ()
    unprovable: tuple[str, ...] = ()
    """In words, each change to the model that is no linear constraint over f."""
    changed_lp: Question | str | None = None
    """After such a change: the whole LP, which is then what is proved, or why there is none."""
    ray: Multipliers | None = None
    """From an exact LP that is infeasible: the dual variables that show it."""
    lambda_prime: Value | None = None
    """With `mass`, set only in a MassSolution."""
    mass: Value | None = None
    binding: Array | None = None
    """The constraint that stopped the greedy on each day: 0 for the ratio constraint, c for the
    c-th tail."""
    steps: tuple[tuple[Value, Value], ...] = ()
    """Each λ′ that the greedy's search tried, with its mass."""
    pivots: int | None = None
    """Simplex iterations, from the highspy method."""
    why_undecided: str | None = None
    """The constraints and the rounded numbers on which the verdict hangs."""

    @property
    def question(self) -> Problem:
        """The problem whose program was solved."""
        return self.instance

    @property
    def value(self) -> Value:
        """That program's optimum."""
        return self.opt

    @property
    def exact(self) -> bool:
        return self.f is not None and self.f.dtype == object

    @property
    def used(self) -> Array:
        """Whether each choice has f > 0."""
        return None if self.f is None else self.f > (0 if self.exact else NEGLIGIBLE)

    @property
    def support(self) -> list[tuple[int, int]]:
        """The (first day, last day) of each run of days with f > 0."""
        return [] if self.f is None else intervals(self.used)


def require_decided(why_undecided: str | None, wanted: str) -> None:
    if why_undecided:
        raise InputError(f"no {wanted}, as the status is undecided. {why_undecided}")


def require_optimal(solution: Optimum, wanted: str) -> None:
    require_decided(solution.why_undecided, wanted)
    if solution.status == "infeasible":
        raise InputError(f"no {wanted}: the problem is infeasible ({solution.instance})")


def require_provable(solution: Optimum, wanted: str) -> None:
    if solution.unprovable:
        raise InputError(f"no {wanted}: {'; '.join(solution.unprovable)}")
