"""When to buy, for someone who has a bill to pay."""

import math
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ..core.document import Displayable, Document
from ..core.errors import InputError
from ..core.rationals import Array, Number, Value, quote, to_fraction, to_whole
from ..core.tails import TailLike
from ..core.words import Data, both
from ..problems.play import DUST
from ..problems.policy import draw
from ..problems.slopes.problem import RentOrBuy
from ..problems.solution import Solution
from ..problems.solving import solve
from ..proof.certificate import Certificate
from ..proof.certify import certify
from . import rivals
from .advice import advice
from .history import History, HistoryLike, to_history
from .remedies import Remedy, remedies
from .rivals import Rival


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Displayable):
    """Its numbers are floats, and None if it is infeasible. `certificate` proves them."""

    problem: RentOrBuy
    solution: Solution
    seed: int
    history: History | None

    def __repr__(self) -> str:
        return f"<Plan for {self.problem}: {self.status}, draw {self.draw}>"

    @property
    def status(self) -> str:
        return self.solution.status

    @property
    def opt(self) -> float | None:
        """The worst expected ratio or, with a history, the mean bill over that in hindsight."""
        return None if self.solution.opt is None else float(self.solution.opt)

    @cached_property
    def policy(self) -> Array | None:
        """As the solution's, but without the specks of probability that rounding leaves."""
        if self.status != "optimal":
            return None
        f = np.where(self.solution.f > DUST, self.solution.f, 0)
        return np.asarray(f / f.sum())

    @property
    def f(self) -> Array | None:
        """f[t - 1] is the chance of buying at the start of unit t. It runs to the term, if any."""
        if self.policy is None:
            return None
        return self.policy[:-1] if self.problem.term else np.trim_zeros(self.policy[:-1], "b")

    @property
    def never(self) -> float | None:
        return None if self.policy is None else float(self.policy[-1])

    @cached_property
    def draw(self) -> int | Literal["never"] | None:
        """The decision: the unit at whose start to buy, if the need lasts until then."""
        if self.policy is None:
            return None
        [entry] = draw(self.policy, 1, self.seed).tolist()
        return "never" if entry == self.problem.horizon else int(entry) + 1

    @property
    def break_even(self) -> float:
        """The length at which renting throughout and buying at once cost the same."""
        return float(self.problem.buy / (self.problem.rent - self.problem.then))

    @cached_property
    def comparison(self) -> tuple[Rival, ...]:
        """This plan first, if there is one."""
        named = rivals.policies(self.problem, self.policy)
        return tuple(rivals.measure(*one, self.problem, self.history) for one in named)

    @property
    def worst_ratio(self) -> float | None:
        return None if self.policy is None else self.comparison[0].worst_ratio

    @property
    def expected_cost(self) -> float | None:
        """The mean bill on the history."""
        return None if self.policy is None else self.comparison[0].expected_cost

    @property
    def guard_cost(self) -> float | None:
        """What the tails and the maximum ratio add to that bill."""
        cheapest = self.comparison[-1].expected_cost
        if self.expected_cost is None or cheapest is None:
            return None
        return max(0.0, self.expected_cost - cheapest)

    @cached_property
    def remedies(self) -> tuple[Remedy, ...]:
        return remedies(self.problem) if self.policy is None else ()

    @property
    def least_delta(self) -> Value | None:
        """For the first tail that cannot be met."""
        return self.remedies[0].least_delta if self.remedies else None

    @property
    def least_gamma(self) -> Fraction | None:
        return self.remedies[0].least_gamma if self.remedies else None

    @property
    def least_max_ratio(self) -> float | None:
        """The least maximum ratio that the tails allow."""
        least = self.problem.solver.least_ratio
        return None if least is None else float(least)

    @cached_property
    def certificate(self) -> Certificate:
        return certify(self.problem)

    def describe(self) -> Document:
        return Document(list(advice(self)))

    def as_json(self) -> Data:
        def finite(value: object) -> object:
            return None if value == math.inf else value

        read = self.history and {
            key: getattr(self.history, key) for key in ("rows", "rounded_up", "cut")
        }
        plain = ("status", "opt", "draw", "seed", "never", "worst_ratio", "break_even")
        money = ("expected_cost", "guard_cost", "least_max_ratio") * bool(self.history)
        return (
            self.problem.as_json()
            | {name: finite(getattr(self, name)) for name in (*plain, *money)}
            | both("least_delta", self.least_delta)
            | both("least_gamma", self.least_gamma)
            | {
                "remedies": [
                    tail.as_json() | both("least_delta", delta) | both("least_gamma", gamma)
                    for tail, delta, gamma in self.remedies
                ],
                "history": read,
                "comparison": [
                    {k: finite(v) for k, v in one._asdict().items()} for one in self.comparison
                ],
                "f": None if self.f is None else self.f.tolist(),
            }
        )


def plan(
    *,
    rent: Number,
    buy: Number,
    then: Number = 0,
    term: Number | None = None,
    unit: str = "day",
    tails: Iterable[TailLike] = (),
    history: HistoryLike | None = None,
    max_ratio: Number | None = None,
    seed: int | None = None,
) -> Plan:
    """Decide when to buy. Renting costs `rent` a unit of time, and buying costs `buy` once and
    `then` a unit afterwards. The need lasts at most `term` units, or any time if there is none.

    The plan has the least worst-case expected ratio that the tails allow. Given a `history` of
    durations, it has the least mean bill on those, with every expected ratio at most `max_ratio`.
    Without a `seed`, the draw gets a fresh one.
    """
    after, before = to_fraction(then, "the cost after buying"), to_fraction(rent, "the rent")
    if after >= before > 0:
        raise InputError(
            f"the cost after buying (then), {quote(after)}, is not below the rent, "
            f"{quote(before)}, "
            "so buying saves nothing"
        )
    if history is None and max_ratio is not None:
        raise InputError(
            "a maximum ratio needs a history; without one, the plan has the least ratio"
        )
    seed = secrets.randbelow(10**9) if seed is None else to_whole(seed, "the seed", least=0)
    past = (
        None
        if history is None
        else to_history(history, None if term is None else to_whole(term, "the term"))
    )
    lengths = past and {x: weight for x, weight in past.weights.items() if x}
    problem = RentOrBuy(
        rent=rent,
        buy=buy,
        then=then,
        term=term,
        unit=unit,
        tails=tails,
        history=lengths,
        max_ratio=max_ratio,
    )
    return Plan(problem, solve(problem), seed, past)
