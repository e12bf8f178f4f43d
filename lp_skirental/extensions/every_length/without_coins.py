"""The best deterministic algorithm: a game on positions (offsets, state).

At a guess λ, a step is worth its cost less λ times the rise of the offline cost. The algorithm
wins if it can keep the sum from growing, and the adversary if it can keep it from falling. Each
side's value iteration stops once its strategy is closed. At the answer, both win.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.budgets import spend
from ...core.document import Displayable, Document, Table
from ...core.errors import InputError, LimitError
from ...core.rationals import Array, fraction_text, simplest_between, to_seed, zero_like
from ...core.words import Data, table_rows
from .memory import Entry, FiniteMemory, MemoryNode
from .offsets import Graph

_STOP, _MOST_POSITIONS = -1, 200_000
_MOST_ROUNDS = 2**24
"""Of one value iteration. So no value is beyond this many times the worth of the dearest step."""


class Turn(NamedTuple):
    """What the adversary does on seeing the algorithm's state."""

    state: int
    request: int
    after: dict[int, int]
    """The next turn, for each state that the algorithm may move to."""
    value: Fraction


@dataclass(frozen=True, eq=False, repr=False)
class Opponent(Displayable):
    """An adversary who sees the algorithm's moves, as one can against a deterministic algorithm."""

    graph: Graph
    nodes: list[Turn]
    bound: Fraction

    def __repr__(self) -> str:
        return f"<Adversary with {len(self.nodes)} nodes>"

    def sample(self, length: int = 20, *, seed: int | None = None) -> list[str]:
        """Its requests against moves that are made at random."""
        coins = random.Random(to_seed(seed))
        turn = self.nodes[0]
        requests: list[str] = []
        while len(requests) < length and turn.request != _STOP:
            requests.append(self.graph.machine.requests[turn.request])
            turn = self.nodes[coins.choice(list(turn.after.values()))]
        return requests

    def choices(self, node: int) -> list[tuple[str, int | None]]:
        """What it does there, in words, and the next node for each answer."""
        _, r, after, _ = self.nodes[node]
        asked = "" if r == _STOP else self.graph.machine.requests[r]
        return [(f"{asked}, to {self.graph.name(s)}", to) for s, to in after.items()] or [
            ("stop", None)
        ]

    def describe(self) -> Document:
        def show(node: int) -> tuple[str, ...]:
            said = [text if to is None else f"{text} → {to}" for text, to in self.choices(node)]
            return str(node), self.graph.name(self.nodes[node].state), "; ".join(said)

        rows = table_rows(range(len(self.nodes)), show, 16)
        return Document([Table(("node", "our state", "request, and our answer → next node"), rows)])

    def as_json(self) -> list[Data]:
        """As a certificate holds it."""
        return [
            {
                "request": None if r == _STOP else self.graph.machine.requests[r],
                "next": {self.graph.name(s): target for s, target in after.items()},
                "value": fraction_text(value),
            }
            for _, r, after, value in self.nodes
        ]


