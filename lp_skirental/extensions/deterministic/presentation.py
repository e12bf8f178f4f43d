"""The deterministic optimum reads as its problem does."""

from ...problems.optimum import Optimum
from ...problems.presentation import Box, Presentation
from .problem import Deterministic


class DeterministicPresentation(Presentation):
    problem: Deterministic

    def facts(self) -> list[tuple[str, str]]:
        return [*super().facts(), *Presentation.of(self.problem.problem).facts()[1:]]

    def tree(self, solution: Optimum) -> dict[tuple[str, ...], Box]:
        return Presentation.of(self.problem.best.held).tree(solution)
