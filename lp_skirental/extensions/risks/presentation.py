"""CVaR and curves of tails, in reports and pictures."""

from collections.abc import Sequence

from ...core.tails import Tail
from ...problems.optimum import Optimum
from ...problems.presentation import Section
from ...ski.presentation import SkiPresentation


class RiskPresentation(SkiPresentation):
    goal = "worst CVaR, the goal"

    def row_names(self) -> list[str]:
        *names, none = super().row_names()
        names += ["curve"] if self.problem.tail_curve else []
        return [*names, *(f"cvar{c}" for c in range(1, len(self.problem.cvar) + 1)), none]

    def tail_curve(self) -> Sequence[Tail]:
        return self.problem.tail_curve

    def notes(self) -> list[str]:
        return ["CVaR and curves of tails are outside the paper, and have no dual variables here."]

    def sections(self, solution: Optimum) -> dict[str, Section]:
        return {}
