"""A function's ratio on inputs of every length: that of its worst cycle.

A node is a distribution over (state, memory), with the offline offsets. For the strict ratio, each
node also has an edge that ends the input and starts again, so an input is a cycle too.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import InputError, LimitError
from ...core.rationals import from_gmp, zero_like
from ...core.tails import Tail
from ...problems.axis import Axis
from ...problems.play import Outcomes, Play
from ..machines.functions import START, Stepper
from ..machines.machine import Input
from .offsets import Graph


class CycleEdge(NamedTuple):
    source: int
    request: int | None
    target: int
    cost: Fraction
    rise: int


def for_every_length(steps: Stepper, tails: Sequence[Tail], *, additive: bool) -> Play:
    if tails:
        raise InputError("the tails of a given algorithm are measured at a horizon; give one")
    arcs, inputs = _explore(steps, Graph(steps.machine), additive)
    ratio = steps.number(1)
    worst: list[CycleEdge] = []
    text = steps.machine.text
    while cycle := _gaining_cycle(arcs, len(inputs), ratio):
        worst, rise = cycle, sum(arc.rise for arc in cycle)
        ratio = sum(arc.cost for arc in cycle) / (rise or 1)
        if not rise:
            break
    ends = [i + 1 for i, arc in enumerate(worst) if arc.request is None]
    first = min(range(len(worst)), key=lambda i: worst[i].source, default=0)  # nearest the start
    worst = worst[ends[0] :] + worst[: ends[0] - 1] if ends else worst[first:] + worst[:first]
    requests: Input = tuple(arc.request or 0 for arc in worst)
    name = text(requests) or "(none)"
    if worst and not ends:
        before = f"{text(inputs[worst[0].source])}, then " if inputs[worst[0].source] else ""
        name = f"{before}{name} again and again"
    if cycle:
        raise InputError(f"the algorithm has no finite ratio: it pays on {name!r}, which is free")
    value = np.array([from_gmp(ratio) if steps.is_exact else float(ratio)])
    repeated = None if ends or not worst else tuple(steps.machine.requests[r] for r in requests)
    axis = Axis("input", 1, [name if worst or ends else "any"])
    return Play(axis, value, np.zeros((0, 1)), _no_outcomes, cycle=repeated, has_outcomes=False)


def _no_outcomes(_: int) -> Outcomes:
    raise InputError("the distribution of the ratio is measured at a horizon; give one")


def _explore(steps: Stepper, graph: Graph, additive: bool) -> tuple[list[CycleEdge], list[Input]]:
    nodes = [(START, 0)]
    inputs = list[Input]([()])
    arcs: list[CycleEdge] = []
    known, bits = {nodes[0]: 0}, 0
    for v, (mix, offsets) in enumerate(nodes):  # the list grows as we go
        for r, (after, rise) in enumerate(graph.steps[offsets]):
            requests = (*inputs[v], r)
            later = steps.after(mix, requests, keeps_paid=False)
            cost = steps.expected_cost(mix, requests)
            target = known.setdefault((later, after), len(nodes))
            if target == len(nodes):
                nodes.append((later, after))
                inputs.append(requests)
                bits += sum(chance.denominator.bit_length() for _, chance in later)
            arcs.append(CycleEdge(v, r, target, cost * graph.scale, rise))
        if not additive:
            closing = sum(p * steps.machine.closing[state] for (state, _, _), p in mix)
            arcs.append(
                CycleEdge(v, None, 0, steps.number(closing * graph.scale), graph.offline(offsets))
            )
        for used, most, what in (
            (len(nodes), limits.MAX_MIXES, "different distributions"),
            (steps.runs, limits.MAX_RUNS, "weighted runs"),
            (bits * 3 // 10, limits.MAX_DIGITS, "digits in its probabilities"),
        ):
            if used > most:
                raise LimitError(
                    f"the algorithm is past the limit of {most:,} {what}, and keeps finding more, "
                    "so its ratio for every length is out of reach; give a horizon, as in "
                    "--horizon 8"
                )
    return arcs, inputs


def _gaining_cycle(arcs: list[CycleEdge], size: int, ratio: Fraction) -> list[CycleEdge]:
    """A cycle whose cost is above `ratio` times its rise, by the method of Bellman and Ford."""
    gains = [arc.cost - ratio * arc.rise for arc in arcs]
    height = [zero_like(ratio)] * size
    came_by: dict[int, CycleEdge] = {}
    while True:
        changed = []
        for arc, gain in zip(arcs, gains, strict=True):
            if height[arc.source] + gain > height[arc.target]:
                height[arc.target], came_by[arc.target] = height[arc.source] + gain, arc
                changed.append(arc.target)
        seen: dict[int, int] = {}
        for walk, node in enumerate(changed):
            while node in came_by and node not in seen:
                seen[node], node = walk, came_by[node].source
            if seen.get(node) == walk:
                cycle = [came_by[node]]
                while cycle[-1].source != node:
                    cycle.append(came_by[cycle[-1].source])
                return cycle[::-1]
        if not changed:
            return []
