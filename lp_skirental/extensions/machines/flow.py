"""The program of a state machine. An algorithm is a flow through nodes (input, state, paid).

A variable is the probability, on one input, of being at a node and making a move. Three steps
keep the optimum and shrink the program: idle requests are skipped, a node with one move passes
its inflow on without a variable, and amounts paid that have the same future share a node.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.budgets import spend
from ...core.errors import InputError
from ...core.rationals import Array, decimal_text, over_common_denominator, quote, zero_like
from ...core.released import formerly
from ...lp.program import Entries
from .machine import Input
from .situations import ScaledMove, Situation, Situations, most_allowed

START = -1
"""The last variable is the probability of starting, and equals 1."""

Form: TypeAlias = dict[int, int]
"""A linear form: the coefficient of each variable."""


@dataclass(eq=False)
class Node:
    input: Input
    state: int
    paid: int
    """The nearest to 0 of the amounts that share this node."""
    inflow: list[int] = field(default_factory=list)
    """The variables whose sum is the probability of being here."""
    edges: dict[int, list["Edge"]] = field(default_factory=dict)
    """By request."""


class Edge(NamedTuple):
    step: ScaledMove
    variable: int | None
    """None if it is the only edge for its request."""
    target: Node


class Branching(NamedTuple):
    node: Node
    request: int
    variables: range


class Scenario(NamedTuple):
    """The ratio is `cost` / `offline`. The chance of being bad for tail c is bad[c] / `unit`."""

    input: Input
    cost: Form
    offline: int
    bad: list[Form]
    unit: int = 1


class Flow:
    def __init__(self, situations: Situations, gammas: Sequence[Fraction]) -> None:
        self.situations, self.gammas = situations, gammas
        self.decisions: list[Branching] = []
        self.nodes: dict[Input, list[Node]] = {(): [Node((), 0, 0, [START])]}
        self.width = 1
        self.free_inputs: list[Input] = []
        """Those with an offline optimum of 0. Their ratio is 1, as no other move is allowed."""
        self._cuts = situations.cuts(gammas)
        scenarios = []
        spent = dict[Input, Form]({(): {}})
        for requests, here in situations.inputs():
            spend()
            so_far = spent.pop(requests)
            for r, after in here.after.items():
                spent[*requests, r] = self._serve(requests, r, after, so_far.copy())
            if situations.counts(requests, here):
                scenarios.append(self._close(requests, here, so_far))
        self.scenarios = [self._average(scenarios)] if situations.draws else scenarios

    def _serve(self, requests: Input, r: int, after: Situation, spent: Form) -> Form:
        longer = (*requests, r)
        targets: dict[tuple[int, int], Node] = {}
        for node in self.nodes[requests]:
            steps = list(filter(after.allows, self.situations.steps[node.state, r]))
            if not after.after:  # nothing follows, so only the best move makes sense
                steps = [min(steps, key=lambda s: s.cost + self.situations.closing[s.next])]
            variables: Sequence[int | None] = [None]
            if len(steps) > 1:
                variables = range(self.width - 1, self.width - 1 + len(steps))
                self.decisions.append(Branching(node, r, variables))
                self.width += len(steps)
            edges = node.edges[r] = []
            for step, variable in zip(steps, variables, strict=True):
                paid = node.paid + step.cost if self.gammas else 0
                key = step.next, bisect_left(self._cuts[after][step.next], paid)
                target = targets.get(key)
                if target is None:
                    target = targets[key] = Node(longer, step.next, paid)
                target.paid = min(target.paid, paid, key=abs)
                carried = node.inflow if variable is None else [variable]
                target.inflow += carried
                _add(spent, carried, step.cost)
                edges.append(Edge(step, variable, target))
        self.nodes[longer] = list(targets.values())
        return spent

    def _close(self, requests: Input, here: Situation, cost: Form) -> Scenario:
        bad: list[Form] = [{} for _ in self.gammas]
        if here.offline == 0 and not self.situations.draws:
            self.free_inputs.append(requests)
            return Scenario(requests, {START: self.situations.sense}, self.situations.sense, bad)
        limits = most_allowed(here, self.gammas)
        for node in self.nodes[requests]:
            closing = self.situations.closing[node.state]
            _add(cost, node.inflow, closing)
            for form, limit in zip(bad, limits, strict=True):
                _add(form, node.inflow, int(node.paid + closing > limit))
        return Scenario(requests, cost, here.offline, bad)

    def _average(self, inputs: list[Scenario]) -> Scenario:
        """With draws there is no adversary, and so one scenario."""
        weights, unit = over_common_denominator(self.situations.chance(one.input) for one in inputs)
        sums = [defaultdict[int, int](int) for _ in range(1 + len(self.gammas))]
        offline = 0
        for weight, one in zip(weights, inputs, strict=True):
            offline += weight * one.offline
            for total, form in zip(sums, (one.cost, *one.bad), strict=True):
                for variable, coefficient in form.items():
                    total[variable] += weight * coefficient
        if not offline:
            raise InputError("the offline optimum is 0 on every draw, so there is no ratio")
        return Scenario((), sums[0], offline, list(sums[1:]), unit)

    def name(self, variable: int) -> str:
        if variable == self.width - 1:
            return "start"
        place = bisect_left(self.decisions, variable + 1, key=lambda d: d.variables.stop)
        node, r, variables = self.decisions[place]
        machine = self.situations.machine
        step, _, target = node.edges[r][variable - variables.start]
        paid = f", paid {decimal_text(Fraction(abs(node.paid), self.situations.scale))}"
        where = f"{machine.text(target.input)} in {machine.states[node.state]}"
        return (
            f"{machine.moves(node.state, r)[step.move].name} on {where}{paid if node.paid else ''}"
        )

    def places(self, requests: Input, move: str) -> list[int]:
        machine, found, known = self.situations.machine, [], False
        if not requests or requests not in self.nodes:
            raise InputError(
                f"the program has no input {quote(machine.text(requests))}; keep within the "
                "horizon, and leave out requests that change nothing"
            )
        for node in self.nodes[requests[:-1]]:
            names = [option.name for option in machine.moves(node.state, requests[-1])]
            edges, known = node.edges[requests[-1]], known or move in names
            if len(edges) < len(names):
                raise InputError(
                    f"on {quote(machine.text(requests))} some moves have no variable, as they "
                    "never help; choose a shorter input"
                )
            for edge in (edge for edge in edges if names[edge.step.move] == move):
                found += node.inflow if edge.variable is None else [edge.variable]
        if not known:
            raise InputError(f"there is no move {quote(move)} on {quote(machine.text(requests))}")
        return sorted(variable % self.width for variable in found)

    # ---- As matrices, with gains positive again.

    def _entries(self, forms: Sequence[Form], sign: int = 1) -> Entries:
        row = np.repeat(np.arange(len(forms)), list(map(len, forms)))
        column = np.fromiter(chain.from_iterable(forms), np.int64) % self.width
        return Entries(row, column, sign * _integers(a for form in forms for a in form.values()))

    @cached_property
    def cost(self) -> Entries:
        return self._entries([one.cost for one in self.scenarios], self.situations.sense)

    @cached_property
    def offline(self) -> Array:
        return _integers(abs(one.offline) for one in self.scenarios)

    @cached_property
    def bad(self) -> list[Entries]:
        return [
            self._entries([one.bad[c] for one in self.scenarios]) for c in range(len(self.gammas))
        ]

    @property
    def bad_unit(self) -> int:
        return self.scenarios[0].unit

    @cached_property
    def balance(self) -> Entries:
        """For each decision, what goes out less what comes in."""
        return self._entries(
            [
                dict.fromkeys(d.variables, 1) | dict.fromkeys(d.node.inflow, -1)
                for d in self.decisions
            ]
        )

    @formerly(prices="charges")
    def best_response(self, charges: Array) -> tuple[Fraction | float, Array]:
        """Take the cheapest move at each decision, the last first."""
        value = charges.tolist()
        extra = zero_like(charges)
        for node, _, variables in reversed(self.decisions):
            least = min(value[v] for v in variables)
            extra[variables] = [value[v] - least for v in variables]
            for v in node.inflow:
                value[v] += least
        return value[START], extra


def _add(form: Form, variables: Iterable[int], amount: int) -> None:
    for variable in variables if amount else ():
        form[variable] = form.get(variable, 0) + amount


def _integers(values: Iterable[int]) -> Array:
    listed = list(values)
    return np.array(listed, dtype=np.int64 if max(map(abs, listed), default=0) < 2**53 else object)
