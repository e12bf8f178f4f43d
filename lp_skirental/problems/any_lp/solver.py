"""Solving and proving any LP. It is always solved exactly, so its status is never a float's."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from gmpy2 import lcm, mpq

from ...core.errors import CannotRun, InputError, SolverError
from ...core.rationals import Value
from ...core.words import Data
from ...lp.adapter import BACKENDS
from ...lp.deciding import Decided
from ...lp.doubts import decide_with_doubts
from ...lp.duality import dual_of
from ...lp.general import GeneralLP, LPRow, LPVariable
from ...lp.libraries import library
from ...lp.tolerances import why_floats_differ
from ..base import Problem
from ..optimum import require_decided
from ..solver import Approach, QuestionSolver
from ..weights import Proof, Weights
from .problem import LinearProgram
from .solution import LPSolution


class LPSolver(QuestionSolver):
    problem: LinearProgram
    methods = ("highs",)
    is_kept = True

    @cached_property
    def found(self) -> Decided:
        self.problem.require("solve")
        found = decide_with_doubts(self.problem.lp)
        if self.problem.confirm and found.x is not None:
            self.problem.confirm(found.x, found.value)
        return found

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> LPSolution:
        return LPSolution(instance=self.problem, method=method, exact=exact, _found=self.found)

    def whole_lp(self, formulation: str | None, rows: Sequence[object] = ()) -> GeneralLP:
        if formulation is not None:
            raise InputError("an LP of your own has no formulations; leave that out")
        return self.problem.lp

    def without_coins(self) -> Problem:
        raise InputError("an LP of your own is no online problem; leave out deterministic")

    @property
    def approaches(self) -> list[Approach]:
        routes = [(f"{name}, in floats", name, False) for name in BACKENDS]
        return [Approach("exact", "solve", "highs", exact=True)] + [
            Approach(name, "solve", backend, run=partial(self._in_floats, backend, is_dual))
            for name, backend, is_dual in [*routes, ("highs, the dual", "highs", True)]
        ]

    def _in_floats(self, backend: str, is_dual: bool) -> LPSolution:
        """Only the status and the value, by a library on its own."""
        lp = self.problem.lp
        if self.found.why_undecided:
            raise CannotRun("floats cannot settle what hangs on rounding")
        try:
            value = library(backend).optimum(dual_of(lp) if is_dual else lp)
        except (SolverError, ValueError) as error:
            raise CannotRun(str(error)) from None
        if isinstance(value, float) and not math.isfinite(value):
            raise CannotRun("its optimum is not a finite float")
        if not isinstance(value, str):
            found = Decided("optimal", value=mpq(value))
        elif not is_dual:
            found = Decided("infeasible" if value == "infeasible" else "unbounded")
        elif value == "unbounded" or self.found.status == "infeasible":
            found = Decided("infeasible")  # an infeasible dual fits this, and "unbounded" too
        else:
            found = Decided("unbounded")
        return LPSolution(instance=self.problem, method=backend, exact=False, _found=found)

    def prices(self, solution: LPSolution) -> dict[str, Value]:
        found = solution.shadow_prices
        return {row.name: found[row.name] for row in self.problem.lp.rows} if found else {}

    def why_floats_differ(self, solution: LPSolution) -> str | None:
        return why_floats_differ(self.problem.lp, self.found, solution.opt)

    def prove(self, *, exact: bool) -> Proof:
        lp, found = self.problem.lp, self.found
        require_decided(found.why_undecided, "certificate")
        vectors = {}
        if found.x is not None:
            vectors["x"] = listed_vector(lp.variables, found.x)
        if found.y is not None:
            vectors["y"] = listed_vector(lp.rows, found.y)
        if found.ray is not None:
            vectors["ray"] = listed_vector(lp.variables, found.ray)
        return Proof(witness={"proof": vectors})

    def written_proof(self, weights: Weights) -> Data:
        """Rounding raises the version, and so does one side alone. An older checker knows
        neither."""
        version = 2 if self.problem.lp.rounded else 1
        if "bound" in weights.witness.get("proof", ()):
            version = 3
        header = {"format": self.proof_format, "version": version}
        return header | self.problem.statement() | weights.witness


def listed_vector(parts: Sequence[LPVariable | LPRow], values: Sequence[Fraction]) -> Data:
    """Whole numbers over one denominator. Long ones are hexadecimal, which is read far sooner."""

    def text(whole: Any) -> str:
        return str(whole) if whole.bit_length() < 2000 else f"{whole:#x}"

    denominator = lcm(1, *{value.denominator for value in values})
    numerators = {
        part.name: text(denominator // value.denominator * value.numerator)
        for part, value in zip(parts, values, strict=True)
        if value
    }
    return {"values": numerators, "over": text(denominator)}
