"""The best plan for a history, also when a few of its jobs are far longer than the rest."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, cast

from ..core import limits
from ..core.errors import LimitError
from ..core.times import SECONDS, UNITS
from ..core.words import Data
from ..extensions.rent_or_buy.problem import RentOrBuy
from ..extensions.rent_or_buy.safest import safest
from ..extensions.rent_or_buy.solver import RentOrBuySolver
from ..extensions.rent_or_buy.under_prior import UnderPrior
from ..problems.solution import Solution
from ..problems.solving import solve
from ..problems.weights import Weights

_SHORT = 10_000  # a history of lengths up to this is quick as it stands


class Fit(NamedTuple):
    asked: RentOrBuy
    problem: RentOrBuy
    """The same, or with its longest jobs shortened in a way that changes no advice."""
    solution: Solution
    weights: Weights | None
    """A proof for `problem`, where the solver's own would hold another policy."""

    def proof(self) -> Weights:
        """For the problem as asked. Its objective has another scale, which u makes up for."""
        small = self.problem.allows("exact by default")
        found = self.weights or RentOrBuySolver.of(self.problem).prove(exact=small)
        if self.asked is self.problem:
            return found
        growth = _hindsight(self.asked) / _hindsight(self.problem)
        numerator, denominator = growth.as_integer_ratio()
        w, *z = ([denominator * weight for weight in row] for row in (found.w, *found.z))
        return replace(found, u=found.u * numerator, w=w, z=z)


def fit(terms: Data, weights: Mapping[int, Fraction] | None) -> Fit:
    """Shorten the jobs that pass some length to that length. A policy that has surely bought by
    then pays the same extra for the rest of them as any policy must at least. So if the best plan
    has, it is the best for the true lengths too. If not, try a greater length."""
    lengths = weights and {x: weight for x, weight in weights.items() if x}
    asked = RentOrBuy(**terms, history=lengths)
    reach = max(_SHORT, 4 * asked.tariff.settled(asked.tails))
    while True:
        problem = asked
        if lengths and asked.term is None and 2 * reach < asked.longest_seen:
            shortened = {x: weight for x, weight in lengths.items() if x < reach}
            shortened[reach] = sum((w for x, w in lengths.items() if x >= reach), Fraction(0))
            problem = RentOrBuy(**terms, history=shortened)
        try:
            if lengths and not problem.is_plain:
                limits.PLAN_PRIOR.require(problem.horizon, len(problem.tails))
            solution, proof = safest(cast(UnderPrior, problem), solve(problem))
        except LimitError as error:
            raise _naming_a_unit(error, asked.unit) from None
        if problem is asked or solution.f is None or not solution.used[reach:].any():
            return Fit(asked, problem, solution, proof)
        reach *= 4


def _hindsight(problem: RentOrBuy) -> Fraction:
    return sum((w * problem.tariff.offline(x) for x, w in problem.history or ()), Fraction(0))


def _naming_a_unit(error: LimitError, unit: str) -> LimitError:
    coarser = [one for one in UNITS if unit in SECONDS and SECONDS[one] > SECONDS[unit]]
    if not coarser:
        return error
    return LimitError(f"{error}. Try --unit {coarser[0]}, with the prices for one {coarser[0]}")
