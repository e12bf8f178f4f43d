"""What an input leaves behind for the offline optimum, and what that implies for an algorithm.

Amounts here are integers, and a gain is a negative cost. So less is always better, and a run is
bad if it costs more than γ times the offline optimum.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...core.errors import InputError
from .machine import Draws, Input, Machine, least_costs


class ScaledMove(NamedTuple):
    """A move, by its place among those of its state and request."""

    move: int
    cost: int
    next: int


@dataclass(eq=False)
class Situation:
    """It stands for every input of one length with the same least cost of reaching each state."""

    reach: dict[int, int]
    offline: int
    after: dict[int, "Situation"] = field(default_factory=dict)
    """By request. An idle request is left out, as the inputs below it repeat shorter ones."""
    safe: set[int] | None = None
    """Where an input of offline cost 0 can still come: the states that can match every such one."""

    def allows(self, step: ScaledMove) -> bool:
        """Whether an algorithm with a finite ratio may arrive by this step."""
        return self.safe is None or (step.cost == 0 and step.next in self.safe)


class Situations:
    def __init__(
        self, machine: Machine, horizon: int, sense: int, draws: Draws | None, *, skips_idle: bool
    ) -> None:
        self.machine = machine
        self.sense = sense
        self.draws = draws
        self.skips_idle = skips_idle
        costs = [*machine.closing, *(m.cost for moves in machine.table.values() for m in moves)]
        self.scale = math.lcm(*{cost.denominator for cost in costs})
        unit = sense * self.scale
        self.closing = [int(unit * cost) for cost in machine.closing]
        self.steps = {
            key: [ScaledMove(i, int(unit * move.cost), move.next) for i, move in enumerate(moves)]
            for key, moves in machine.table.items()
        }
        self.root = Situation({0: 0}, self.closing[0])
        self.all = [self.root]
        """Shorter inputs first."""
        layer, depth = [self.root], 0
        while layer and depth < horizon:
            layer = self._extend(layer, depth)
            depth = depth + 1
            self.all += layer
        if sense > 0 and not draws:
            self._find_safe_states()

    def _extend(self, layer: list[Situation], depth: int) -> list[Situation]:
        found: dict[frozenset[tuple[int, int]], Situation] = {}
        for here in layer:
            for r in self.draws[depth] if self.draws else range(len(self.machine.requests)):
                if self.skips_idle and self.machine.is_idle(here.reach, r):
                    continue
                reach = least_costs(here.reach.items(), partial(self._moves, r))
                offline = min(paid + self.closing[state] for state, paid in reach.items())
                here.after[r] = found.setdefault(
                    frozenset(reach.items()), Situation(reach, offline)
                )
        return list(found.values())

    def _moves(self, request: int, state: int) -> list[ScaledMove]:
        return self.steps[state, request]

    def _find_safe_states(self) -> None:
        for here in reversed(self.all):
            if here.offline == 0 or any(after.safe is not None for after in here.after.values()):
                here.safe = {state for state in here.reach if self._trap(here, state) is None}
        if self.root.safe is not None and 0 not in self.root.safe:
            inputs = [repr(self.machine.text(one)) for one in dict.fromkeys(self._unmatched())]
            which = f"the input {inputs[0]} has an offline cost of 0, which no algorithm can match"
            if len(inputs) > 1:
                listed = ", ".join(inputs[:6]) + (", ..." if len(inputs) > 6 else "")
                which = (
                    f"the inputs {listed} have an offline cost of 0, and no algorithm matches all"
                )
            raise InputError(f"no finite ratio exists: {which}")

    def _trap(self, here: Situation, state: int) -> int | None:
        """A request that makes us pay where the offline optimum may not. -1 stands for stopping."""
        if here.offline == 0 and self.closing[state]:
            return -1
        traps = (
            r for r, after in here.after.items() if not any(map(after.allows, self.steps[state, r]))
        )
        return next(traps, None)

    def _unmatched(self) -> Iterator[Input]:
        """Inputs of offline cost 0, on one of which every algorithm pays."""
        todo: list[tuple[Input, Situation, int | None]] = [((), self.root, 0)]
        while todo:
            requests, here, state = todo.pop()  # the state is None once we have paid
            if state is None:
                free = (r for r, after in here.after.items() if after.safe is not None)
                r = -1 if here.offline == 0 else next(free)
            else:
                r = self._trap(here, state) or 0
            if r < 0:
                yield requests
                continue
            steps = [] if state is None else self.steps[state, r]
            targets = dict.fromkeys(None if step.cost else step.next for step in steps) or [None]
            todo += [((*requests, r), here.after[r], target) for target in targets]

    def inputs(self) -> Iterator[tuple[Input, Situation]]:
        """Shorter ones first, beginning with the empty one."""
        layer: list[tuple[Input, Situation]] = [((), self.root)]
        while layer:
            yield from layer
            layer = [((*p, r), after) for p, here in layer for r, after in here.after.items()]

    def counts(self, requests: Input, here: Situation) -> bool:
        """Whether an input may end here. The empty one counts only if there is no other."""
        return not here.after or (bool(requests) and not self.draws)

    def chance(self, requests: Input) -> Fraction:
        """Under the draws."""
        return math.prod(
            (step[r] for step, r in zip(self.draws or (), requests, strict=True)), start=Fraction(1)
        )

    def cuts(self, gammas: Sequence[Fraction]) -> dict[Situation, dict[int, list[int]]]:
        """For each state, the amounts paid beyond which some continuation turns bad.

        Two amounts with no cut between them have the same future, and can share a node.
        """
        cuts: dict[Situation, dict[int, list[int]]] = {}
        for here in reversed(self.all):
            cuts[here] = {}
            limits = [] if self.draws and here.after else most_allowed(here, gammas)
            for state in here.reach:
                found = {limit - self.closing[state] for limit in limits}
                for r, after in here.after.items():
                    for _, cost, target in self.steps[state, r]:
                        found.update([cut - cost for cut in cuts[after][target]])
                cuts[here][state] = sorted(cut for cut in found if cut >= here.reach[state])
        return cuts


def most_allowed(situation: Situation, gammas: Sequence[Fraction]) -> list[int]:
    """For each γ, the highest cost that is not bad."""
    return [gamma.numerator * situation.offline // gamma.denominator for gamma in gammas]