class PositionGame:
    """A position also says whether nobody has paid yet, as stopping then proves nothing. The
    arrays go by position, request and move. A short list of moves repeats its first."""

    def __init__(self, graph: Graph, *, strict: bool) -> None:
        self.graph = graph
        self.strict = strict
        self.positions = [(0, 0, strict)]
        moves = [[np.flatnonzero(row < np.inf).tolist() for row in cost] for cost in graph.cost]
        width = max(len(row) for rows in moves for row in rows)
        known = {self.positions[0]: 0}
        table = []
        for v, s, is_fresh in self.positions:  # the list grows as we go
            spend(2 * width * len(graph.requests))
            for r, (after, rise) in enumerate(graph.steps[v]):
                for t in (moves[r][s] * width)[:width]:
                    position = after, t, is_fresh and not rise and not graph.cost[r, s, t]
                    if known.setdefault(position, len(known)) == len(self.positions):
                        self.positions.append(position)
                    table.append((known[position], int(graph.cost[r, s, t]), rise))
            if len(known) > _MOST_POSITIONS:
                raise LimitError(
                    f"the game is past the limit of {_MOST_POSITIONS:,} positions; give a horizon"
                )
        targets, self.cost, self.rise = np.array(table).T.reshape(3, len(known), -1, width)
        self.target = targets.astype(int)
        self.every = np.arange(len(known))
        ends = [
            (int(graph.closing[s]), graph.offline(v), is_fresh) for v, s, is_fresh in self.positions
        ]
        self.closing, self.offline, fresh = np.array(ends).T
        self.is_void = fresh.astype(bool) & (self.closing + self.offline == 0)

    def _worth(self, ratio: Fraction) -> tuple[Array, Array, int]:
        """Of each step, and of stopping, times the denominator of the ratio, and a number that no
        sum of them reaches. They are Python's own integers if 64 bits might not do."""
        numerator, denominator = ratio.as_integer_ratio()
        parts = self.cost, self.rise, self.closing, self.offline
        huge = 4 * _MOST_ROUNDS * numerator * max(1, *(int(part.max()) for part in parts))
        cost, rise, closing, offline = (
            part.astype(np.int64 if huge < 2**60 else object) for part in parts
        )
        stepping = denominator * cost - numerator * rise
        stopping = denominator * closing - numerator * offline
        return stepping, stopping, huge

    def _spend_a_round(self, worth: Array) -> None:
        spend(30 + worth.size / (8 if worth.dtype == object else 40))

    def _closed(self, good: Array, targets: Array) -> Array:
        """The largest part of `good` that these targets never leave."""
        while True:
            smaller = good & good[targets].all(axis=1)
            if (smaller == good).all():
                return good
            good = smaller

    def algorithms(self, ratio: Fraction) -> Iterator[FiniteMemory | None]:
        """None after each round, until one keeps the ratio. It ends if none can."""
        worth, stopping, _ = self._worth(ratio)
        value = floor = stopping if self.strict else zero_like(stopping)
        while not self.strict or value[0] <= 0:
            self._spend_a_round(worth)
            options = worth + value[self.target]
            higher = np.maximum(floor, options.min(axis=2).max(axis=1))
            targets = np.take_along_axis(self.target, options.argmin(axis=2)[..., None], 2)[..., 0]
            if self._closed(higher == value, targets)[0]:
                yield self._algorithm(targets.tolist(), ratio)
            value = higher
            yield None

    def _algorithm(self, targets: list[list[int]], ratio: Fraction) -> FiniteMemory:
        order = _in_reach(targets)
        one = Fraction(1)
        nodes = [
            MemoryNode(
                self.positions[p][0],
                [Entry(self.positions[p][1], (), one)],
                [(order[t], {(0, 0): one}) for t in targets[p]],
            )
            for p in order
        ]
        return FiniteMemory(self.graph, nodes, ratio)

    def opponents(self, ratio: Fraction) -> Iterator[Opponent | None]:
        """None after each round, until one forces the ratio."""
        worth, stopping, huge = self._worth(ratio)
        is_idle = (self.cost == 0) & (self.rise == 0)
        credit = zero_like(stopping)
        value = stopping.copy()
        requests = np.full(len(stopping), _STOP)
        value[self.is_void | (not self.strict)] = -huge  # -huge and huge stand for infinity
        while True:
            # To play for ever, the adversary needs credit, and must keep someone paying.
            paying = np.maximum(credit[self.target] - worth, 0)
            needed = zero_like(credit) + huge
            paying[credit[self.target] == huge] = huge
            asked = np.zeros(len(value), dtype=int)
            while True:
                self._spend_a_round(worth)
                options = np.where(is_idle, needed[self.target], paying).max(axis=2)
                better = options.min(axis=1) < needed
                if not better.any():
                    break
                asked[better] = options.argmin(axis=1)[better]
                needed[better] = options.min(axis=1)[better]
            wins = self._closed(
                (needed == credit) & (needed < huge), self.target[self.every, asked]
            )
            credit, value[wins], requests[wins] = needed, huge - needed[wins], asked[wins]
            options = worth + value[self.target]
            options[value[self.target] == -huge] = -huge
            options = options.min(axis=2)
            better = (options.max(axis=1) > value) & ~wins
            requests[better] = options.argmax(axis=1)[better]
            value[better] = options.max(axis=1)[better]
            yield self._opponent(requests, value, ratio) if value[0] >= 0 else None

    def _opponent(self, requests: Array, value: Array, ratio: Fraction) -> Opponent:
        targets: list[list[int]] = [
            [] if r == _STOP else row[r]
            for row, r in zip(self.target.tolist(), requests.tolist(), strict=True)
        ]
        order = _in_reach(targets)
        unit = ratio.denominator * self.graph.scale
        turns = [
            Turn(
                self.positions[p][1],
                requests.item(p),
                {self.positions[t][1]: order[t] for t in targets[p]},
                int(value[p]) / unit,
            )
            for p in order
        ]
        return Opponent(self.graph, turns, ratio)


def _in_reach(targets: list[list[int]]) -> dict[int, int]:
    """A new number for each position that can come."""
    order, found = {0: 0}, [0]
    for position in found:
        found += [
            t for t in targets[position] if t not in order and order.setdefault(t, len(order))
        ]
    return order


def deterministic_bounds(graph: Graph, *, strict: bool) -> Iterator[FiniteMemory | Opponent]:
    """Ever better ones, until they meet. We bisect, and try the simplest fraction of each bracket
    as the answer."""
    game = PositionGame(graph, strict=strict)
    finite = (len(game.positions) + 1) * graph.dearest  # no path or cycle has a higher finite ratio
    low = Fraction(1)
    high = None
    longest = 20

    def play(ratio: Fraction, rounds: int, *, to_a_draw: bool) -> Iterator[FiniteMemory | Opponent]:
        nonlocal low, high, longest
        algorithms, opponents = game.algorithms(ratio), game.opponents(ratio)
        for turn in range(min(rounds, _MOST_ROUNDS)):
            algorithm = next(algorithms, None) if high is None or ratio < high else None
            if algorithm:
                high = ratio
                yield algorithm
            opponent = next(opponents, None) if ratio > low else None
            if opponent:
                low = ratio
                if low > finite:
                    raise _no_finite_ratio(opponent)
                yield opponent
            is_settled = low == high if to_a_draw else ratio in (low, high)
            if is_settled:
                longest = max(longest, turn)
                return

    while low != high:
        if high is None:
            yield from play(min(2 * low * low, Fraction(finite + 1)), _MOST_ROUNDS, to_a_draw=False)
            continue
        yield from play(simplest_between(low, high), 2 * longest, to_a_draw=True)
        third = (high - low) / 3
        if third:
            yield from play(
                simplest_between(low + third, high - third), _MOST_ROUNDS, to_a_draw=False
            )


def _no_finite_ratio(opponent: Opponent) -> InputError:
    return InputError(
        "no deterministic algorithm has a finite ratio: on inputs such as "
        f"{' '.join(opponent.sample(seed=0))!r}, chosen to answer our moves, we keep paying and "
        "the offline optimum does not"
    )
