"""A randomised online algorithm, as something to run."""

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.document import Displayable, Document, Table
from ...core.errors import InputError
from ...core.rationals import Array, Value, decimal_text, quote, to_seed
from ...core.words import Data, number, table_rows
from ...problems.play import NEGLIGIBLE
from ...problems.policy import Policy
from .flow import Flow
from .machine import Input, Machine, Move

COLUMNS = ("input", "state", "paid", "move")


class Rule(NamedTuple):
    """Serve the last request of `input` by one of `moves`, if in `state` with at least `paid` paid.

    The rule with the highest such `paid` applies. `input` leaves out idle requests.
    """

    input: str
    state: str
    paid: Fraction
    moves: Mapping[str, Value]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Algorithm(Policy, Displayable):
    """A table of rules. Where a state has only one move, it needs none."""

    machine: Machine
    horizon: int
    skips_idle: bool
    rules: tuple[Rule, ...]

    def __init__(
        self, machine: Machine, horizon: int, rules: Iterable[Rule], *, skips_idle: bool
    ) -> None:
        fields = {"machine": machine, "horizon": horizon, "skips_idle": skips_idle}
        for name, value in (fields | {"rules": tuple(rules)}).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "f", np.array([row[-1] for row in self.rows()], dtype=float))

    def __setstate__(self, state: Data) -> None:
        vars(self).update(state)
        vars(self).pop("_by_place", None)  # an older release cached it in another form

    def __repr__(self) -> str:
        return f"<Algorithm of {len(self.rules)} rules, for up to {self.horizon} requests>"

    def run(self, requests: Iterable[object], *, seed: int | None = None) -> list[str]:
        """The moves that serve these requests. The same seed gives the same moves."""
        return list(self.serve(requests, seed=seed))

    def serve(self, requests: Iterable[object], *, seed: int | None = None) -> Iterator[str]:
        """The same, online: it takes a request only once it has given the move before."""
        machine = self.machine
        coins = random.Random(to_seed(seed))
        seen: Input = ()
        state = 0
        paid = Fraction(0)
        possible = {0}
        for count, request in enumerate(requests, 1):
            if count > self.horizon:
                raise InputError(f"this algorithm serves at most {self.horizon} requests")
            r = machine.request(request)
            if any((s, r) not in machine.table for s in possible):
                raise InputError(f"the request {quote(request)} is never drawn at step {count}")
            idle = self.skips_idle and machine.is_idle(possible, r)
            moves, chances = zip(*self.chances((*seen, r), state, paid), strict=True)
            [move] = coins.choices(moves, list(map(float, chances)))
            seen = seen if idle else (*seen, r)
            state = move.next
            paid = paid + move.cost
            possible = {other.next for s in possible for other in machine.moves(s, r)}
            yield move.name

    def chances(
        self, requests: Input, state: int, paid: Fraction | int
    ) -> list[tuple[Move, Value]]:
        """How it serves the last of these requests."""
        moves = self.machine.moves(state, requests[-1])
        if len(moves) == 1:
            return [(moves[0], Fraction(1))]
        key = self.machine.text(requests), self.machine.states[state]
        amounts, rules = self._by_place.get(key, ([], []))
        place = bisect_right(amounts, paid)
        if not place:
            raise InputError(
                f"the algorithm has no rule for the input {quote(key[0])} in the state "
                f"{quote(key[1])} with {quote(paid)} paid"
            )
        chosen = rules[place - 1].moves
        return [(move, chosen[move.name]) for move in moves if chosen.get(move.name)]

    @cached_property
    def _by_place(self) -> dict[tuple[str, str], tuple[list[Fraction | int], list[Rule]]]:
        """The rules by rising amount paid, and those amounts. Integers compare far sooner."""
        places = defaultdict(list)
        for rule in self.rules:
            places[rule.input, rule.state].append(rule)
        found = {}
        for place, rules in places.items():
            rules.sort(key=lambda rule: rule.paid)
            amounts = [int(r.paid) if r.paid.denominator == 1 else r.paid for r in rules]
            found[place] = amounts, rules
        return found

    def sample(self, size: int, *, seed: int | None = None) -> Array:
        raise InputError("an algorithm's moves depend on its requests; use run, or online --run")

    def rows(self) -> Iterator[tuple[str, str, str, str, Value]]:
        for requests, state, paid, moves in self.rules:
            yield from ((requests, state, decimal_text(paid), *move) for move in moves.items())

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        yield *COLUMNS, "probability"
        yield from ((*row[:-1], float(row[-1])) for row in self.rows())

    def describe(self) -> Document:
        def show(rule: Rule) -> list[str]:
            return [
                rule.input,
                rule.state,
                *([decimal_text(rule.paid)] if minds_paid else []),
                mix(rule),
            ]

        minds_paid = any(rule.paid for rule in self.rules)
        header = [
            "input",
            "state",
            *(["paid, at least"] if minds_paid else []),
            "move for the last request",
        ]
        return Document([Table(header, table_rows(self.rules, show, 16))])


def mix(rule: Rule) -> str:
    """Its moves in words."""
    if len(rule.moves) == 1:
        return next(iter(rule.moves))
    return ", ".join(f"{name} ({number(p, 4, longest=9)})" for name, p in rule.moves.items())


def from_flows(flow: Flow, f: Array, horizon: int) -> Algorithm:
    """A move's probability is its variable over its node's inflow. Unreached nodes get no rule."""
    situations, machine = flow.situations, flow.situations.machine
    amounts = f.tolist() if f.dtype == object else np.where(f > NEGLIGIBLE, f, 0).tolist()
    found: defaultdict[tuple[Input, int], dict[int, dict[str, Value]]] = defaultdict(dict)
    reached = set(flow.nodes[()])
    for node in (node for nodes in flow.nodes.values() for node in nodes if node in reached):
        for r, edges in node.edges.items():
            moves = machine.moves(node.state, r)
            shares = [0 if edge.variable is None else amounts[edge.variable] for edge in edges]
            whole = sum(shares)
            if not whole:
                shares[0] = whole = Fraction(1) if f.dtype == object else 1.0
            taken = {e: share / whole for e, share in zip(edges, shares, strict=True) if share}
            reached.update(edge.target for edge in taken)
            if len(moves) > 1:
                chances = {moves[edge.step.move].name: p for edge, p in taken.items()}
                found[(*node.input, r), node.state][abs(node.paid)] = chances
    rules: list[Rule] = []
    for requests, state in sorted(found, key=lambda key: (len(key[0]), key)):
        place = (machine.text(requests), machine.states[state])
        before = None
        for paid, chances in sorted(found[requests, state].items()):
            if chances != before:  # the first rule covers every lower amount too
                rules.append(
                    Rule(*place, Fraction(paid if before else 0, situations.scale), chances)
                )
            before = chances
    return Algorithm(machine, horizon, rules, skips_idle=situations.skips_idle)
