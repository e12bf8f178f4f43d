"""A state machine is solved by its LP. This is what its flows add to that."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ...core.rationals import Array
from ...core.words import Data
from ...problems.base import Problem
from ...problems.solution import Solution, recast
from ...problems.solver import Solver
from ...problems.weights import Weights
from . import proof
from .problem import Online
from .solution import OnlineSolution


class MachineSolver(Solver):
    problem: Online

    def finish(self, solution: Solution) -> Solution:
        return recast(solution, OnlineSolution)

    def pure(self, usable: Array) -> Array:
        f = np.zeros(len(usable), dtype=int)
        f[-1] = 1
        for node, _, variables in self.problem.flow.decisions:
            f[next((v for v in variables if usable[v]), variables[0])] = f[node.inflow].sum()
        return f

    @property
    def numbers(self) -> list[str]:
        return ["horizon", "max_ratio"] if self.problem.predicted else ["horizon"]

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Problem:
        changed: Problem = self.problem.changed(**numbers)
        return changed

    def saved(self) -> Data:
        """With more states than the horizon needs, so that the file can serve a longer one."""
        machine = self.problem.machine
        if self.problem.draws:  # those fix the horizon
            return self.problem.statement()
        return self.problem.statement() | machine.explored(len(machine.table) + 100).statement()

    @property
    def proof_format(self) -> str:
        return f"lp-skirental-online{'-prior' if self.problem.predicted else ''}-certificate"

    def written_proof(self, weights: Weights) -> Data:
        problem = self.problem
        return self.proof_header(weights) | proof.written(problem.flow, weights, problem.horizon)

    def read_terms(self, terms: Any) -> dict[int, Fraction]:
        return proof.read_terms(self.problem.flow, terms)
