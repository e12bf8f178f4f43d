"""Solving and proving a state machine for inputs of every length."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ...core.errors import InputError, LimitError, notice
from ...core.rationals import Value, fraction_text
from ...core.words import Data
from ...problems.base import Problem, require_problem
from ...problems.lp_solutions import exact_solution, weights_of
from ...problems.solution import Solution
from ...problems.solver import Approach, CrossCheck, Solver, without_coins
from ...problems.weights import Proof, Weights
from ..machines.base import is_any
from .offsets import reachable_states
from .problem import EveryLength
from .search import Bounds, search
from .solution import EndlessSolution


class EndlessSolver(Solver):
    problem: EveryLength  # type: ignore[assignment]
    methods = ("potential",)
    is_kept = True
    proof_format = "lp-skirental-endless-certificate"

    @cached_property
    def bounds(self) -> Bounds:
        return search(self.problem)

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> EndlessSolution:
        found = self.bounds
        finite = self._finite
        status: Literal["infeasible", "optimal", "bounded"] = "bounded"
        if found.is_infeasible:
            status = "infeasible"
        elif found.is_settled:
            status = "optimal"
        stop: Literal["budget", "size", "method"] = "method"
        if found.ran_out:
            stop = "budget"
        elif found.is_too_large:
            stop = "size"
        solution = EndlessSolution(
            instance=self.problem,
            method=method,
            status=status,
            opt=found.lower if status == "optimal" else None,  # type: ignore[arg-type]
            lower=None if found.is_infeasible else found.lower,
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

    def prove(self, *, exact: bool) -> Proof:
        found, finite, machine = self.bounds, self._finite, self.problem.machine
        states = [machine.states[s] for s in reachable_states(machine)]
        lag = [["0" if s == t else None for t in states] for s in states]  # which is always true
        graph = found.graph
        if graph and (found.algorithm or found.adversary):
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
        return Proof(witness=witness)

    def written_proof(self, weights: Weights) -> Data:
        return self.proof_header(weights) | weights.witness

    def least_delta(self, gamma: Fraction) -> Value | None:
        raise LimitError("the least δ is found at a horizon; give one")

    def policy_of(self, solution: Solution) -> object:
        if self.bounds.algorithm is None:
            raise InputError("no algorithm for every length was found, so there is none to measure")
        return self.bounds.algorithm

    def without_coins(self) -> Problem:
        return require_problem(self.problem.changed(deterministic=True))

    @property
    def numbers(self) -> list[str]:
        return ["horizon", "budget"]

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Problem:
        problem = self.problem
        horizon = numbers.get("horizon", "any")
        if is_any(horizon):
            return require_problem(problem.changed(**numbers))
        if problem.additive:
            notice("at a horizon the ratio is strict, so the additive constant is left out")
        shorter = problem.up_to(horizon)
        return without_coins(shorter) if problem.deterministic else shorter

    @property
    def approaches(self) -> list[Approach]:
        return [Approach("potential function", "solve", "potential")]

    def cross_check(self, solution: Solution, solve: Callable[..., Solution]) -> CrossCheck:
        """The LP of a short horizon shares nothing with the potential, and must not be above it."""
        upper, problem = self.bounds.upper, self.problem
        if upper is None or problem.additive:
            return CrossCheck({}, [])
        short = exact_solution(problem.up_to(3), "compact")
        return CrossCheck(
            {"the optimum at the horizon 3 is above the upper bound": max(0, short.opt - upper)}, []
        )
