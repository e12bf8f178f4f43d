"""A given policy's record, as data and in words."""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core import moved
from ..core.document import Displayable, Document, Table
from ..core.rationals import Array, Value, quote
from ..core.tails import Tail
from ..core.words import Data, float_and_exact, headline, number, yes
from ..problems.base import Problem
from ..problems.conditions import TOLERANCE
from ..problems.play import NEGLIGIBLE, Play
from ..problems.policy import Policy
from ..problems.presentation import Presentation
from ..problems.solution import Solution

_MOST_SHOWN = 10


class WorstTail(NamedTuple):
    tail: Tail
    probability: Value
    scenario: str


class Violation(NamedTuple):
    """In scenario number `day`, tail number `tail` is exceeded with `probability`. Both count
    from 1, and tail 0 stands for the maximum ratio, with the ratio as its `probability`."""

    tail: int
    day: int
    probability: Value


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation(Displayable):
    """A policy's record in every scenario. That of a function with exact probabilities is exact."""

    instance: Problem
    policy: Policy
    play: Play
    ratio: Array
    tail_probability: Array
    worst_ratio: Value
    worst_day: int
    """The worst scenario, counted from 1."""
    value: Value
    """What OPT is the best of: the worst expected ratio or, with a prior, the expected ratio under
    it."""
    violations: tuple[Violation, ...]
    opt: float | None
    """None if the problem is infeasible, or if its optimum is not known."""
    quantiles: dict[float, float]
    """For each level q, the ratio that a share 1 - q is worse than, in the worst scenario."""
    cvar: dict[float, float]
    """Likewise, the mean of the worst 1 - q of the ratio's distribution."""

    optimum: Solution | None = None
    """The problem's own solution. None if it is too large to solve here."""

    def __repr__(self) -> str:
        return f"<Evaluation: worst_ratio={self.worst_ratio!r}, feasible={self.feasible}>"

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def distance_to_opt(self) -> float | None:
        """Below 0 only for a policy that breaks a constraint."""
        return None if self.opt is None else self.instance.sense * (float(self.value) - self.opt)

    @property
    def worst_input(self) -> str:
        """The name of the scenario with the worst expected ratio."""
        return self.play.scenarios.name(self.worst_day - 1)

    @property
    def cycle(self) -> tuple[str, ...] | None:
        """For inputs of every length: the requests that attain the ratio when repeated."""
        return self.play.cycle

    @property
    def worst_tails(self) -> tuple[WorstTail, ...]:
        """For each tail, the worst chance of a bad run, and where."""
        rows = zip(self.instance.tails, self.tail_probability, strict=True)
        places = ((tail, row, first_worst(row)) for tail, row in rows)
        return tuple(
            WorstTail(tail, row.item(x), self.play.scenarios.name(x)) for tail, row, x in places
        )

    def as_json(self) -> Data:
        axis = self.play.scenarios
        names = Presentation.of(self.instance).row_names()
        return (
            self.instance.as_json()
            | float_and_exact("worst_ratio", self.worst_ratio)
            | {
                "worst_day": self.worst_day,
                "worst_scenario": axis.label(self.worst_day - 1),
                "cycle": self.cycle,
                "worst_tails": [
                    tail.as_json() | float_and_exact("probability", chance) | {"scenario": name}
                    for tail, chance, name in self.worst_tails
                ],
                "value": float(self.value),
                "feasible": self.feasible,
                "opt": self.opt,
                "distance_to_opt": self.distance_to_opt,
                "quantiles": self.quantiles,
                "cvar": self.cvar,
                "violations": [
                    {
                        "tail": c,
                        "day": x,
                        "probability": float(p),
                        "row": names[c],
                        "scenario": axis.label(x - 1),
                    }
                    for c, x, p in self.violations
                ],
            }
        )

    def describe(self) -> Document:
        problem = self.instance
        words = Presentation.of(self.instance)
        axis = self.play.scenarios
        where = f"{'if the season ends on' if axis.ordered else 'on the'} {axis.noun}"
        facts = [
            *words.facts(),
            ("competitive ratio", f"{headline(self.worst_ratio)}, {where} {self.worst_input}"),
        ]
        for (gamma, delta), chance, name in self.worst_tails:
            said = f"{number(chance)}, {where} {name}; δ is {quote(delta)}"
            facts.append((f"worst P[ratio {words.beyond} {quote(gamma)}]", said))
        if problem.max_ratio or abs(float(self.value) - float(self.worst_ratio)) > TOLERANCE:
            facts.append((words.goal, headline(self.value)))
        facts += [("feasible", yes(self.feasible)), *self._beside_opt()]
        blocks = [Table(None, facts)]
        risks = [(f"{q:g}", number(self.quantiles[q]), number(self.cvar[q])) for q in self.cvar]
        if risks:
            blocks.append(Table(("level", "worst quantile", "worst CVaR"), risks))
        return Document([*blocks, self._violations()] if self.violations else blocks)

    def _beside_opt(self) -> list[tuple[str, str]]:
        distance = self.distance_to_opt
        if distance is not None:
            return [("OPT", headline(self.opt)), ("distance to OPT", number(round(distance, 12)))]
        if self.optimum is None:
            return [("OPT", "left out, as the LP of this horizon is too large")]
        return [
            (
                "OPT",
                "infeasible"
                if self.optimum.status == "infeasible"
                else "not settled; solve gives bounds",
            )
        ]

    def _violations(self) -> Table:
        problem, axis = self.instance, self.play.scenarios
        names = Presentation.of(problem).row_names()
        caps = [problem.max_ratio or 0, *(tail.delta for tail in problem.tails)]
        caps += [other.cap for other in self.play.others]

        def excess(broken: Violation) -> float:
            return abs(float(broken.probability) - float(caps[broken.tail]))

        worst = heapq.nlargest(_MOST_SHOWN, self.violations, key=excess)
        rows: list[tuple[str, ...]] = [
            (
                names[v.tail],
                axis.name(v.day - 1),
                number(v.probability),
                number(float(caps[v.tail])),
                number(excess(v), 3),
            )
            for v in worst
        ]
        more = len(self.violations) - len(worst)
        if more:
            rows.append((f"({more:,} more)", *["..."] * 4))
        return Table(("violated, worst first", axis.noun, "value", "cap", "excess"), rows)


def first_worst(values: Array) -> int:
    return int(np.argmax(values >= values.max() - (0 if values.dtype == object else NEGLIGIBLE)))


def __getattr__(name: str) -> object:
    return moved.find("analysis.evaluation", name)
