"""The best algorithm whose memory is a given forest, by one LP.

Each node has a mix of states and a potential Φ, and each edge a plan that carries one mix to the
next. The rows are

    each edge            Φ + expected cost - λ · rise  <=  Φ of the next node
    strict ratios only   Φ + expected closing  <=  λ · offline closing,   and Φ >= 0 at the start

With tails, an entry of a mix also bounds what the run has paid above γ times the offline cost.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import le
from typing import NamedTuple, TypeVar

import numpy as np

from ...core.budgets import spend
from ...core.rationals import Array
from ...core.tails import Tail
from ...lp.builder import Builder, Minimum, Terms
from .forest import Forest
from .memory import Entry, FiniteMemory, MemoryNode, Plan

Member = tuple[int, tuple[float, ...]]
"""A state and, for each tail, a bound on the excess, times the denominator of γ. A bound is an
integer, or infinity."""
Carried = dict[tuple[Member, Member], Fraction]
Key = TypeVar("Key")


class Flows(NamedTuple):
    """The multipliers of a forest's rows: how often an adversary starts, steps and stops."""

    start: Fraction
    edges: list[Fraction]
    stops: list[Fraction]


class Potentials:
    """The rows on Φ, which the LPs of both sides share. λ is 1 + `excess`."""

    def __init__(self, forest: Forest, *, strict: bool) -> None:
        self.forest = forest
        self.strict = strict
        self.lp = Builder()
        self.excess = self.lp.variable()
        self.phi = [self.lp.variable(free=True) for _ in forest.offsets]

    def solve(
        self, start: Terms, first: Fraction, steps: Sequence[Terms], ends: Sequence[Terms]
    ) -> tuple[Minimum, Flows]:
        """Given our expected costs. That of starting is `start` plus the constant `first`."""
        lp, phi, forest = self.lp, self.phi, self.forest
        edges = []
        for (source, _, target, rise), cost in zip(forest.edges, steps, strict=True):
            change = {phi[source]: 1, phi[target]: -1} if source != target else {}
            edges.append(lp.at_most({**cost, **change, self.excess: -rise}, rise))
        others = [lp.at_most({**start, phi[0]: -1}, -first)]
        for node, cost in enumerate(ends if self.strict else ()):
            best = forest.graph.offline(forest.offsets[node])
            others.append(lp.at_most({**cost, phi[node]: 1, self.excess: -best}, best))
        found = lp.minimise({self.excess: 1})
        begins, *stops = (found.duals[row] for row in others)
        return found, Flows(
            begins, [found.duals[row] for row in edges], stops or [Fraction(0)] * len(phi)
        )


