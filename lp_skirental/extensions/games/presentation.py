"""A game in words."""

from fractions import Fraction
from functools import cached_property

from ...core.words import names, number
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

    @property
    def title(self) -> str:
        if self._prices is None:
            return f"a choice among {names(self.problem.choices, 4)}"
        forecast = "" if self.problem.prior is None else ", with a forecast"
        return f"ski rental at the price {number(self._prices[0])}{forecast}"

    def introduction(self) -> list[str]:
        game = self.problem
        if self._prices is None:
            said = (
                f"Our choices are {names(game.choices)}, and the scenarios are "
                f"{names(game.scenarios)}. We choose once, before we know the scenario, and pay "
                f"the cost of that pair. For example, {game.choices[0]} costs "
                f"{number(game.cost[0][0])} in the scenario {game.scenarios[0]}, where the offline "
                f"optimum is {number(game.offline[0])}."
            )
        else:
            price, rate = self._prices
            then = f", and then {number(rate)} a day" if rate else ""
            said = (
                f"Renting costs 1 a day. Buying costs {number(price)}{then}. A choice is the day "
                f"on which we buy, and a scenario is the season's last day, up to {game.shape[1]}."
            )
        chances = zip(game.scenarios, game.prior or (), strict=False)
        likely = [f"{scenario} with probability {number(p)}" for scenario, p in chances if p]
        if 0 < len(likely) <= 8:
            said += f" The scenario is {', or '.join(likely)}."
        return [said]

    @cached_property
    def _prices(self) -> tuple[Fraction, Fraction] | None:
        """The price of buying and the daily cost after it, if the table is one of ski rental."""
        game = self.problem
        days = range(1, game.shape[1] + 1)
        has_days = game.scenarios == tuple(map(str, days)) and game.choices[0] == "day 1"
        if not has_days or len(days) < 2:
            return None
        rate = game.cost[0][1] - game.cost[0][0]
        price = game.cost[0][0] - rate
        for t, (name, costs) in enumerate(zip(game.choices, game.cost, strict=True), 1):
            expected = tuple(x if t > x else t - 1 + price + rate * (x - t + 1) for x in days)
            if costs != expected or name != (f"day {t}" if t in days else "never"):
                return None
        return price, rate
