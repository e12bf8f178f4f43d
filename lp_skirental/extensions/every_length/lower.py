"""Adversaries on a forest.

Given how often the adversary takes each edge, one LP finds what that costs the best algorithm. To
choose those weights, we cut the forest at its roots, let an algorithm leave a root in any state,
and charge it the value of that state. On entering a node, the adversary first repeats the requests
that are free offline, which forces the algorithm into a state that serves them for free.

An algorithm can count those repeats, and move just before the last. So a patient adversary then
goes on repeating them for a random time, wherever the free requests have a home: see `Graph.home`.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache, reduce

import numpy as np

from ...core.budgets import spend
from ...core.rationals import Array
from ...lp.builder import Builder, Minimum
from .adversary import Automaton, Place
from .forest import Forest
from .offsets import min_plus
from .upper import Flows, Potentials

Values = dict[int, Fraction]
"""By state."""

_MOST_ROUNDS = 150
_PATIENCE = 60
"""How often, on average, a patient adversary repeats each free request."""


class Lower:
    def __init__(self, forest: Forest, *, strict: bool, patient: bool = False) -> None:
        self.forest, self.graph, self.strict = forest, forest.graph, strict
        cost, lag = self.graph.cost, self.graph.lag
        cheapest = cost[(cost > 0) & (cost < np.inf)].min(initial=self.graph.dearest)
        longest = 2 * max(lag[lag < np.inf].max(), self.graph.dearest) / cheapest
        self.rounds = min(int(longest) + len(lag), _MOST_ROUNDS)
        self.forcing = cache(self._forcing)
        self.reach = self._reach()
        home = cache(self.graph.home)
        self.homes: dict[int, int] = {}
        for node, free in enumerate(forest.free if patient else ()):
            state = home(tuple(free))
            if state is not None and state in self.reach[node]:
                self.homes[node] = state
        self.arcs = [self._arcs(self.reach[s], cost[r], t) for s, r, t, _ in forest.edges]

    def _forcing(self, free: tuple[int, ...]) -> Array:
        """The least cost from each state to each, over all the rounds of these requests."""
        staying = np.where(np.eye(len(self.graph.lag)), 0, np.inf)
        once = reduce(min_plus, self.graph.cost[list(free)], staying)
        return reduce(min_plus, [once] * (self.rounds if free else 0), staying)

    def _reach(self) -> list[list[int]]:
        """The states that an algorithm can be in at each node."""
        forest, moves = self.forest, self.graph.cost < np.inf
        reach = np.zeros((len(forest.offsets), len(moves[0])), dtype=bool)
        todo = {0}
        reach[0, 0] = True
        while todo:
            node = todo.pop()
            spend(10 * len(self.graph.requests))
            steps = [forest.edges[e][1:3] for e in forest.leaving[node]]
            for r, target in (*steps, *((r, node) for r in forest.free[node])):
                more = moves[r][reach[node]].any(axis=0)
                if (more & ~reach[target]).any():
                    reach[target] |= more
                    todo.add(target)
        return [np.flatnonzero(states).tolist() for states in reach]

    def _arcs(
        self, states: list[int], cost: Array, target: int | None
    ) -> dict[int, dict[int, int]]:
        """From each state, by one step and then the forcing at the `target`."""
        spend(20 + len(states) * len(cost) / 5)
        free = () if target is None else tuple(self.forest.free[target])
        costs = min_plus(cost[states], self.forcing(free)).tolist()
        return {
            s: {t: int(c) for t, c in enumerate(row) if c < np.inf}
            for s, row in zip(states, costs, strict=True)
        }

    def _entering(self, node: int, states: list[int]) -> dict[int, dict[int, int]]:
        return self._arcs(states, self.forcing(()), node)

    def weights(self, known: dict[int, Values]) -> Flows:
        """The best, given the `known` value of each state at each root."""
        forest = self.forest
        rows = Potentials(self.forest, strict=self.strict)
        lp, closing = rows.lp, self.graph.closing
        mixes = [{s: lp.variable() for s in states} for states in self.reach]
        credits: list[dict[int, Fraction]] = [{} for _ in mixes]
        values = {}
        for root in np.flatnonzero(forest.is_root).tolist():
            entering = self._entering(root, self.reach[root])
            home = self.homes.get(root)
            if home is not None:  # everyone must come home
                stranded = _PATIENCE * self.graph.dearest
                entering = {s: {home: ways.get(home, stranded)} for s, ways in entering.items()}
            # Any values will do, and long fractions would slow every later step.
            short = {s: value.limit_denominator(10**4) for s, value in known.get(root, {}).items()}
            values[root] = _least(entering, short or self._guess(root))
            lp.equal(dict.fromkeys(mixes[root].values(), 1), 1)
            for t, p in mixes[root].items():
                ways = [arcs[t] - values[root][s] for s, arcs in entering.items() if t in arcs]
                if ways:
                    credits[root][p] = min(ways)
                else:
                    lp.equal({p: 1})
        steps = []
        for (source, r, target, _), arcs in zip(forest.edges, self.arcs, strict=True):
            cost: dict[int, Fraction] = defaultdict(Fraction, credits[source])
            steps.append(cost)
            if forest.is_root[target]:
                real = self._arcs(self.reach[source], self.graph.cost[r], None)
                for s, value in _least(real, values[target]).items():
                    cost[mixes[source][s]] += value
                continue
            into = {t: {p: -1} for t, p in mixes[target].items()}
            for s, options in arcs.items():
                out = {mixes[source][s]: -1}
                for t, amount in options.items():
                    x = lp.variable()
                    out[x], into[t][x], cost[x] = 1, 1, Fraction(amount)
                lp.equal(out)
            for terms in into.values():
                lp.equal(terms)
        ends = [
            {p: int(closing[s]) + credit.get(p, 0) for s, p in mix.items()}
            for mix, credit in zip(mixes, credits, strict=True)
        ]
        return rows.solve({}, values[0][0], steps, ends)[1]

    def _guess(self, node: int) -> Values:
        """What it costs to join the offline optimum."""
        offsets, lag = self.graph.offsets[self.forest.offsets[node]], self.graph.lag
        most = 4 * self.graph.dearest * len(lag)
        return {
            s: Fraction(int(min(most, *(lag[s, t] + w for t, w in offsets))))
            for s in self.reach[node]
        }

    def adversary(self, flows: Flows) -> tuple[Automaton, dict[int, Values]]:
        """With the values that bound the best algorithm against it, after each forcing."""
        forest = self.forest
        lp = Builder()
        closing = self.graph.closing
        through = [
            stop + sum(flows.edges[e] for e in out)
            for stop, out in zip(flows.stops, forest.leaving, strict=True)
        ]
        h = [
            {s: lp.variable(free=True) for s in states if often}
            for states, often in zip(self.reach, through, strict=True)
        ]

        def least(options: dict[int, int], node: int) -> int:
            below = lp.variable(free=True)
            for t, cost in options.items():
                lp.at_most({below: 1, h[node][t]: -1}, cost)
            return below

        goal = {least(self._entering(0, [0])[0], 0): -flows.start} if flows.start else {}
        for node in (node for node, often in enumerate(through) if often):
            gain = lp.variable(free=True)
            goal[gain] = -through[node]
            waits = [
                self._arcs(self.reach[node], self.graph.cost[r], None) for r in self._waits(node)
            ]
            for s, value in h[node].items():
                used = (e for e in forest.leaving[node] if flows.edges[e])
                later = {
                    least(self.arcs[e][s], forest.edges[e].target): -flows.edges[e] / through[node]
                    for e in used
                }
                later |= {least(arcs[s], node): Fraction(-_PATIENCE) for arcs in waits}
                lp.at_most(
                    {value: 1 + _PATIENCE * len(waits), gain: 1, **later},
                    flows.stops[node] * int(closing[s]) / through[node],
                )
        found = lp.minimise(goal) if goal else Minimum(Fraction(0), {}, [])
        values = [{s: found.x.get(x, Fraction(0)) for s, x in one.items()} for one in h]
        best = Fraction(sum(y * e.rise for y, e in zip(flows.edges, forest.edges, strict=True)))
        best += sum(
            stop * self.graph.offline(v)
            for stop, v in zip(flows.stops, forest.offsets, strict=True)
        )
        ours = -(found.value or 0)
        bound: Fraction | None
        if best:
            bound = max(Fraction(1), ours / Fraction(best))
        else:  # the offline optimum is 0, so no ratio is finite if we pay at all
            bound = None if ours > 0 else Fraction(1)
        automaton = Automaton(self.graph, self._places(flows, through, values), bound)
        return automaton, dict(enumerate(values))

    def _waits(self, node: int) -> list[int]:
        """The requests that loop at this node."""
        return self.forest.free[node] if node in self.homes else []

    def _places(self, flows: Flows, through: list[Fraction], values: list[Values]) -> list[Place]:
        """The nodes with weight, the ways to them, and the rounds of forcing written out."""
        forest = self.forest
        kept = {e for e, weight in enumerate(flows.edges) if weight}
        came_by: dict[int, int] = {}
        for e, edge in enumerate(forest.edges):
            came_by.setdefault(edge.target, e)
        reached = {0}
        for node in (node for node, often in enumerate(through) if often):
            reached = reached if node in reached else _closure(reached, forest, kept)
            while node not in reached:
                kept.add(came_by[node])
                node = forest.edges[came_by[node]].source
        nodes = sorted(_closure({0}, forest, kept))
        chains = {node: self._chain(node, values[node]) for node in nodes}
        ends = np.cumsum([len(chains[node]) + 1 for node in nodes]).tolist()
        entry = dict(zip(nodes, [0, *ends], strict=False))
        places: list[Place] = []

        def scaled(node: int, given: Values) -> Values:
            return {s: self.graph.amount(given.get(s, 0)) for s in self.reach[node]}

        for node in nodes:
            for r, before in chains[node]:
                places.append(
                    Place([(r, len(places) + 1, through[node])], Fraction(0), scaled(node, before))
                )
            edges = [
                (forest.edges[e].request, entry[forest.edges[e].target], flows.edges[e])
                for e in forest.leaving[node]
                if e in kept
            ]
            waiting = _PATIENCE * through[node]
            edges += [(r, len(places), waiting) for r in self._waits(node) if waiting]
            places.append(Place(edges, flows.stops[node], scaled(node, values[node])))
        return places

    def _chain(self, node: int, values: Values) -> list[tuple[int, Values]]:
        """The free requests to make first, each with the values before it. As few as will do."""
        free = self.forest.free[node] if values else []
        moves = {r: self._arcs(self.reach[node], self.graph.cost[r], None) for r in free}
        steps: list[tuple[int, Values]] = []
        needed = _least(self._entering(node, self.reach[node]), values) if free else {}
        for r in free[::-1] * self.rounds:
            if all(values[s] >= value for s, value in needed.items()):
                break
            values = _least(moves[r], values)
            steps.append((r, values))
        return steps[::-1]


def _least(arcs: dict[int, dict[int, int]], values: Values) -> Values:
    return {s: min(cost + values[t] for t, cost in options.items()) for s, options in arcs.items()}


def _closure(nodes: set[int], forest: Forest, edges: set[int]) -> set[int]:
    found = set(nodes)
    todo = list(nodes)
    while todo:
        more = {forest.edges[e].target for e in forest.leaving[todo.pop()] if e in edges} - found
        found |= more
        todo += more
    return found
