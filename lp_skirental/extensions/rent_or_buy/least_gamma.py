"""The least γ at which one more tail can be met."""

from fractions import Fraction

from ...core.rationals import simplest_between
from ...core.tails import Tail
from .greedy import TwoSlopeGreedy
from .problem import RentOrBuy


def _can_meet(problem: RentOrBuy, tail: Tail) -> bool:
    greedy = TwoSlopeGreedy(problem.tariff, problem.term, [*problem.tails, tail])
    return greedy.run(greedy.number((problem.max_ratio or 0) * greedy.unit)) is None


def least_gamma(problem: RentOrBuy, tail: Tail) -> Fraction | None:
    """Bisection. The answer is a cost over an offline cost, so a narrow interval holds no other
    fraction that simple."""
    (rent, then, buy), term = problem.tariff, problem.term
    renting = (
        Fraction(rent * term, problem.tariff.offline(term))
        if term
        else Fraction(rent, then or rent)
    )
    low, high = tail.gamma, max(Fraction(buy + then, rent), renting)  # no finite ratio is higher
    if not _can_meet(problem, Tail(high, tail.delta)):
        return None
    largest = problem.tariff.offline(term or 100 * (problem.tariff.payback + 1))
    width = high - low
    while width * largest**2 > 1:
        middle = simplest_between(low + width / 3, high - width / 3)
        if _can_meet(problem, Tail(middle, tail.delta)):
            high = middle
        else:
            low = middle
        width = high - low
    simplest = simplest_between(low + width / largest**2, high)
    return simplest if _can_meet(problem, Tail(simplest, tail.delta)) else high
