"""Inputs on which the offline cost stays bounded, and no algorithm's does."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice

import numpy as np

from ...core.budgets import spend
from ...core.errors import InputError
from ...core.rationals import Array
from ..machines.machine import Input
from .offsets import Graph, min_plus


def require_no_trap(graph: Graph) -> None:
    """A state is trapped if some free cycle of requests costs every run from it for ever, or if
    some request leads from it only to trapped states."""
    moves = graph.cost < np.inf
    why: dict[tuple[int, int], Input | int] = {}
    for v in range(len(graph.offsets)):
        spend()
        for cycle in _free_cycles(graph, v):
            why |= {(v, s): cycle for s in np.flatnonzero(~_can_rest(graph, cycle)).tolist()}
    grew = bool(why)
    while grew and (0, 0) not in why:
        known = len(why)
        for v, steps in enumerate(graph.steps):
            spend()
            for r, (after, _) in enumerate(steps):
                is_open = np.array([(after, s) not in why for s in range(len(graph.states))])
                for s in np.flatnonzero(~moves[r][:, is_open].any(axis=1)).tolist():
                    why.setdefault((v, s), r)
        grew = len(why) > known
    if (0, 0) not in why:
        return

    def inputs(requests: Input, v: int, s: int) -> Iterator[str]:
        r = why[v, s]
        if isinstance(r, tuple):
            start = f"{graph.machine.text(requests)} and then " if requests else ""
            yield repr(f"{start}{graph.machine.text(r)}, again and again")
            return
        for t in np.flatnonzero(moves[r][s]).tolist():
            yield from inputs((*requests, r), graph.steps[v][r].target, t)

    found = list(dict.fromkeys(islice(inputs((), 0, 0), 10_000)))
    raise InputError(
        "no finite ratio exists: on the inputs "
        f"{', '.join(found[:6])}{', ...' if found[6:] else ''} the offline cost stays bounded, and "
        "every algorithm pays without end on one of them"
    )


def _free_cycles(graph: Graph, v: int) -> Iterator[Input]:
    """For each first request, a shortest way back on which the offline cost does not rise."""
    for first, (after, rise) in enumerate(graph.steps[v]):
        paths: dict[int, Input] = {} if rise else {after: (first,)}
        todo = list(paths)
        for here in todo:
            if v in paths or len(paths) > 100:
                break
            for r, step in enumerate(graph.steps[here]):
                if not step.rise and step.target not in paths:
                    paths[step.target] = (*paths[here], r)
                    todo.append(step.target)
        if v in paths:
            yield paths[v]


def _can_rest(graph: Graph, cycle: Input) -> Array:
    """The states from which some run, on this cycle again and again, pays only a bounded cost."""
    costs = reduce(min_plus, graph.cost[list(cycle)])
    states = np.ones(len(costs), dtype=bool)
    for _ in costs:
        states = (costs[:, states] == 0).any(axis=1)
    for _ in costs:
        states |= (costs[:, states] < np.inf).any(axis=1)
    return states
