"""Classical online algorithms, for `evaluate`. Each is a few lines, and a model for your own.

A rule takes the state, the request and its memory, which starts as None. It returns lines of
(probability, move, next memory). One that must know the problem takes that, and returns the rule.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any, TypeAlias

from .core.errors import InputError
from .extensions.every_length.offsets import Graph
from .extensions.machines.machine import Reach, name_of, offline_step
from .extensions.machines.problem import Online

__all__ = [
    "bit",
    "break_even",
    "fifo",
    "lru",
    "marking",
    "move_to_front",
    "ranking",
    "work_function",
]

Lines: TypeAlias = list[tuple[Fraction | int, str, Hashable]]
Rule: TypeAlias = Callable[[Any, Any, Any], Lines]
Pages: TypeAlias = frozenset[int]
Queue: TypeAlias = tuple[int, ...]


def lru(cache: Pages, page: int, queue: Queue | None) -> Lines:
    """Paging: evict the page that was used least recently.

    Args:
        cache: The pages that are held.
        page: The one that is asked for.
        queue: The held pages, the next to go first.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.paging(3, 4, horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.lru, problem).worst_ratio
    Fraction(3, 1)
    """
    queue = queue or tuple(sorted(cache))
    if page in cache:
        return [(1, "hit", (*(other for other in queue if other != page), page))]
    return [(1, f"evict {queue[0]}", (*queue[1:], page))]


def fifo(cache: Pages, page: int, queue: Queue | None) -> Lines:
    """Paging: evict the page that came in first.

    Args:
        cache: The pages that are held.
        page: The one that is asked for.
        queue: The held pages, the next to go first.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.paging(2, 3, horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.fifo, problem).worst_ratio
    Fraction(2, 1)
    """
    queue = queue or tuple(sorted(cache))
    return [(1, "hit", queue) if page in cache else (1, f"evict {queue[0]}", (*queue[1:], page))]


def marking(cache: Pages, page: int, marks: Pages | None) -> Lines:
    """Paging: mark each page that is asked for, and evict a random unmarked one. When all are
    marked, a miss clears the marks.

    Args:
        cache: The pages that are held.
        page: The one that is asked for.
        marks: The marked pages.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.paging(2, 4, horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.marking, problem).worst_ratio
    Fraction(2, 1)
    """
    if marks is None or (page not in cache and marks == cache):
        marks = frozenset()
    if page in cache:
        return [(1, "hit", marks | {page})]
    unmarked = cache - marks
    return [(Fraction(1, len(unmarked)), f"evict {out}", marks | {page}) for out in unmarked]


def move_to_front(order: str, item: str, memory: None) -> Lines:
    """List update: move each item that is asked for to the front.

    Args:
        order: The list, with one letter for each item.
        item: The one that is asked for.
        memory: It needs none.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.list_update(3, horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.move_to_front, problem).worst_ratio
    Fraction(3, 2)
    """
    return [(1, f"to {item}{order.replace(item, '')}", None)]


def bit(order: str, item: str, bits: frozenset[str] | None) -> Lines:
    """List update: each item has a random bit. Asking for it flips that bit, and moves it to the
    front if the bit is then 1.

    Args:
        order: The list, with one letter for each item.
        item: The one that is asked for.
        bits: The items whose bit is 1.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.list_update(2, horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.bit, problem).worst_ratio
    Fraction(19, 16)
    """
    tosses = [frozenset(ones) for k in range(len(order) + 1) for ones in combinations(order, k)]
    starts = tosses if bits is None else [bits]
    moved = item + order.replace(item, "")
    return [
        (Fraction(1, len(starts)), f"to {order if item in ones else moved}", ones ^ {item})
        for ones in starts
    ]


def ranking(matched: Pages, neighbours: Pages, order: Queue | None) -> Lines:
    """Matching: put the waiting vertices in a random order once, and always match the first free
    neighbour.

    Args:
        matched: The waiting vertices that are taken.
        neighbours: Those of the vertex that arrives.
        order: The order of the vertices seen so far.

    Returns:
        Lines of (probability, move, next memory).

    >>> import lp_skirental as ski
    >>> problem = ski.online.matching(2)
    >>> ski.evaluate(ski.algorithms.ranking, problem).worst_ratio
    Fraction(3, 4)
    """
    orders = [order or ()]
    for new in sorted(neighbours - set(orders[0])):  # a vertex gets its rank when first seen
        orders = [(*one[:k], new, *one[k:]) for one in orders for k in range(len(one) + 1)]
    firsts = (
        next((f"match {v}" for v in one if v in neighbours - matched), "skip") for one in orders
    )
    return [(Fraction(1, len(orders)), move, one) for move, one in zip(firsts, orders, strict=True)]


def break_even(problem: Online) -> Rule:
    """TCP: acknowledge once waiting would have cost as much as an acknowledgement.

    Args:
        problem: What `online.tcp` returned.

    Returns:
        The rule for its price.

    >>> import lp_skirental as ski
    >>> problem = ski.online.tcp(4, horizon="any")
    >>> ski.evaluate(ski.algorithms.break_even, problem).worst_ratio
    Fraction(7, 4)
    """
    price = max(problem.machine.closing)

    def rule(waiting: int, arrivals: int, waited: int | None) -> Lines:
        total = waiting + arrivals
        if not total:
            return [(1, "idle", None)]
        waited = (waited or 0) + total
        return [(1, "acknowledge", None) if waited >= price else (1, "wait", waited)]

    return rule


def work_function(problem: Online) -> Rule:
    """Any machine: move towards the state for which the cost of getting there, plus the offline
    cost of ending there, is least.

    Args:
        problem: Any `Online`.

    Returns:
        The rule for it.

    >>> import lp_skirental as ski
    >>> problem = ski.online.servers([3, 4, 5], horizon="any", additive=True)
    >>> ski.evaluate(ski.algorithms.work_function, problem).worst_ratio
    Fraction(2, 1)
    """
    machine, sense = problem.machine, problem.sense

    def by_offsets(graph: Graph, state: int, r: int, node: int | None) -> Lines:
        node, moves = graph.steps[node or 0][r].target, machine.moves(state, r)
        joining = [
            min(w + graph.lag[graph.place[m.next], t] for t, w in graph.offsets[node])
            for m in moves
        ]
        _, move = min(
            zip(joining, moves, strict=True),
            key=lambda pair: pair[0] + float(pair[1].cost * graph.scale),
        )
        return [(1, move.name, node)]

    def by_costs(state: int, r: int, costs: Reach | None) -> Lines:
        work = dict(offline_step(machine, costs or frozenset([(0, 0)]), r, sense))
        move = min(machine.moves(state, r), key=lambda m: sense * m.cost + work[m.next])
        least = min(work.values())
        return [(1, move.name, frozenset((s, w - least) for s, w in work.items()))]

    step: Rule = by_costs
    with suppress(InputError):  # where the offsets do not close up, it compares the plain costs
        step = partial(by_offsets, Graph(machine.explored(0))) if sense > 0 else by_costs
    return lambda state, request, memory: step(
        machine.states.index(name_of(state)), machine.request(request), memory
    )
