"""The deterministic optimum as a solution, and its proof."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...core.document import Block, Heading, Table
from ...core.errors import LimitError
from ...core.rationals import Value, to_fractions, to_gmp
from ...core.words import Data
from ...problems.base import Problem
from ...problems.conditions import Residuals
from ...problems.lp_solutions import weights_of
from ...problems.optimum import require_optimal
from ...problems.solution import Solution
from ...problems.solver import Approach, Solver, without_coins
from ...problems.weights import Proof, Weights
from .problem import Deterministic


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DeterministicSolution(Solution):
    instance: Deterministic

    @property
    def _own(self) -> Solution:
        """As the kind itself would hand it out."""
        held = self.instance.best.held
        found: Data = {"method": self.method, "status": self.status, "opt": self.opt, "f": self.f}
        return Solver.of(held).finish(Solution(instance=held, **found))

    @property
    def algorithm(self) -> Any:
        """For a state machine: to run, print or save."""
        require_optimal(self, "algorithm")
        return getattr(self._own, "algorithm", None)

    def residuals(self) -> Residuals:
        return Residuals(None, None, None)

    def as_json(self) -> Data:
        own = self._own.as_json() if self.f is not None and self.algorithm else {}
        return own | super().as_json()

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        return self.algorithm.table_rows() if self.algorithm else super().table_rows()

    def _policy_blocks(self) -> list[Block]:
        if self.algorithm:
            return [Heading("The algorithm"), *self.algorithm.describe().blocks]
        axis = self.instance.axes[0]
        return [Table(None, [(f"the best {axis.noun}", axis.name(int(self.f.argmax())))])]


class DeterministicSolver(Solver):
    problem: Deterministic
    methods = ("search",)
    proof_format = "lp-skirental-deterministic-certificate"

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        held, found, _ = self.problem.best
        pure = None if found.f is None else Solver.of(held).pure(found.used).astype(object)
        solution = DeterministicSolution(
            instance=self.problem,
            method=method,
            status=found.status,
            opt=found.opt,
            f=pure if pure is None else to_fractions(to_gmp(pure)),
        )
        return solution if exact else solution.in_floats()

    def prove(self, *, exact: bool) -> Proof:
        held, found, too_strict = self.problem.best
        witness: Data = {"of": self.proof_kind["of"], "kept": None, "missed": None}
        if found.ratio_duals is not None or found.ray:
            f = None if found.ray else Solver.of(held).pure(found.used).tolist()
            witness["kept"] = Solver.of(held).written_part(replace(weights_of(found), f=f))
        elif found.f is not None:
            w = [1, *[0] * (held.shape[1] - 1)]
            witness["kept"] = Solver.of(held).written_part(
                Weights(f=list(map(int, found.f)), w=w, z=[[0] * len(w)])
            )
        if too_strict:
            z = too_strict.live_rows().astype(int).tolist()
            witness["missed"] = Solver.of(too_strict).written_part(
                Weights(f=None, w=[0] * len(z[0]), z=z)
            )
        return Proof(witness=witness)

    @property
    def proof_kind(self) -> Data:
        return super().proof_kind | {"of": Solver.of(self.problem.problem).proof_format}

    def written_proof(self, weights: Weights) -> Data:
        header = self.proof_header(weights)
        return {key: value for key, value in header.items() if key != "u"} | weights.witness

    def least_delta(self, gamma: Fraction) -> Value | None:
        raise LimitError("for a deterministic algorithm a chance is 0 or 1, so there is no least δ")

    def policy_of(self, solution: Solution) -> object:
        return getattr(solution, "algorithm", None) or np.trim_zeros(solution.f.astype(float), "b")

    def without_coins(self) -> Problem:
        return self.problem

    @property
    def approaches(self) -> list[Approach]:
        return [Approach("search over γ", "solve", "search")]

    @property
    def numbers(self) -> list[str]:
        return Solver.of(self.problem.problem).numbers

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Problem:
        return without_coins(Solver.of(self.problem.problem).with_numbers(numbers))
