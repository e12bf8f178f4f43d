"""The optimum of a state machine: an algorithm, and the adversary who shows that it is best."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.document import Block, Heading, Table
from ...core.rationals import Value
from ...core.words import Data, float_and_exact, number, table_rows
from ...problems.conditions import Conditions
from ...problems.optimum import require_optimal
from ...problems.solution import Solution
from .algorithm import COLUMNS, Algorithm, from_flows
from .problem import Online


class Attack(NamedTuple):
    """An input, how often the adversary plays it, and each tail constraint's dual variable on
    it."""

    input: tuple[str, ...]
    probability: Value
    fines: tuple[Value, ...]


class OnlineSolution(Solution):
    """A Solution whose f is a flow. `algorithm` and `adversary` read it."""

    instance: Online

    @cached_property
    def algorithm(self) -> Algorithm:
        """To run, print or save."""
        require_optimal(self, "algorithm")
        return from_flows(self.instance.flow, self.f, self.instance.horizon)

    @cached_property
    def adversary(self) -> tuple[Attack, ...]:
        """The inputs with a dual variable above 0. With draws there are none."""
        require_optimal(self, "adversary")
        problem = self.instance
        if problem.draws or self.ratio_duals is None:
            return ()
        return tuple(
            Attack(
                tuple(problem.machine.requests[r] for r in problem.flow.scenarios[x].input),
                self.ratio_duals.item(x),
                tuple(self.tail_duals[:, x].tolist()),
            )
            for x in np.flatnonzero(Conditions.of(self).priced().any(axis=0)).tolist()
        )

    def as_json(self) -> Data:
        if self.status != "optimal":
            return super().as_json() | {"algorithm": None, "adversary": None}
        return super().as_json() | {
            "algorithm": [
                dict(zip(COLUMNS, row, strict=False)) | float_and_exact("probability", row[-1])
                for row in self.algorithm.rows()
            ],
            "adversary": [
                {"input": requests}
                | float_and_exact("probability", p)
                | {"fines": list(map(float, fines))}
                for requests, p, fines in self.adversary
            ],
        }

    def _policy_blocks(self) -> list[Block]:
        def show(attack: Attack) -> list[str]:
            values = (number(v, 4, longest=15) for v in (attack.probability, *attack.fines))
            return [" ".join(attack.input) or "(none)", *values]

        blocks: list[Block] = [self.instance.scope]
        if self.algorithm.rules:
            blocks += [Heading("The algorithm"), *self.algorithm.describe().blocks]
        if self.adversary:
            fines = [f"z of {tail}" for tail in self.instance.tails]
            rows = table_rows(self.adversary, show, 16)
            blocks += [Heading("The adversary"), Table(["input", "probability", *fines], rows)]
        return blocks

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        return self.algorithm.table_rows()


class FlowConditions(Conditions):
    def charge_stack(self) -> None:
        return None
