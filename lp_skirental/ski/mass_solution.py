"""The optimum of LP(λ′), and its conditions of optimality."""

from dataclasses import dataclass
from fractions import Fraction

from ..core.rationals import Array, Value, magnitude
from ..core.words import Data, float_and_exact, headline
from ..problems.base import Problem
from ..problems.conditions import Conditions
from ..problems.solution import Solution
from ..problems.solver import Solver


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MassSolution(Solution):
    """The optimum of LP(λ′). It has a `mass` and no `opt`, and its shadow prices are the mass's."""

    lambda_prime: Value
    mass: Value
    asked: Fraction | None = None
    """λ′ exactly, which `lambda_prime` may have rounded."""

    @property
    def question(self) -> Problem:
        return Solver.of(self.instance).mass_problem(self.asked or self.lambda_prime)

    @property
    def value(self) -> Value:
        return self.mass

    def as_json(self) -> Data:
        return (
            super().as_json()
            | float_and_exact("lambda_prime", self.lambda_prime)
            | float_and_exact("mass", self.mass)
        )

    def _headlines(self) -> list[tuple[str, str]]:
        return [("λ′", headline(self.lambda_prime)), ("mass", headline(self.mass))]


class MassConditions(Conditions):
    solution: MassSolution

    @property
    def ratio_cap(self) -> Value:
        return self.solution.lambda_prime + self.solution.mass

    @property
    def least_charge(self) -> Value:
        charge: Value = 1 + self.multipliers.y.sum()
        return charge

    def dual_bound(self, y: Array, spent: Value) -> tuple[Value, Value]:
        return self.solution.lambda_prime * y.sum() + spent, 0

    def imbalance(self) -> Value:
        return magnitude(self.f.sum() - self.solution.mass)
