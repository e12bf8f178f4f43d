"""Solving and proving ski rental under CVaR or a curve of tails."""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ...core import limits
from ...core.errors import InputError, SolverError
from ...core.rationals import (
    Array,
    Number,
    Value,
    common_integers,
    fraction_text,
    from_gmp,
    integer_texts,
    to_fractions,
)
from ...core.released import formerly
from ...core.tails import Tail
from ...core.words import Data, headline
from ...lp.adapter import BACKENDS
from ...problems.conditions import Conditions
from ...problems.model import adapter_for
from ...problems.play import Measure
from ...problems.solution import Solution
from ...problems.solver import Approach, Solver
from ...problems.weights import Weights
from . import programs, search
from .measures import measures
from .problem import RiskInstance
from .search import RiskGreedy


class RiskSolution(Solution):
    """Its proof is an envelope, so it has no multipliers."""

    instance: RiskInstance

    def _headlines(self) -> list[tuple[str, str]]:
        if not self.instance.minimise_cvar:
            return super()._headlines()
        return [
            ("OPT, the worst CVaR", headline(self.opt)),
            ("worst expected ratio", headline(self.worst_ratio)),
        ]


class RiskConditions(Conditions):
    problem: RiskInstance

    @cached_property
    def _measures(self) -> list[Measure]:
        return measures(self.problem.risks, self.f)

    def objective_values(self) -> Array:
        return self._measures[0].values

    def others(self) -> list[Measure]:
        return self._measures[1:]

    def charge_stack(self) -> None:
        return None


class RiskSolver(Solver):
    problem: RiskInstance
    methods = ("greedy", *BACKENDS)

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        risks = self.problem.risks
        if method in BACKENDS:
            return self._by_lp(method, exact=exact)
        if risks.n == 1:
            one = Fraction(1) if exact else 1.0
            return self._solution(method, one, np.array([one]))
        if not search.is_feasible(risks, exact=exact, compiled=compiled):
            return self._solution(method)
        greedy = RiskGreedy(risks, "float", compiled)
        ratio: Value = search.least_ratio(greedy)
        if exact:
            greedy = RiskGreedy(risks, "exact")
            ratio = from_gmp(search.exact_ratio(greedy, float(ratio)).ratio)
        return self._solution(method, ratio, *greedy.policy())

    def _solution(
        self,
        method: str,
        opt: Value | None = None,
        f: Array | None = None,
        binding: Array | None = None,
    ) -> Solution:
        if opt is None or f is None:
            return RiskSolution(instance=self.problem, method=method, status="infeasible")
        found: Data = {"opt": opt, "f": to_fractions(f), "binding": binding}
        return RiskSolution(instance=self.problem, method=method, status="optimal", **found)

    def _by_lp(self, backend: str, *, exact: bool = False, searching: bool = False) -> Solution:
        from ...lp.exact import solve_closely, solve_exactly

        risks = self.problem.risks
        limits.RISK_LP.require(risks.n, len(risks.tails))
        if not searching:
            f = self.solve("greedy", exact=False, compiled=None).f
            thresholds = programs.thresholds_of(
                risks, np.zeros(risks.n) if f is None else f.cumsum()
            )
        else:
            found = programs.best_thresholds(risks)
            if found is None:
                return self._solution(backend)
            thresholds = found
        program = programs.program(risks, thresholds)
        if exact:
            answer = solve_exactly(program)
        else:
            try:
                adapter = adapter_for(program, backend)
                adapter.run()
                answer = adapter.read().answer
            except SolverError:
                answer = solve_closely(program)
        method = f"{backend} dense" + (", at the greedy's thresholds" if self._has_cvar else "")
        if answer.value is None or answer.x is None:
            return self._solution(method)
        value, f = answer.value, answer.x[: risks.n]
        return self._solution(
            method, *(from_gmp(value), f) if exact else (float(value), f.astype(float))
        )

    @property
    def _has_cvar(self) -> bool:
        return bool(self.problem.cvar or self.problem.minimise_cvar)

    @property
    def approaches(self) -> list[Approach]:
        fixed = ", fixed thresholds" if self._has_cvar else ""
        found = [
            Approach("greedy, compiled", "solve", "greedy", compiled=True),
            Approach("greedy, exact", "verify exact", "greedy", exact=True),
            *(Approach(f"{name} dense{fixed}", "verify dense", name) for name in BACKENDS),
        ]
        search_all = partial(self._by_lp, "highs", searching=True)
        mixed = Approach("highs MIP, all thresholds", "verify compact", "highs", run=search_all)
        return [*found, mixed] if self._has_cvar else found

    def least_delta(self, gamma: Fraction) -> Value | None:
        """By bisection, to 1e-9."""

        def will_do(billionths: int) -> bool:
            tails = *self.problem.tails, Tail(gamma, Fraction(billionths, 10**9))
            return self.problem.n == 1 or search.is_feasible(
                self.problem.risks._replace(tails=tails)
            )

        least = bisect_left(range(10**9 + 1), True, key=will_do)
        return None if least > 10**9 else least / 10**9

    @formerly(level="lambda_prime")
    def mass_problem(self, lambda_prime: Number) -> RiskInstance:
        raise InputError("LP(λ′) cannot take CVaR or a curve of tails; leave out lambda_prime")

    def binding_tails(self, solution: Solution) -> tuple[int, ...]:
        rows = np.unique(() if solution.binding is None else solution.binding).tolist()
        return tuple(c for c in rows if 0 < c <= len(self.problem.tails))

    # ---- The proof: a policy, and an envelope over all policies that would do better.

    def prove(self, *, exact: bool) -> Weights:
        risks = self.problem.risks
        if risks.n == 1:
            return _weights(np.ones(1, dtype=int), Fraction(1), None)
        if exact:
            self.problem.require("exact")
        upwards = RiskGreedy(risks, "exact" if exact else "up")
        if not search.is_feasible(risks, exact=exact):
            upwards.mass(None)
            return _weights(None, None, np.append(upwards.totals(), upwards.one))
        near = search.least_ratio(RiskGreedy(risks, "float"))
        if exact:
            root = search.exact_ratio(upwards, near)
            envelope = np.array([*root.totals, 1, *root.falls], dtype=object)
            return _weights(upwards.policy()[0], from_gmp(root.ratio), envelope)
        downwards = RiskGreedy(risks, "down")
        low = Fraction(near)
        high = Fraction(near)
        steps = [Fraction(4**k, 2**44) for k in range(12)]
        low = next((low - step for step in steps if upwards.mass(low - step) < 1), low)
        if not any(downwards.mass(high + step) >= 1 for step in steps):
            raise SolverError("the bounds on risk leave no room to round; ask for an exact proof")
        return _weights(downwards.policy()[0], low, np.append(upwards.totals(), upwards.one))

    def written_proof(self, weights: Weights) -> Data:
        f = None if weights.f is None else integer_texts(weights.f)
        return self.proof_header(weights) | {"f": f} | weights.witness


def _weights(f: Array | None, bound: Fraction | None, envelope: Array | None) -> Weights:
    """`envelope` has the n totals, the number that stands for 1, and any n falls."""
    texts = [] if envelope is None else integer_texts(common_integers(envelope))
    end = len(texts) if f is None else len(f) + 1
    witness: Data = {"envelope": texts[:end] or None, "falls": texts[end:] or None}
    witness |= {"bound": bound and fraction_text(bound)}
    return Weights(f=None if f is None else common_integers(f), w=(), z=(), witness=witness)
