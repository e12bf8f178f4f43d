"""The answer for inputs of every length, how it is proved, and how it reads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, Self

import numpy as np

from ....core.document import Block, Document, Heading, Table
from ....core.errors import InputError, LimitError
from ....core.rationals import Value, fraction_text
from ....core.words import Data, both, headline, number
from ...conditions import Residuals
from ...lp_solutions import exact_solution, weights_of
from ...optimum import Optimum
from ...presentation import Diagram, Presentation
from ...solution import Solution
from ...solver import Approach, CrossCheck, Solver
from ...weights import Weights
from ..problem import Online
from ..solution import FlowSolver, MachinePresentation
from .adversary import Automaton
from .argument import argument
from .duel import Opponent
from .memory import FiniteMemory
from .offsets import close_up
from .search import MOST_VARIABLES, Bounds, search


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EndlessSolution(Solution):
    """Its `status` is "bounded", and `opt` is None, unless `lower` and `upper` meet."""

    instance: Online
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
            both("lower", self.lower) | both("upper", self.upper) | both("constant", self.constant)
        )
        return self.instance.as_json() | {
            "method": self.method,
            "status": self.status,
            **both("opt", self.opt),
            **bounds,
            "lower_from_horizon": self.horizon,
            "stopped_by": self.stopped_by,
            "algorithm": self.algorithm and self.algorithm.as_json(),
            "adversary": self.adversary and self.adversary.as_json(),
            "hard_inputs": self._hard_inputs(),
        }

    def _hard_inputs(self) -> list[list[str]]:
        drawn = (self.adversary.sample(seed=seed) for seed in range(12)) if self.adversary else ()
        return [[*one] for one in dict.fromkeys(map(tuple, drawn)) if one][:3]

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
        problem, facts = self.instance, Presentation.of(self.instance).facts()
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


class EndlessSolver(FlowSolver, of=Online):
    methods = ("potential",)
    is_kept = True
    proof_format = "lp-skirental-endless-certificate"

    @classmethod
    def suits(cls, owner: Online) -> bool:
        return owner.is_endless

    @cached_property
    def bounds(self) -> Bounds:
        return search(self.problem)

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> EndlessSolution:
        found = self.bounds
        is_open, finite = not found.is_infeasible, self._finite
        stop: Literal["budget", "size", "method"] = (
            "budget" if found.ran_out else "size" if found.is_too_large else "method"
        )
        solution = EndlessSolution(
            instance=self.problem,
            method=method,
            status="infeasible" if not is_open else "optimal" if found.is_settled else "bounded",
            opt=found.lower if is_open and found.is_settled else None,  # type: ignore[arg-type]
            lower=found.lower if is_open else None,
            upper=found.upper,
            algorithm=found.algorithm,
            adversary=None if finite else found.adversary,
            horizon=finite.instance.as_json()["horizon"] if finite else None,
            stopped_by=None if found.is_settled else stop,
        )
        return solution if exact else solution.in_floats()

    @property
    def _finite(self) -> Solution | None:
        found = self.bounds
        return found.finite if found.finite and found.finite.opt in (None, found.lower) else None

    def prove(self, *, exact: bool) -> Weights:
        found, finite, machine = self.bounds, self._finite, self.problem.machine
        states = [machine.states[s] for s in close_up(machine)]
        lag = [["0" if s == t else None for t in states] for s in states]  # which is always true
        if (graph := found.graph) and (found.algorithm or found.adversary):
            lag = [
                [None if c == np.inf else fraction_text(graph.amount(int(c))) for c in row]
                for row in graph.lag
            ]
        witness: Data = {"states": states, "lag": lag}
        witness["ratio"] = found.upper and fraction_text(found.upper)
        witness["algorithm"] = found.algorithm and found.algorithm.as_json()
        witness["adversary"] = None if finite else found.adversary and found.adversary.as_json()
        is_forced = self.problem.deterministic and found.adversary
        witness["bound"] = fraction_text(found.lower) if is_forced else None
        if finite:
            proof = Solver.of(finite.instance).written_proof(weights_of(finite))
            witness["finite"] = {key: proof[key] for key in ("horizon", "adversary", "algorithm")}
        return Weights(f=None, w=(), z=(), witness=witness)

    def written_proof(self, weights: Weights) -> Data:
        return self.proof_header(weights) | weights.witness

    def least_delta(self, gamma: Fraction) -> Value | None:
        raise LimitError("the least δ is found at a horizon; give one")

    def policy_of(self, solution: Solution) -> object:
        if self.bounds.algorithm is None:
            raise InputError("no algorithm for every length was found, so there is none to measure")
        return self.bounds.algorithm

    def own_deterministic(self) -> Online:
        return self.problem.changed(deterministic=True)

    @property
    def numbers(self) -> list[str]:
        return ["horizon", "budget"]

    def saved(self) -> Data:
        return self.problem.statement()

    @property
    def approaches(self) -> list[Approach]:
        return [Approach("potential function", "solve", "potential")]

    def cross_check(self, solution: Solution, solve: Callable[..., Solution]) -> CrossCheck:
        """The LP of a short horizon shares nothing with the potential, and must not be above it."""
        upper, problem = self.bounds.upper, self.problem
        if upper is None or problem.additive:
            return CrossCheck({}, [])
        short = exact_solution(problem.changed(horizon=3, deterministic=False), "compact")
        return CrossCheck(
            {"the optimum at the horizon 3 is above the upper bound": max(0, short.opt - upper)}, []
        )


class _EndlessPresentation(MachinePresentation, of=Online):
    @classmethod
    def suits(cls, owner: Online) -> bool:
        return owner.is_endless

    def own_proof(self) -> list[Block]:
        return [*argument(self.problem, EndlessSolver.of(self.problem).bounds)]

    def diagrams(self, solution: Optimum) -> list[Diagram]:
        found, diagrams = EndlessSolver.of(self.problem).bounds, []
        if algorithm := found.algorithm:
            nodes = range(len(algorithm.nodes))
            boxes = [
                [
                    f"{v}: Φ is {number(algorithm.potential[v], 4, longest=9)}",
                    *algorithm.mix_text(v).split(", "),
                ]
                for v in nodes
            ]
            arrows = [
                (v, to, request)
                for v in nodes
                for request, (to, _) in zip(
                    self.problem.machine.requests, algorithm.nodes[v].after, strict=True
                )
            ]
            diagrams.append(
                Diagram(
                    "The algorithm: its potential, and the states that it has in mind",
                    boxes,
                    arrows,
                )
            )
        if adversary := found.adversary:
            choices = [*map(adversary.choices, range(len(adversary.nodes)))]
            boxes = [
                [str(v), *(text for text, to in said if to is None)]
                for v, said in enumerate(choices)
            ]
            arrows = [
                (v, to, text)
                for v, said in enumerate(choices)
                for text, to in said
                if to is not None
            ]
            diagrams.append(
                Diagram("The adversary: its requests, with their chances", boxes, arrows)
            )
        return diagrams
