"""All that the past leaves behind for the offline optimum, as a finite graph.

Costs here are integers, held in floats so that infinity can stand for no way. The limits on their
size and on the number of offsets keep every sum below 2^53, so none is ever rounded.
"""

import math
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...core import limits
from ...core.budgets import spend
from ...core.errors import LimitError
from ...core.rationals import Array, decimal_text
from ...core.words import names
from ..machines.machine import Machine, least_costs

Offsets = tuple[tuple[int, int], ...]
"""For each state that still matters, what ending there costs offline, above the least."""

_MOST_LAG_ROUNDS, _MOST_LAG_CELLS = 20_000, 300_000_000
_ADVICE = "give a horizon, as in --horizon 8"


class Transition(NamedTuple):
    target: int
    rise: int
    """Of the least offline cost."""


def reachable_states(machine: Machine) -> list[int]:
    """The states that some input reaches, the start first."""
    states = []
    for state, _ in machine.reachable():
        states.append(state)
        if len(states) > limits.MAX_STATES or len(machine.table) > 100 * limits.MAX_STATES:
            latest = names([machine.states[s] for s in states[-3:]])
            raise LimitError(
                f"the states do not close up within the limit of {limits.MAX_STATES}: they grew to "
                f"{latest}; {_ADVICE}"
            )
    return states


class Graph:
    """States are numbered as in `states`. `cost[r][s, t]` is that of the cheapest real move, and
    `imitating[r][s, t]` that of serving r from s and then behaving as if in t."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.states = reachable_states(machine)
        self.place = {state: s for s, state in enumerate(self.states)}
        self.requests = range(len(machine.requests))
        size = len(self.states)
        moves = [
            (r, s, m)
            for s, one in enumerate(self.states)
            for r in self.requests
            for m in machine.moves(one, r)
        ]
        closing = [machine.closing[state] for state in self.states]
        amounts = [*closing, *(move.cost for *_, move in moves)]
        common = math.gcd(*(amount.numerator for amount in amounts)) or 1
        self.scale = Fraction(math.lcm(*(amount.denominator for amount in amounts)), common)
        """Costs are held times this, so the unit that the user counts in makes no difference."""
        self.dearest = max(1, int(max(amounts) * self.scale))
        if self.dearest > 10**9:
            raise LimitError(
                "the dearest cost is past the limit of 1e9 times the costs' common divisor; round "
                f"them, or {_ADVICE}"
            )
        self.closing = np.array([amount * self.scale for amount in closing], dtype=float)
        self.cost = np.full((len(self.requests), size, size), np.inf)
        for r, s, (_, cost, after) in moves:
            self.cost[r, s, self.place[after]] = min(
                self.cost[r, s, self.place[after]], cost * self.scale
            )
        self.lag = self._least_lag()
        self.imitating = [min_plus(cost, self.lag) for cost in self.cost]
        self.offsets: list[Offsets] = [((0, 0),)]
        self.steps: list[list[Transition]] = []
        self._explore()

    def _least_lag(self) -> Array:
        """lag[s, t] is the most that we pay extra to imitate, from s, any run from t.

        It is found from below. What is still rising in the end counts as infinite, which is safe.
        """
        lag = self.closing[:, None] - self.closing
        cells = 2 * len(lag) * int((self.cost < np.inf).sum())  # of one round
        enough = max(2 * len(lag), min(_MOST_LAG_ROUNDS, _MOST_LAG_CELLS // cells))
        most = (2 * len(lag) + 2) * self.dearest
        for rounds in count():
            higher = lag
            for cost in self.cost:
                spend()
                ours = min_plus(cost, lag)  # then the other run takes its worst move for us
                higher = np.maximum(higher, -min_plus(cost, -ours.T).T)
            higher[higher > most] = np.inf
            if (higher == lag).all():
                break
            if rounds > enough:
                higher[higher > lag] = np.inf
            lag = higher
        for via in range(len(lag)):
            lag = np.minimum(lag, lag[:, [via]] + lag[via])
        return np.asarray(lag)

    def _explore(self) -> None:
        known, cells = {self.offsets[0]: 0}, 0
        by_request = [
            [[(r, int(row[t]), t) for t in np.flatnonzero(row < np.inf).tolist()] for row in cost]
            for r, cost in enumerate(self.cost)
        ]
        for offsets in self.offsets:  # the list grows as we go
            spend()
            self.steps.append([])
            for moves in by_request:
                reach = sorted(least_costs(offsets, moves.__getitem__).items())
                cells += len(self.states) * len(offsets) + len(reach) ** 2
                ends, costs = np.array(reach).T
                matter = self._matter(ends, costs)
                ends, costs = ends[matter], costs[matter]
                rise = costs.min()
                above = costs - rise
                after = tuple(zip(ends.tolist(), above.tolist(), strict=True))
                if known.setdefault(after, len(known)) == len(self.offsets):
                    self.offsets.append(after)
                self.steps[-1].append(Transition(known[after], int(rise)))
            limit = _limit_hit(len(known), len(self.steps) * len(by_request), cells)
            if limit:
                raise LimitError(
                    f"the offline costs do not close up within the limit of {limit}: after "
                    f"{len(known):,} work functions they had grown to {self.text(len(known) - 1)}; "
                    f"{_ADVICE}"
                )

    def _matter(self, states: Array, costs: Array) -> Array:
        """Those that no other state can imitate for no more. Of equals, the last is kept."""
        beats = costs[:, None] + self.lag[states[:, None], states] <= costs
        return ~np.asarray((beats & (~beats.T | (states[:, None] > states))).any(axis=0))

    def offline(self, v: int) -> int:
        """What ending the input here adds to the least offline cost."""
        return int(min(paid + self.closing[s] for s, paid in self.offsets[v]))

    def free_requests(self, v: int) -> list[int]:
        """Those that change nothing offline."""
        return [r for r, step in enumerate(self.steps[v]) if step == (v, 0)]

    def home(self, free: tuple[int, ...]) -> int | None:
        """The state that alone can serve these requests at no cost for ever, if there is one."""
        costless = self.cost[list(free)] == 0
        able: Any = np.ones(len(self.states), dtype=bool)
        while True:  # keep the states that serve each request for nothing, into a kept state
            fewer = able & costless[:, :, able].any(axis=2).all(axis=0)
            if (fewer == able).all():
                break
            able = fewer
        return int(able.argmax()) if free and able.sum() == 1 else None

    def name(self, s: int) -> str:
        return self.machine.states[self.states[s]]

    def amount(self, scaled: Fraction | int) -> Fraction:
        return Fraction(scaled) / self.scale

    def text(self, v: int) -> str:
        return names(
            [f"{self.name(s)}: {decimal_text(self.amount(w))}" for s, w in self.offsets[v]]
        )


def _limit_hit(patterns: int, edges: int, cells: int) -> str | None:
    for used, most, what in (
        (patterns, limits.MAX_OFFSETS, "work functions"),
        (edges, limits.MAX_OFFSET_EDGES, "steps between work functions"),
        (cells, limits.MAX_COMPARISONS, "comparisons of work functions"),
    ):
        if used > most:
            return f"{most:,} {what}"
    return None


def min_plus(first: Array, second: Array) -> Array:
    """The least sum over what lies between: the product in the algebra of min and plus."""
    product = np.full((len(first), *second.shape[1:]), np.inf)
    rows, between = np.nonzero(first < np.inf)
    np.minimum.at(product, rows, (first[rows, between] + second[between].T).T)
    return product
