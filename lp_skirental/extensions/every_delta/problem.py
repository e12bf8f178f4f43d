"""A problem with one or two more tails, whose δ are left open."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...core.document import Document
from ...core.errors import InputError, LimitError
from ...core.rationals import Number, decimal_text, fraction_text
from ...core.words import Data
from ...problems.base import Competitive, Problem
from ...problems.question import LP_TASKS
from ...problems.solver import Solver

_ONLY_PROVED = "a frontier can be proved and checked; for anything else, fix each δ in a tail"


@dataclass(frozen=True, init=False, repr=False)
class EveryDelta(Competitive):
    """Its `tails` are the problem's own, which stay fixed."""

    _cannot = dict.fromkeys((*LP_TASKS, "analysis", "ratios"), _ONLY_PROVED)

    problem: Problem
    gammas: tuple[Fraction, ...]

    def __init__(self, problem: Problem, gammas: Iterable[Number]) -> None:
        held = tuple(Solver.of(problem).tail(gamma, 0).gamma for gamma in gammas)
        if not held:
            raise InputError("a frontier needs a γ, or two")
        if len(held) > 2:
            raise LimitError(
                f"a frontier takes one γ or two, and not {len(held)}; fix the others as tails, "
                "or use sweep --exact on a grid"
            )
        vars(self).update(problem=problem, gammas=held, tails=problem.tails)
        problem.require("multipliers")
        self.at([Fraction(1)] * len(held)).require("map" if len(held) > 1 else "exact frontier")

    def at(self, deltas: Sequence[Fraction]) -> Problem:
        return self.problem.with_tails([*self.tails, *zip(self.gammas, deltas, strict=True)])

    @property
    def sense(self) -> int:
        return self.problem.sense

    @property
    def size(self) -> int:
        return self.problem.size

    def __str__(self) -> str:
        return f"{self.problem}, and every δ for γ = {' and '.join(map(decimal_text, self.gammas))}"

    def describe(self) -> Document:
        return Document([str(self)])

    def statement(self) -> Data:
        return self.problem.statement() | {"gammas": list(map(fraction_text, self.gammas))}

    def as_json(self) -> Data:
        return self.problem.as_json() | {"gammas": list(map(fraction_text, self.gammas))}
