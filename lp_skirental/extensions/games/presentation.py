"""A game in words."""

from ...core.words import names
from ...problems.presentation import Presentation
from .problem import Game


class GamePresentation(Presentation):
    problem: Game

    def facts(self) -> list[tuple[str, str]]:
        read = [
            ("choices", names(self.problem.choices)),
            ("scenarios", names(self.problem.scenarios)),
        ]
        return [*super().facts(), *read]
