"""An algorithm that is a Python function, and pushing any algorithm through a request exactly."""

import inspect
import math
import pickle
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from ...core import limits
from ...core.errors import InputError
from ...core.rationals import Array, quote, to_fraction
from ...core.words import Data, names
from ...problems.policy import Policy
from .algorithm import Algorithm
from .machine import Input, Machine, name_of

Mix: TypeAlias = frozenset[tuple[tuple[int, Hashable, Fraction | int], Fraction]]
"""The chance of each (state, memory, paid)."""

START: Mix = frozenset([((0, None, 0), Fraction(1))])


class Function(Policy):
    """`rule(state, request, memory)` gives lines of (probability, move, next memory). A function
    of one argument is first called with the problem, and returns such a rule."""

    rule: Callable[..., Iterable[Any]] | None

    def __init__(self, rule: Callable[..., Any], problem: object) -> None:
        with suppress(ValueError):  # a built-in has no signature
            if len(inspect.signature(rule).parameters) == 1:
                rule = _call(rule, (problem,), "given the problem")
        vars(self).update(rule=rule, f=np.zeros(0))

    def __getstate__(self) -> Data:
        try:
            pickle.dumps(self.rule)
        except (pickle.PicklingError, AttributeError, TypeError):
            return vars(self) | {"rule": None}
        return vars(self)

    def sample(self, size: int, *, seed: int | None = None) -> Array:
        raise InputError(
            "an algorithm's moves depend on its requests, so there is no choice to draw"
        )

    def table_rows(self) -> Any:
        raise InputError("an algorithm that is a function has no table; keep its source")


class Stepper:
    """The rule is asked once for each state, request and memory."""

    most_runs: float = limits.MAX_RUNS

    def __init__(self, rule: Callable[..., Any] | None, machine: Machine, sense: int) -> None:
        import gmpy2

        self.rule = rule
        self.machine = machine
        self.sense = sense
        self.number = gmpy2.mpq
        self.is_exact, self.runs = True, 0
        self._lines: dict[tuple[int, int, Hashable], list[tuple[Any, ...]]] = {}

    def after(self, mix: Mix, requests: Input, *, keeps_paid: bool = True) -> Mix:
        """The mix after the last of these requests."""
        later: dict[tuple[int, Hashable, Fraction | int], Fraction] = {}
        for (state, memory, paid), chance in mix:
            for p, cost, target, remembered in self._moves(state, memory, paid, requests):
                place = target, remembered, paid + cost if keeps_paid else 0
                later[place] = later.get(place, 0) + chance * p
        self.runs += len(later)
        return frozenset(later.items())

    def expected_cost(self, mix: Mix, requests: Input) -> Fraction:
        """Of serving the last of these requests."""
        costs: list[Fraction] = [
            chance * p * cost
            for (state, memory, paid), chance in mix
            for p, cost, _, _ in self._moves(state, memory, paid, requests)
        ]
        return sum(costs, self.number(0))

    def _moves(
        self, state: int, memory: Hashable, paid: Fraction | int, requests: Input
    ) -> list[tuple[Any, ...]]:
        """Each is (chance, cost, next state, next memory)."""
        key = (state, requests[-1], memory)
        if key not in self._lines:
            self._lines[key] = self._ask(*key, requests)
        return self._lines[key]

    def _ask(
        self, state: int, request: int, memory: Hashable, requests: Input
    ) -> list[tuple[Any, ...]]:
        machine = self.machine
        where = (
            f"on the input {machine.text(requests)!r}, in the state {machine.states[state]!r} with "
            f"the memory {quote(memory)}"
        )

        def lines_of(*given: object) -> object:
            answer = self.rule(*given)  # type: ignore[misc]
            return list(answer) if isinstance(answer, Iterable) else answer

        lines = _call(lines_of, (*machine.values(state, request), memory), where)
        moves = {move.name: move for move in machine.moves(state, request)}
        found = []
        for line in lines if isinstance(lines, list) else [lines]:
            if not isinstance(line, tuple | list) or len(line) != 3:
                raise InputError(
                    f"{where}, the algorithm gave {quote(line)}; return a list of (probability, "
                    "move, memory)"
                )
            chance = self._chance(line[0], where)
            move = moves.get(name_of(line[1]))
            if move is None and chance:
                raise InputError(
                    f"{where}, there is no move {quote(line[1])}; there are {names([*moves])}"
                )
            try:
                hash(line[2])
            except TypeError:
                raise InputError(
                    f"{where}, the next memory {quote(line[2])} can change; use a tuple or a "
                    "frozenset"
                ) from None
            found += [(chance, move.cost, move.next, line[2])] if move and chance else []
        whole = sum(chance for chance, *_ in found)
        if whole != 1 and (self.is_exact or abs(float(whole) - 1) > 1e-9):
            raise InputError(f"{where}, the probabilities sum to {quote(whole)}, not 1")
        return [(self.number(chance / whole), *rest) for chance, *rest in found]

    def _chance(self, given: object, where: str) -> Fraction:
        """A float such as 1/3 counts as that fraction, so that equal mixes are found equal."""
        chance = to_fraction(given, f"{where}, a probability")
        if chance.numerator < 0:
            raise InputError(f"{where}, a probability is {quote(chance)}; write 0 or more")
        if chance.denominator > 10**9 and isinstance(given, float | np.floating):
            self.is_exact, near = False, chance.limit_denominator(10**7)
            return near if math.isclose(near, chance, rel_tol=1e-14) else chance
        return chance


class TableStepper(Stepper):
    """A table of rules has no memory, but sees the whole input and the amount paid. Its size is
    that of its problem's program, so it needs no limit of its own."""

    most_runs = math.inf

    def __init__(self, table: Algorithm, sense: int) -> None:
        super().__init__(None, table.machine, sense)
        self.table, self.is_exact = table, False
        self._shares = cache(self._shares_of)  # many rules have the same probabilities

    def _moves(
        self, state: int, memory: Hashable, paid: Fraction | int, requests: Input
    ) -> list[tuple[Any, ...]]:
        given = self.table.chances(requests, state, paid)
        if len(given) == 1:
            [(move, _)] = given
            return [(1, move.cost, move.next, None)]
        shares = self._shares(*(float(p) for _, p in given))
        return [(p, move.cost, move.next, None) for (move, _), p in zip(given, shares, strict=True)]

    def _shares_of(self, *given: float) -> list[Fraction]:
        """One rule's probabilities as fractions that sum to exactly 1."""
        chances = [self.number(self._chance(p, "in the table")) for p in given]
        whole = sum(chances)
        return [chance / whole for chance in chances]


def _call(function: Callable[..., Any], arguments: tuple[object, ...], where: str) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        raise InputError(f"{where}, the algorithm raised {error!r}") from error
