"""The answer for inputs of every length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, Self

from ...core.document import Block, Document, Heading, Table
from ...core.errors import InputError
from ...core.rationals import Value
from ...core.words import Data, float_and_exact, headline
from ...problems.conditions import Residuals
from ...problems.presentation import Presentation
from ...problems.solution import Solution
from .adversary import Automaton
from .memory import FiniteMemory
from .problem import EveryLength
from .search import MOST_VARIABLES
from .without_coins import Opponent


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EndlessSolution(Solution):
    """Its `status` is "bounded", and `opt` is None, unless `lower` and `upper` meet."""

    instance: EveryLength  # type: ignore[assignment]
    lower: Fraction | None
    upper: Fraction | None
    """None if no algorithm was found, which does not show that there is none."""
    algorithm: FiniteMemory | None
    """To run on an input of any length. It has the `potential` that proves its ratio."""
    adversary: Automaton | Opponent | None
    """Its `sample` draws a hard input."""
    horizon: int | None
    """The horizon whose optimum gives the lower bound, if one does."""
    stopped_by: Literal["budget", "size", "method"] | None = None
    """Why the bounds do not meet, if they do not."""

    @property
    def exact(self) -> bool:
        return isinstance(self.opt, Fraction)

    @property
    def constant(self) -> Fraction | None:
        """Our expected cost is at most `upper` times the offline cost, plus this."""
        return None if self.algorithm is None else self.algorithm.constant

    @property
    def worst_ratio(self) -> Value:
        return self.upper  # type: ignore[return-value]

    def residuals(self) -> Residuals:
        return Residuals(None, None, None)

    def in_floats(self) -> Self:
        return replace(self, opt=self.opt and float(self.opt))

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        raise InputError("an algorithm for every length is no table; its certificate holds it")

    def as_json(self) -> Data:
        bounds = (
            float_and_exact("lower", self.lower)
            | float_and_exact("upper", self.upper)
            | float_and_exact("constant", self.constant)
        )
        return self.instance.as_json() | {
            "method": self.method,
            "status": self.status,
            **float_and_exact("opt", self.opt),
            **bounds,
            "lower_from_horizon": self.horizon,
            "stopped_by": self.stopped_by,
            "algorithm": self.algorithm and self.algorithm.as_json(),
            "adversary": self.adversary and self.adversary.as_json(),
            "hard_inputs": self._hard_inputs(),
        }

    def _hard_inputs(self) -> list[list[str]]:
        drawn = (self.adversary.sample(seed=seed) for seed in range(12)) if self.adversary else ()
        return [list(one) for one in dict.fromkeys(map(tuple, drawn)) if one][:3]

    def _why_open(self) -> str:
        seconds = f"{self.instance.budget:g}"
        if self.stopped_by == "size":
            return (
                f"The bounds did not meet, and the next LP is past the limit of "
                f"{MOST_VARIABLES:,} variables. More time would not help."
            )
        if self.stopped_by == "method":
            return "The bounds did not meet, and the search has nothing left to try."
        if self.instance.is_timed:
            return f"The bounds did not meet in {seconds} seconds. A larger --budget gives more."
        return (
            "The bounds did not meet within the default amount of work. To search for longer, "
            "give --budget a number of seconds, such as 120."
        )

    def describe(self) -> Document:
        problem = self.instance
        facts = Presentation.of(self.instance).facts()
        facts += [("method", self.method), ("status", self.status)]
        if self.status == "infeasible":
            short = f", even on inputs of up to {self.horizon} requests" if self.horizon else ""
            why = f"No algorithm meets the tails{short}."
            return Document([Table(None, facts), why])
        if self.status == "optimal":
            facts.append(("OPT", headline(self.opt)))
        else:
            upper = "not known" if self.upper is None else headline(self.upper)
            facts += [("OPT is at least", headline(self.lower)), ("OPT is at most", upper)]
        if problem.additive and self.algorithm:
            facts.append(("additive constant", headline(self.constant)))
        blocks: list[Block] = [Table(None, facts), problem.scope]
        if self.algorithm is None:
            blocks.append(
                "No algorithm for every length was found. That does not show that there is none."
            )
        if self.status != "optimal":
            blocks.append(self._why_open())
        if self.horizon:
            blocks.append(f"The lower bound is the optimum at the horizon {self.horizon}.")
        if self.algorithm:
            blocks += [Heading("The algorithm"), *self.algorithm.describe().blocks]
        if self.adversary:
            blocks += [Heading("The adversary"), *self.adversary.describe().blocks]
            blocks.append(
                Table(
                    ["hard inputs, drawn from it"], [[" ".join(one)] for one in self._hard_inputs()]
                )
            )
        return Document(blocks)
