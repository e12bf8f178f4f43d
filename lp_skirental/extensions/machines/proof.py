"""A certificate's view of a flow: an algorithm for every input, and weights on a few inputs.

The checker knows nothing of the program's three reductions, so each is undone here.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...core.errors import InputError
from ...core.rationals import fraction_text, integer_text, to_fraction
from ...core.words import Data
from ...problems.weights import Weights
from .flow import Flow, Node


def written(flow: Flow, weights: Weights, horizon: int) -> Data:
    start = flow.width - 1
    rows = [replace(row, rhs=row.rhs - row.terms.get(start, 0)) for row in weights.rows]
    events = _events(flow, {v for row in rows for v in row.terms} - {start})
    terms = [
        [[*event, fraction_text(a)] for v, a in row.terms.items() for event in events.get(v, ())]
        for row in rows
    ]
    return replace(weights, rows=rows).listed_rows(terms) | {
        "adversary": list(_adversary(flow, weights, horizon)),
        "algorithm": None if weights.f is None else _automaton(flow, weights.f, horizon),
    }


def read_terms(flow: Flow, terms: list[list[Any]]) -> dict[int, Fraction]:
    """The inverse of writing a row's terms. All events of a variable must have one coefficient."""

    def key(requests: Any, state: Any, paid: Any, move: Any) -> tuple[Any, ...]:
        return tuple(requests), state, paid and to_fraction(paid, "the amount paid"), move

    given = {key(*event): to_fraction(a, "a coefficient") for *event, a in terms}
    coefficients = {
        variable: {given.pop(key(*event), Fraction(0)) for event in events}
        for variable, events in _events(flow, set(range(flow.width - 1))).items()
    }
    if any(given.values()) or any(len(found) > 1 for found in coefficients.values()):
        raise InputError(
            "an own constraint tells apart moves that our program merges or leaves out, so it "
            "can be checked but not solved again"
        )
    return {variable: a for variable, [a] in coefficients.items() if a}


def _automaton(flow: Flow, f: Sequence[int], horizon: int) -> list[Data]:
    """Each node lists, by request, [move, weight, next node]. An idle request leads back to it."""
    machine, nodes = flow.situations.machine, list(flow.nodes[()])
    numbers: dict[Node | None, int] = {nodes[0]: 0}
    listed = []

    def number(node: Node) -> int:
        key = node if len(node.input) < horizon else None  # all runs end in one node
        if key not in numbers:
            numbers[key] = len(nodes)
            nodes.append(node)
        return numbers[key]

    for here, node in enumerate(nodes):  # the list grows as we go
        options = {}
        for r, request in enumerate(machine.requests if len(node.input) < horizon else ()):
            edges = node.edges.get(r)
            if edges:
                shares = [1 if edge.variable is None else f[edge.variable] for edge in edges]
                moves = machine.moves(node.state, r)
                common = math.gcd(*shares)
                options[request] = [
                    [moves[edge.step.move].name, integer_text(share // common), number(edge.target)]
                    for edge, share in zip(edges, shares, strict=True)
                    if share
                ]
            elif not flow.situations.draws:
                options[request] = [[machine.moves(node.state, r)[0].name, "1", here]]
        listed.append(options)
    return listed


def _adversary(flow: Flow, weights: Weights, horizon: int) -> Iterator[Data]:
    """An input of offline cost 0 gets a weight that no algorithm can afford to pay on. That adds
    nothing to Σ w OFF, and keeps the best response to the moves that the program allows."""
    situations = flow.situations
    free = set(flow.free_inputs)
    dearest = max(abs(step.cost) for steps in situations.steps.values() for step in steps)
    most = (sum(weights.w) + weights.u * situations.scale) * (
        horizon * dearest + max(situations.closing)
    ) + sum(map(sum, weights.z))
    most += sum(
        v * math.ceil(sum(map(abs, row.terms.values())))
        for v, row in zip(weights.v, weights.rows, strict=True)
    )
    deterrent = (2 * most + 1) * situations.scale if situations.sense > 0 else 0
    for x, scenario in enumerate(flow.scenarios):
        w = deterrent if scenario.input in free else weights.w[x]
        z = [row[x] for row in weights.z]
        if w or any(z):
            requests = [situations.machine.requests[r] for r in scenario.input]
            where = None if situations.draws else requests
            yield {"input": where, "w": integer_text(w), "z": list(map(integer_text, z))}


def _events(flow: Flow, variables: set[int]) -> dict[int, list[list[object]]]:
    """Each variable is the chance of these events: [input, state, paid, move]."""
    situations, machine = flow.situations, flow.situations.machine
    amounts: defaultdict[Node, set[int]] = defaultdict(set, {flow.nodes[()][0]: {0}})
    events: dict[int, list[list[object]]] = {}
    for node in (node for nodes in flow.nodes.values() for node in nodes) if variables else ():
        for r, (step, variable, target) in (
            (r, e) for r, edges in node.edges.items() for e in edges
        ):
            amounts[target] |= {
                paid + abs(step.cost) if flow.gammas else 0 for paid in amounts[node]
            }
            if variable in variables:
                requests = [machine.requests[one] for one in target.input]
                state = machine.states[node.state]
                move = machine.moves(node.state, r)[step.move].name
                texts = (
                    fraction_text(Fraction(paid, situations.scale))
                    for paid in sorted(amounts[node])
                )
                events[variable] = [
                    [requests, state, paid if flow.gammas else None, move] for paid in texts
                ]
    return events
