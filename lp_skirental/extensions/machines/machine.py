"""A state machine, with its states and requests numbered, and how large its program is."""

import ast
import csv
import io
import json
import math
import pickle
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, Self, TypeAlias, TypeVar

from ...core import limits
from ...core.errors import InputError, LimitError, SkiRentalError
from ...core.rationals import Number, decimal_text, fraction_text, quote, to_fraction
from ...core.words import Data

Rules: TypeAlias = Callable[[Any, Any], Iterable[tuple[object, Number, Hashable]]]
"""From a state and a request to the moves that serve it, each (name, cost, next state)."""

Input: TypeAlias = tuple[int, ...]
"""Requests, by number."""

Draws: TypeAlias = tuple[Mapping[int, Fraction], ...]
"""For each step, the requests that can come, with their probabilities."""

Reach: TypeAlias = frozenset[tuple[int, Fraction | int]]
"""For each state, the least offline cost of ending there. A gain counts as a negative cost."""


Amount = TypeVar("Amount", int, Fraction | int)


class Move(NamedTuple):
    name: str
    cost: Fraction | int
    next: int


class Machine:
    """State 0 is the start. The rules are asked once for each state and request, when first met."""

    is_from_names = False

    def __init__(
        self,
        start: Hashable,
        requests: Iterable[object],
        rules: Rules,
        closing: Callable[[Any], Number] | None,
    ) -> None:
        self._requests = list(requests)
        self._rules = rules
        self._closing = closing
        self.requests = list(map(name_of, self._requests))
        if not self.requests:
            raise InputError("there are no requests; give at least one")
        [(name, count)] = Counter(self.requests).most_common(1)
        if count > 1:
            raise InputError(f"the request {quote(name)} appears {count} times; keep one")
        self.states: list[str] = []
        self.closing: list[Fraction | int] = []
        self.table: dict[tuple[int, int], tuple[Move, ...]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._states: list[Hashable] = []
        self._taken: set[str] = set()
        self._number(start)

    def __getstate__(self) -> Data:
        """A user's functions may not pickle. The table has all that the problem asked of them."""
        state = vars(self) | {"_rules": _no_moves, "_closing": None}
        try:
            pickle.dumps((self._states, self._requests))
        except (pickle.PicklingError, AttributeError, TypeError):  # their names stand in
            numbers = {name: s for s, name in enumerate(self.states)}
            state |= {"_states": list(self.states), "_requests": self.requests, "_numbers": numbers}
        return state

    @classmethod
    def from_rows(
        cls,
        start: str,
        requests: Sequence[str],
        moves: Iterable[Sequence[Any]],
        closing: Mapping[str, Number],
    ) -> Self:
        """Each of `moves` is (state, request, move, cost, next). All are kept, reachable or not."""
        rules: dict[tuple[str, str], list[tuple[object, Number, Hashable]]] = {}
        for state, request, name, cost, after in moves:
            rules.setdefault((state, request), []).append((name, cost, after))
        known = {*closing, *(state for state, _ in rules)}
        for (state, request), options in rules.items():
            for name, _, after in options:
                if after not in known:
                    raise InputError(
                        f"the move {quote(name)} from {quote(state)} on {quote(request)} leads to "
                        f"the unknown state {quote(after)}, which has no row of its own"
                    )
        machine = cls(start, requests, lambda *key: rules.get(key, ()), lambda s: closing.get(s, 0))
        machine.visit(rules, closing)
        machine.is_from_names = True
        return machine

    def visit(self, pairs: Iterable[tuple[Hashable, object]], states: Iterable[Hashable]) -> None:
        for state, request in pairs:
            self.moves(self._number(state), self.request(request))
        for state in states:
            self._number(state)

    def request(self, given: object) -> int:
        """The number of a request, from itself or its name. 2 and 2.0 are the same."""
        name = name_of(given)
        if name in self.requests:
            return self.requests.index(name)
        values = list(map(_value, self.requests))
        value = _value(name)
        if value is not None and values.count(value) == 1:
            return values.index(value)
        known = ", ".join(self.requests[:8]) + (", ..." if len(self.requests) > 8 else "")
        raise InputError(f"there is no request {quote(given)}; the requests are {known}")

    def moves(self, state: int, request: int) -> tuple[Move, ...]:
        if (state, request) not in self.table:
            self.table[state, request] = self._ask(state, request)
        return self.table[state, request]

    def _ask(self, state: int, request: int) -> tuple[Move, ...]:
        where = f"the state {self.states[state]!r} on the request {self.requests[request]!r}"
        asked = self._states[state], self._requests[request]
        moves: dict[str, Move] = {}
        for move in _call(lambda: list(self._rules(*asked) or ()), f"the moves of {where}"):
            if not isinstance(move, tuple | list) or len(move) != 3:
                raise InputError(f"a move of {where} is {quote(move)}; give (name, cost, next)")
            name = name_of(move[0])
            if name in moves:
                raise InputError(f"{where} has the move {quote(name)} twice; rename one")
            cost = _cost(move[1], f"the cost of {name!r} from {where}")
            moves[name] = Move(name, cost, self._number(move[2]))
        if not moves:
            raise InputError(f"{where} can be reached, but has no move; add one")
        return tuple(moves.values())

    def _number(self, state: Hashable) -> int:
        try:
            return self._numbers[state]
        except TypeError:
            raise InputError(
                f"the state {quote(state)} can change; use a tuple or a frozenset"
            ) from None
        except KeyError:
            name = name_of(state)
            closing = self._closing
        what = f"the closing cost of the state {name!r}"
        self.closing.append(_cost(_call(lambda: closing(state), what), what) if closing else 0)
        self.states.append(f"{name} #{len(self.states)}" if name in self._taken else name)
        self._taken.add(self.states[-1])
        self._states.append(state)
        return self._numbers.setdefault(state, len(self._numbers))

    def is_idle(self, states: Iterable[int], request: int) -> bool:
        """Whether each of these states can only let the request pass, for nothing."""
        return all([m[1:] for m in self.moves(s, request)] == [(0, s)] for s in states)

    def text(self, requests: Input) -> str:
        """An input in words. No two inputs read the same."""
        return " ".join(map(self._spelled.__getitem__, requests))

    @cached_property
    def _spelled(self) -> list[str]:
        """Each request's name, in quotes if it has a space or a quote."""
        return [
            name if re.fullmatch(r'[^\s"]+', name) else json.dumps(name, ensure_ascii=False)
            for name in self.requests
        ]

    def values(self, state: int, request: int) -> tuple[Any, Any]:
        """As the user gave them. A file holds only names, so there "2" is 2, and "{1,2}" a set."""
        given = self._states[state], self._requests[request]
        return (value_of(given[0]), value_of(given[1])) if self.is_from_names else given

    def reachable(
        self, horizon: float = math.inf, draws: Draws | None = None, *, asks: bool = True
    ) -> Iterator[tuple[int, int]]:
        """Each state that an input can reach, the nearest first, with the length of that input.
        With draws, a state comes again at each length. Unless it `asks`, it uses only the moves
        that are known."""
        todo, seen = [(0, 0)], {(0, 0)}
        for state, depth in todo:  # the list grows as we go
            yield state, depth
            requests = draws[depth] if draws and depth < horizon else range(len(self.requests))
            for r in requests if depth < horizon else ():
                for move in self.moves(state, r) if asks else self.table.get((state, r), ()):
                    key = (move.next, depth + 1 if draws else 0)
                    if key not in seen:
                        seen.add(key)
                        todo.append((move.next, depth + 1))

    def explore(self, horizon: int, draws: Draws | None) -> None:
        """Ask for every move that an input can meet."""
        for _ in self.reachable(horizon, draws):
            if len(self.table) > limits.MAX_MOVES:
                raise LimitError(
                    f"the machine is past the limit of {limits.MAX_MOVES:,} pairs of state and "
                    "request"
                )

    def input(self, given: str | Iterable[object]) -> Input:
        """From requests, or from their names between commas or spaces."""
        if isinstance(given, str):
            by_commas = "," in given and "{" not in given
            given = [given] if given in self.requests else split(given, "," if by_commas else " ")
        return tuple(map(self.request, given if isinstance(given, Iterable) else [given]))

    def explored(self, most_rows: int) -> Self:
        """A copy that has met more states, the nearest first, until it has so many rows."""
        further = object.__new__(type(self))
        vars(further).update({name: copy(value) for name, value in vars(self).items()})
        with suppress(InputError):  # the rules need not hold beyond what was asked of them
            for _ in further.reachable():
                if len(further.table) + len(self.requests) > most_rows:
                    break
        return further

    def within(self, horizon: int) -> frozenset[tuple[object, ...]]:
        """The moves and closing costs that an input of up to this length can meet."""
        depths = dict(self.reachable(horizon, asks=False))
        moves = {
            (self.states[s], r, *move[:2], self.states[move.next])
            for (s, r), moves in self.table.items()
            if depths.get(s, horizon) < horizon
            for move in moves
        }
        return frozenset(moves | {(self.states[s], self.closing[s]) for s in depths})

    def can_overpay(self, horizon: int) -> bool:
        """Whether some algorithm pays on an input, of up to this length, that is free offline."""
        layer = {(frozenset([0]), False)}  # the states reached for nothing; whether one could pay
        seen = set(layer)
        for _ in range(horizon):
            earlier = layer
            layer = set()
            for (states, could), r in product(earlier, range(len(self.requests))):
                moves = [move for s in states for move in self.moves(s, r)]
                free = frozenset(move.next for move in moves if not move.cost)
                has_paid = could or any(m.cost for m in moves)
                ends = [self.closing[s] for s in free]
                if not all(ends) and (has_paid or any(ends)):
                    return True
                layer.add((free, has_paid))
            layer -= seen
            seen |= layer
        return False

    def statement(self) -> Data:
        states = self.states
        return {
            "start": states[0],
            "requests": self.requests,
            "moves": [
                [
                    states[s],
                    self.requests[r],
                    move.name,
                    fraction_text(move.cost),
                    states[move.next],
                ]
                for (s, r), moves in self.table.items()
                for move in moves
            ],
            "closing": [[s, fraction_text(c)] for s, c in zip(states, self.closing, strict=True)],
        }


def least_costs(
    reach: Iterable[tuple[int, Amount]], moves: Callable[[int], Iterable[tuple[Any, Amount, int]]]
) -> dict[int, Amount]:
    """The offline step: from the least cost of each state, to the same after one more request."""
    least: dict[int, Amount] = {}
    for state, paid in reach:
        for _, cost, target in moves(state):
            if target not in least or paid + cost < least[target]:
                least[target] = paid + cost
    return least


def offline_step(machine: Machine, reach: Reach, request: int, sense: int) -> Reach:
    """The same in the machine's own costs."""

    def moves(state: int) -> Iterator[tuple[str, Any, int]]:
        return ((name, sense * cost, after) for name, cost, after in machine.moves(state, request))

    return frozenset(least_costs(reach, moves).items())


def measure(
    machine: Machine, horizon: int, draws: Draws | None, *, with_paid: bool, skips_idle: bool
) -> int:
    """The number of variables in the plain LP, once the inputs below idle requests are left out.

    Inputs that reach the same nodes are counted together, so a refusal comes quickly.
    """
    size = terms = 0
    # For each set of nodes (state, paid): its inputs, and the choices met on the way to them.
    layer: dict[frozenset[tuple[int, Fraction | int]], tuple[int, int]]
    layer = {frozenset([(0, 0)]): (1, 0)}
    for depth in range(horizon):
        layer, earlier = {}, layer
        for nodes, (inputs, choices) in earlier.items():
            for r in draws[depth] if draws else range(len(machine.requests)):
                options = [(paid, machine.moves(s, r)) for s, paid in nodes]
                size += inputs * sum(len(moves) for _, moves in options)
                if not skips_idle or not machine.is_idle((s for s, _ in nodes), r):
                    met = choices + inputs * sum(len(ms) for _, ms in options if len(ms) > 1)
                    after = frozenset(
                        (m.next, with_paid and paid + m.cost) for paid, ms in options for m in ms
                    )
                    before = layer.get(after, (0, 0))
                    layer[after], terms = (before[0] + inputs, before[1] + met), terms + met
                if size > limits.MAX_VARIABLES or terms > limits.MAX_TERMS:
                    raise _too_large(horizon, depth, size, with_paid)
        if not layer:
            break
    return size


def _too_large(horizon: int, fits: int, size: int, with_paid: bool) -> LimitError:
    limit = f"{limits.MAX_VARIABLES:,} variables"
    if size <= limits.MAX_VARIABLES:
        limit = f"{limits.MAX_TERMS:,} terms in the ratio constraints"
    fix = f"the largest horizon that fits{' with tails' if with_paid else ''} is {fits}"
    fix = fix if fits else "no horizon fits, so use fewer requests or moves"
    return LimitError(f"the horizon {horizon:,} is past the limit of {limit}; {fix}")


def name_of(thing: object) -> str:
    if isinstance(thing, set | frozenset):
        return "{" + ",".join(sorted(map(name_of, thing), key=lambda n: (len(n), n))) + "}"
    return decimal_text(thing) if isinstance(thing, Fraction) else str(thing)


def value_of(name: Any) -> Any:
    """The inverse of `name_of`, for numbers, and for sets and tuples of plain values."""
    if not isinstance(name, str):
        return name
    value: Any = _value(name)
    if value is not None:
        value = int(value) if value.denominator == 1 else value
    elif name[:1] + name[-1:] == "{}":
        value = frozenset(map(value_of, filter(None, name[1:-1].split(","))))
    elif name[:1] == "(" or name in ("True", "False", "None"):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            value = ast.literal_eval(name)
    return value if name_of(value) == name else name


def _no_moves(state: object, request: object) -> tuple[()]:
    return ()


def _value(name: str) -> Fraction | None:
    try:
        return to_fraction(name, "a request")
    except InputError:
        return None


def _cost(given: object, what: str) -> Fraction | int:
    cost = given if type(given) is int and given < 2**64 else to_fraction(given, what)
    if cost < 0:
        raise InputError(f"{what} is negative, {quote(given)}; write 0 or more")
    if 0 < cost * 10**100 < 1:
        raise InputError(f"{what} is below 1e-100 in size; write 0, or a larger number")
    return cost.numerator if cost.denominator == 1 else cost


def _call(function: Callable[[], Any], what: str) -> Any:
    try:
        return function()
    except SkiRentalError:
        raise
    except Exception as error:
        raise InputError(f"asking for {what} raised {error!r}") from error


def split(requests: str, delimiter: str) -> list[str]:
    """The names in a list of requests. A name may be quoted, and a line break also ends one."""
    lines = csv.reader(
        io.StringIO(requests, newline=""), delimiter=delimiter, skipinitialspace=True
    )
    try:
        return [name for line in lines for name in line]
    except csv.Error as error:
        raise InputError(f"the requests {quote(requests)} cannot be read: {error}") from None
