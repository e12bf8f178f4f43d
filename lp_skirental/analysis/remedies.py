"""What would make an infeasible problem feasible."""

from fractions import Fraction
from typing import NamedTuple

from ..core.rationals import Value, to_fraction
from ..core.tails import Tail
from ..core.words import Data, float_and_exact, rounded_up
from ..problems.base import Problem
from ..problems.solver import Solver
from ..problems.solving import least_feasible_delta, solve


class Remedy(NamedTuple):
    """For a tail that cannot be met beside the earlier ones that can. Either change is enough."""

    tail: Tail
    least_delta: Value | None
    """It may be rounded up."""
    least_gamma: Fraction | None
    """None also for a kind of problem that cannot tell."""

    def as_json(self) -> Data:
        delta = float_and_exact("least_delta", self.least_delta)
        return self.tail.as_json() | delta | float_and_exact("least_gamma", self.least_gamma)


class Remedies(NamedTuple):
    tails: tuple[Remedy, ...]
    max_ratio: Value | None
    """The tightest bound on the worst expected ratio that the tails allow."""

    def as_json(self) -> Data:
        first = float_and_exact("least_delta", self.tails[0].least_delta if self.tails else None)
        each = [remedy.as_json() for remedy in self.tails]
        return first | float_and_exact("least_max_ratio", self.max_ratio) | {"remedies": each}

    def sentences(self, sense: int) -> list[str]:
        said = [
            f"The tail {tail} cannot be met: the least δ for that γ is {rounded_up(delta)}."
            for tail, delta, _ in self.tails
            if delta is not None
        ]
        if self.max_ratio is not None:
            enough = rounded_up(sense * self.max_ratio).replace("-", "")
            said.append(f"A maximum ratio of {enough} would work with these tails.")
        return said


def remedies(problem: Problem) -> Remedies:
    exact = problem.allows("exact by default")
    safest = problem.max_ratio and solve(problem.with_prior(None), exact=exact).opt
    return Remedies(for_tails(problem), safest)


def for_tails(problem: Problem) -> tuple[Remedy, ...]:
    """There are none if something other than the tails is at fault."""
    kept: list[Tail] = []
    found = []
    for tail in problem.tails:
        rest = problem.with_tails(kept)
        least = least_feasible_delta(rest, tail.gamma, (), exact=False)
        if least is None:
            break
        if to_fraction(least, "δ") <= tail.delta:
            kept.append(tail)
        else:
            found.append(Remedy(tail, least, Solver.of(rest).least_gamma(tail)))
    return tuple(found)
