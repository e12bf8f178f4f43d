"""A problem, for deterministic algorithms."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from ...core import limits
from ...core.document import Document
from ...core.errors import InputError
from ...core.rationals import Array
from ...core.tails import TailLike
from ...core.words import Data
from ...problems.axis import Axis
from ...problems.base import Problem, Variant
from ...problems.lp_solutions import exact_solution
from ...problems.question import LP_TASKS, Task
from .search import Best, held_to, least_worst_ratio

_LIMITS: dict[Task, limits.Limit] = dict.fromkeys(
    ("exact", "exact by default"), limits.DETERMINISTIC
)


@dataclass(frozen=True, init=False, repr=False)
class Deterministic(Variant):
    """A problem, for deterministic algorithms. Its choices are those of the problem that it is held
    to."""

    _cannot = dict.fromkeys(
        (*LP_TASKS, "analysis"),
        "the deterministic optimum has no LP; use solve, verify or sweep, or allow randomised "
        "algorithms",
    )

    problem: Problem

    def __init__(self, problem: Problem) -> None:
        problem.require("multipliers")
        limits.DETERMINISTIC.require(problem.size)
        shared = {name: getattr(problem, name) for name in ("tails", "prior", "max_ratio")}
        vars(self).update(shared, problem=problem)

    @property
    def _original(self) -> Problem:
        return self.problem

    @property
    def limits(self) -> Mapping[Task, limits.Limit]:  # type: ignore[override]
        return {**self.problem.limits, **_LIMITS}

    def __str__(self) -> str:
        return f"{self.problem}, deterministic"

    def describe(self) -> Document:
        return Document([*self.problem.describe().blocks, "The algorithm must be deterministic."])

    @cached_property
    def best(self) -> Best:
        gammas = [gamma for gamma, delta in self.tails if delta < 1]
        is_drawn = bool(self.problem.statement().get("draws"))
        if is_drawn and any(0 < delta < 1 for _, delta in self.tails):
            raise InputError("with draws, a deterministic algorithm can take only tails with δ = 0")
        if self.prior is None and not is_drawn:
            return least_worst_ratio(self.problem, gammas)
        # The goal is a mean, so the best mixture is no better than each of its parts.
        held = held_to(self.problem, *gammas, *filter(None, [self.max_ratio]))
        return Best(held, exact_solution(held, held.formulations[-1]))

    @property
    def sense(self) -> int:
        return self.problem.sense

    @property
    def shape(self) -> tuple[int, int]:
        return self.best.held.shape

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.best.held.axes

    @property
    def offline(self) -> Sequence[Fraction | int]:
        return self.best.held.offline

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return type(self)(self.problem.with_tails(tails))

    def with_prior(self, *given: Any, **options: Any) -> Self:
        return type(self)(self.problem.with_prior(*given, **options))

    def ratios(self, f: Array) -> Array:
        return self.best.held.ratios(f)

    def statement(self) -> Data:
        return self.problem.statement() | {"deterministic": True}

    def as_json(self) -> Data:
        return self.problem.as_json() | {"deterministic": True}
