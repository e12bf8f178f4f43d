"""An algorithm with finite memory, and the potential function that proves its ratio."""

import random
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple, cast

from ...core.document import Displayable, Document, Table
from ...core.rationals import fraction_text, to_seed
from ...core.tails import Tail
from ...core.words import Data, counted, names, number, table_rows
from ..machines.machine import Move, name_of
from .offsets import Graph

Excess = tuple[Fraction | None, ...]
"""For each tail, the most that a run has paid above γ times the offline cost. None is no bound."""

Plan = dict[tuple[int, int], Fraction]
"""The chance of going from one entry of a node's mix to one of the next node's."""


class Entry(NamedTuple):
    state: int
    excess: Excess
    chance: Fraction


class MemoryNode(NamedTuple):
    offsets: int
    mix: list[Entry]
    after: list[tuple[int, Plan]]
    """By request."""


@dataclass(frozen=True, eq=False, repr=False)
class FiniteMemory(Displayable):
    """It is at one of its `nodes`, and has one of that node's states in mind. It serves a request
    by drawing the next state to have in mind, and making the real move that imitates it best."""

    graph: Graph
    nodes: Sequence[MemoryNode]
    ratio: Fraction

    def __repr__(self) -> str:
        return f"<Algorithm with {counted(len(self.nodes), 'node')} of memory, for any length>"

    def cost(self, node: int, request: int) -> Fraction:
        """The expected cost of the step, with what imitating may yet cost."""
        (_, mix, after), imitating = self.nodes[node], self.graph.imitating[request]
        target, plan = after[request]
        later = self.nodes[target].mix
        costs = (p * int(imitating[mix[i].state, later[j].state]) for (i, j), p in plan.items())
        return self.graph.amount(sum(costs))

    def rise(self, node: int, request: int) -> Fraction:
        return self.graph.amount(self.graph.steps[self.nodes[node].offsets][request].rise)

    def ending(self, node: int) -> tuple[Fraction, Fraction]:
        """What ending the input here costs us, on average, and the offline optimum."""
        graph, (offsets, mix, _) = self.graph, self.nodes[node]
        ours = sum(entry.chance * int(graph.closing[entry.state]) for entry in mix)
        return graph.amount(ours), graph.amount(graph.offline(offsets))

    @cached_property
    def potential(self) -> list[Fraction]:
        """For each node, the most by which our expected cost can be above `ratio` times the
        offline cost on coming there."""
        lag, requests = self.graph.lag, self.graph.requests
        start = sum(entry.chance * int(lag[0, entry.state]) for entry in self.nodes[0].mix)
        found = {0: self.graph.amount(start)}
        todo = deque([0])
        step = cache(lambda v, r: self.cost(v, r) - self.ratio * self.rise(v, r))
        while todo:
            node = todo.popleft()
            for r in requests:
                target = self.nodes[node].after[r][0]
                height = found[node] + step(node, r)
                if target not in found or height > found[target]:
                    found[target] = height
                    todo.append(target)
        return [found[node] for node in range(len(self.nodes))]

    @property
    def constant(self) -> Fraction:
        """On every input, our expected cost is at most `ratio` times the offline cost, plus
        this."""
        ends = zip(self.potential, map(self.ending, range(len(self.nodes))), strict=True)
        return max(Fraction(0), *(phi + ours - self.ratio * best for phi, (ours, best) in ends))

    def within(self, tails: Sequence[Tail]) -> "FiniteMemory":
        """A deterministic algorithm, with the bounds that show it to keep these tails."""
        bounds = [
            replace(self, ratio=gamma).potential
            if gamma >= self.ratio
            else [None] * len(self.nodes)
            for gamma, _ in tails
        ]
        nodes = [
            node._replace(mix=[node.mix[0]._replace(excess=tuple(row[v] for row in bounds))])
            for v, node in enumerate(self.nodes)
        ]
        return replace(self, nodes=nodes)

    def lines(
        self, state: int, request: int, memory: Hashable
    ) -> list[tuple[Fraction, Move, Hashable]]:
        """The chance of each move and next memory. States and requests go by their numbers."""
        graph = self.graph
        first = [(0, i, e.chance) for i, e in enumerate(self.nodes[0].mix)]
        found: list[tuple[Fraction, Move, Hashable]] = []
        for node, i, chance in first if memory is None else [cast(tuple[int, int, int], memory)]:
            target, plan = self.nodes[node].after[request]
            for j, p in ((j, p) for (origin, j), p in plan.items() if origin == i):
                lag = graph.lag[:, self.nodes[target].mix[j].state]
                moves = graph.machine.moves(state, request)
                move = min(
                    moves, key=lambda m: float(m.cost * graph.scale) + lag[graph.place[m.next]]
                )
                found.append((chance * p / self.nodes[node].mix[i].chance, move, (target, j, 1)))
        return found

    def __call__(
        self, state: object, request: object, memory: Hashable
    ) -> list[tuple[Fraction, str, Hashable]]:
        """As a function, for `evaluate`."""
        machine = self.graph.machine
        lines = self.lines(machine.states.index(name_of(state)), machine.request(request), memory)
        return [(chance, move.name, later) for chance, move, later in lines]

    def run(self, requests: Iterable[object], *, seed: int | None = None) -> list[str]:
        """The moves that serve these requests. The same seed gives the same moves."""
        return list(self.serve(requests, seed=seed))

    def serve(self, requests: Iterable[object], *, seed: int | None = None) -> Iterator[str]:
        """The same, online: it takes a request only once it has given the move before."""
        coins = random.Random(to_seed(seed))
        state = 0
        memory = None
        lines = cache(self.lines)
        for request in requests:
            options = lines(state, self.graph.machine.request(request), memory)
            [(_, move, memory)] = coins.choices(options, [float(line[0]) for line in options])
            state = move.next
            yield move.name

    def mix_text(self, node: int) -> str:
        chances: dict[str, Fraction] = {}
        for state, _, chance in self.nodes[node].mix:
            chances[self.graph.name(state)] = chances.get(self.graph.name(state), 0) + chance
        if len(chances) == 1:
            return next(iter(chances))
        return ", ".join(f"{name} ({number(p, 4, longest=9)})" for name, p in chances.items())

    def describe(self) -> Document:
        def show(node: int) -> list[str]:
            nexts = zip(self.graph.machine.requests, self.nodes[node].after, strict=True)
            leads = names([f"{request} → {target}" for request, (target, _) in nexts])
            return [
                str(node),
                self.mix_text(node),
                number(self.potential[node], 5, longest=13),
                leads,
            ]

        header = ("node", "state in mind", "potential", "next node, by request")
        return Document([Table(header, table_rows(range(len(self.nodes)), show, 16))])

    def as_json(self) -> list[Data]:
        """As a certificate holds it."""

        def entry(state: int, excess: Excess, chance: Fraction) -> list[object]:
            bounds = [None if bound is None else fraction_text(bound) for bound in excess]
            return [self.graph.name(state), bounds, fraction_text(chance)]

        return [
            {
                "mix": [entry(*one) for one in mix],
                "potential": fraction_text(potential),
                "next": {
                    request: [target, [[i, j, fraction_text(p)] for (i, j), p in plan.items()]]
                    for request, (target, plan) in zip(
                        self.graph.machine.requests, after, strict=True
                    )
                },
            }
            for (_, mix, after), potential in zip(self.nodes, self.potential, strict=True)
        ]