class Upper:
    """`window` is how far an excess is followed. Greater savings are forgotten."""

    def __init__(self, forest: Forest, tails: Sequence[Tail], window: int, most: int) -> None:
        self.forest = forest
        self.graph = forest.graph
        self.tails = tails
        self.window = window
        # A free request may come again and again, so we must be in a state that serves it for free.
        stays = np.array([np.diag(cost) <= 0 for cost in self.graph.imitating])
        self.allowed = [stays[free].all(axis=0) for free in forest.free]
        self.members: list[dict[Member, None]] = [{} for _ in forest.offsets]
        self.arcs: list[dict[tuple[Member, Member], int]] = [{} for _ in forest.edges]
        origin = (0, (0,) * len(tails))
        self.first = dict(self._arrivals(origin, self.graph.lag[0], 0, 0))
        self.members[0] |= dict.fromkeys(self.first)
        todo = [(0, member) for member in self.first]
        self.size = 0
        while todo and self.size <= most:
            node, member = todo.pop()
            spend(8 * len(forest.leaving[node]))
            for e in forest.leaving[node]:
                _, r, target, rise = forest.edges[e]
                # Elsewhere, imitating can wait until the next node that needs it.
                must_match = forest.is_root[target] or forest.free[target]
                costs = (self.graph.imitating if must_match else self.graph.cost)[r][member[0]]
                for arrival, cost in self._arrivals(member, costs, target, rise):
                    self.arcs[e][member, arrival], self.size = cost, self.size + 1
                    if arrival not in self.members[target]:
                        self.members[target][arrival] = None
                        todo.append((target, arrival))

    def _arrivals(
        self, member: Member, costs: Array, node: int, rise: int
    ) -> Iterator[tuple[Member, int]]:
        for state in np.flatnonzero((costs < np.inf) & self.allowed[node]).tolist():
            cost = int(costs[state])
            bounds = []
            for (gamma, _), before in zip(self.tails, member[1], strict=True):
                numerator, denominator = gamma.as_integer_ratio()
                change = denominator * cost - numerator * rise
                bound = before if before == np.inf else before + change
                bound = max(bound, -self.window * denominator)
                bounds.append(bound if bound <= self.window * denominator else np.inf)
            yield (state, tuple(bounds)), cost

    def solve(self, *, strict: bool) -> tuple[FiniteMemory | None, Flows]:
        forest = self.forest
        rows = Potentials(self.forest, strict=strict)
        lp, closing = rows.lp, self.graph.closing
        mixes = [{member: lp.variable() for member in members} for members in self.members]
        lp.equal(dict.fromkeys(mixes[0].values(), 1), 1)
        for member in mixes[0].keys() - self.first.keys():
            lp.equal({mixes[0][member]: 1})
        plans, lifts = [], []
        for (source, _, target, _), arcs in zip(forest.edges, self.arcs, strict=True):
            spend()
            plans.append({arc: lp.variable() for arc in arcs})
            higher = _higher(self.members[target]) if self.tails and forest.is_root[target] else []
            lifts.append({arc: lp.variable() for arc in higher})
            out, into = ({m: {p: -1} for m, p in mixes[node].items()} for node in (source, target))
            for (one, other), x in plans[-1].items():
                out[one][x] = into[other][x] = 1
            for (one, other), x in lifts[-1].items():
                into[one][x], into[other][x] = -1, 1
            for terms in (*out.values(), *into.values()):
                lp.equal(terms)
        for node, mix in enumerate(mixes):
            best = self.graph.offline(forest.offsets[node])
            for c, (gamma, delta) in enumerate(self.tails):
                room = [gamma.numerator * best - gamma.denominator * int(end) for end in closing]
                lp.at_most({p: 1 for (s, excess), p in mix.items() if excess[c] > room[s]}, delta)
        found, flows = rows.solve(
            {mixes[0][member]: cost for member, cost in self.first.items()},
            Fraction(0),
            [
                {plan[arc]: arcs[arc] for arc in arcs}
                for plan, arcs in zip(plans, self.arcs, strict=True)
            ],
            [{p: int(closing[s]) for (s, _), p in mix.items()} for mix in mixes],
        )
        if found.value is None:
            return None, flows

        def used(variables: dict[Key, int]) -> dict[Key, Fraction]:
            return {key: found.x[x] for key, x in variables.items() if x in found.x}

        carried = [_lifted(used(plan), used(lift)) for plan, lift in zip(plans, lifts, strict=True)]
        return self._algorithm(list(map(used, mixes)), carried, 1 + found.value), flows

    def _algorithm(
        self, mixes: list[dict[Member, Fraction]], plans: list[Carried], ratio: Fraction
    ) -> FiniteMemory:
        forest, nodes = self.forest, []
        places = [{member: i for i, member in enumerate(mix)} for mix in mixes]
        units = [tail.gamma.denominator * self.graph.scale for tail in self.tails]
        for node, mix in enumerate(mixes):
            staying: Plan = {(i, i): chance for i, chance in enumerate(mix.values())}
            after = [(node, staying)] * len(self.graph.requests)
            for e in forest.leaving[node]:
                _, r, target, _ = forest.edges[e]
                after[r] = (
                    target,
                    {(places[node][a], places[target][b]): p for (a, b), p in plans[e].items()},
                )
            entries = [
                Entry(
                    s,
                    tuple(
                        None if b == np.inf else int(b) / u
                        for b, u in zip(excess, units, strict=True)
                    ),
                    p,
                )
                for (s, excess), p in mix.items()
            ]
            nodes.append(MemoryNode(forest.offsets[node], entries, after))
        return FiniteMemory(self.graph, nodes, ratio)


def _higher(members: Iterable[Member]) -> list[tuple[Member, Member]]:
    """A bound on the excess may always be raised. Link each member to the next that is as high."""
    ordered = sorted(members)
    pairs = (
        next(
            (
                (low, high)
                for high in ordered[i + 1 : i + 200]
                if high[0] == low[0] and all(map(le, low[1], high[1]))
            ),
            None,
        )
        for i, low in enumerate(ordered)
    )
    return [pair for pair in pairs if pair]


def _lifted(plan: Carried, lifts: Carried) -> Carried:
    """One plan for a step and the raising of bounds after it."""
    arrived: defaultdict[Member, dict[Member, Fraction]] = defaultdict(dict)
    for (origin, member), chance in plan.items():
        arrived[member][origin] = chance
    for (low, high), amount in sorted(lifts.items()):
        for origin, chance in list(arrived[low].items()):
            moved = min(chance, amount)
            arrived[low][origin], amount = chance - moved, amount - moved
            arrived[high][origin] = arrived[high].get(origin, 0) + moved
    return {(a, b): p for b, origins in arrived.items() for a, p in origins.items() if p}
