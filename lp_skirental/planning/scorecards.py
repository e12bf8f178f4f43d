"""A plan beside the rules of thumb, in money."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ..core.rationals import Array
from ..extensions.rent_or_buy.problem import RentOrBuy
from ..extensions.rent_or_buy.under_prior import UnderPrior
from ..problems.play import NEGLIGIBLE
from ..problems.solving import solve
from .history import History


class Scorecard(NamedTuple):
    """Each figure is at its worst over all lengths. Without a term, some are infinite."""

    name: str
    worst_ratio: float
    """Of the expected bill to the best in hindsight."""
    overpayment: float
    """The expected bill less the best in hindsight."""
    worst_case: float
    """The ratio that the unluckiest draw can have."""
    risks: tuple[float, ...]
    """For each tail, the chance of a ratio above its γ."""
    expected_cost: float | None
    """The mean bill on the history."""


def policies(problem: RentOrBuy, f: Array | None) -> Iterator[tuple[str, Array]]:
    """The plan, if there is one, and then the rules of thumb."""
    size = problem.horizon + 1

    on = partial(only_on, problem)
    if f is not None:
        yield "this plan", f
    yield "buy at once", on(1)
    yield "never buy", on(size)
    yield "buy at break-even", on(break_even_day(problem))
    free = solve(problem.with_prior(None).with_tails([])).f
    yield "best without tails", np.concatenate([free[:-1], np.zeros(size - len(free)), free[-1:]])
    if problem.history:
        bills = problem.charges(
            cast(UnderPrior, problem).float_prior, np.zeros((len(problem.tails), size - 1))
        )
        unused = bills[-1] <= bills.min() * (1 + NEGLIGIBLE)
        yield "cheapest on the history", on(size if unused else int(bills.argmin()) + 1)


def measure(name: str, f: Array, problem: RentOrBuy, history: History | None) -> Scorecard:
    lengths = problem.lengths
    rent = float(problem.rent)
    endless = problem.term is None
    f = np.where(f > NEGLIGIBLE, f, 0)
    play = lengths.play(f, "", for_ever=endless)
    bills, best = rent * lengths.costs(f), rent * lengths.offline(f)
    # A purchase looks worst if the need ends with it, and renting if the need goes on.
    days = np.flatnonzero(f[:-1])
    lump = float(problem.buy + problem.then)
    worst = float(np.max((rent * days + lump) / best[days], initial=1))
    if f[-1]:
        worst = max(worst, lengths.renting_for_ever if endless else rent * len(best) / best[-1])
    overpayment = math.inf if endless and f[-1] else max(0.0, (bills - best).max())
    mean = history and mean_bill(problem, f, history)
    risks = tuple(play.tail_probability.max(axis=1).clip(0, 1).tolist())
    return Scorecard(
        name, max(1.0, float(play.ratio.max())), float(overpayment), worst, risks, mean
    )


def mean_bill(problem: RentOrBuy, f: Array, history: History) -> float:
    """Past the horizon, a bill grows at a steady rate."""
    lengths, weights = np.array(list(history.weights.items()), dtype=float).T
    bills = np.append(0, problem.lengths.costs(f)) * float(problem.rent)
    rate = float(problem.then) + float(problem.rent - problem.then) * f[-1]
    within = lengths.clip(0, problem.horizon)
    each = bills[within.astype(int)] + rate * (lengths - within)
    return math.fsum(each * weights) / float(weights.sum())


def mean_in_hindsight(problem: RentOrBuy, history: History) -> float:
    best = sum(weight * problem.tariff.offline(x) for x, weight in history.weights.items())
    return float(best / (problem.scale * sum(history.weights.values(), Fraction(0))))


def only_on(problem: RentOrBuy, day: int) -> Array:
    """The policy that buys on this day, or never if that is past the horizon."""
    size = problem.horizon + 1
    return np.asarray(np.arange(1, size + 1) == min(day, size), dtype=float)


def break_even_day(problem: RentOrBuy) -> int:
    return math.ceil(problem.buy / (problem.rent - problem.then))
