"""The best deterministic algorithm, for any kind of problem.

One has the ratio γ exactly when the tail (γ, 0) can be met. That needs no LP: fine every bad run,
and see whether the best response pays a fine. If it does, those fines are the proof.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ..core import limits
from ..core.document import Block, Document, Heading, Table
from ..core.errors import InputError, LimitError
from ..core.rationals import Array, Value, from_gmp, simplest_between, to_fractions, to_gmp
from ..core.tails import TailLike
from ..core.words import Data
from .axis import Axis
from .base import Problem, require_problem
from .conditions import Residuals
from .lp_solutions import exact_solution, weights_of
from .optimum import Optimum, require_optimal
from .presentation import Box, Presentation
from .solution import Solution
from .solver import Approach, Solver
from .weights import Weights

_NEAR, _NEAREST = Fraction(1, 10**9), Fraction(1, 10**60)


class Best(NamedTuple):
    held: Problem
    """With the tails at δ = 0 that the answer keeps."""
    solution: Solution
    """Of `held`, with a policy that tosses no coin."""
    too_strict: Problem | None = None
    """With a slightly better γ, which cannot be met."""


def without_coins(problem: Problem) -> Problem:
    require_problem(problem)
    return Solver.of(problem).own_deterministic() or Deterministic(problem)


@dataclass(frozen=True, init=False, repr=False)
class Deterministic(Problem):
    """A problem, with no coins allowed. Its choices are those of the problem that it is held to."""

    problem: Problem

    def __init__(self, problem: Problem) -> None:
        problem.require("multipliers")
        limits.DETERMINISTIC.require(problem.size)
        shared = {name: getattr(problem, name) for name in ("kind", "tails", "prior", "max_ratio")}
        vars(self).update(
            shared, problem=problem, limits={**problem.limits, **limits.FOR_DETERMINISTIC}
        )

    def __str__(self) -> str:
        return f"{self.problem}, deterministic"

    def describe(self) -> Document:
        return Document([*self.problem.describe().blocks, "The algorithm may toss no coin."])

    @cached_property
    def best(self) -> Best:
        gammas = [gamma for gamma, delta in self.tails if delta < 1]
        is_drawn = bool(self.problem.statement().get("draws"))
        if is_drawn and any(0 < delta < 1 for _, delta in self.tails):
            raise InputError("with draws, a deterministic algorithm can take only tails with δ = 0")
        if self.prior is None and not is_drawn:
            return _least_worst_ratio(self.problem, gammas)
        # The goal is a mean, so the best mixture is no better than each of its parts.
        held = _held(self.problem, *gammas, *filter(None, [self.max_ratio]))
        return Best(held, exact_solution(held, held.formulations[-1]))

    @property
    def sense(self) -> int:
        return self.problem.sense

    @property
    def size(self) -> int:
        return self.problem.size

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.best.held.axes

    @property
    def offline(self) -> Sequence[Fraction | int]:
        return self.best.held.offline

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return type(self)(self.problem.with_tails(tails))

    def with_prior(self, *given: Any, **options: Any) -> Self:
        return type(self)(self.problem.with_prior(*given, **options))

    def ratios(self, f: Array) -> Array:
        return self.best.held.ratios(f)

    def _no_lp(self, *_: object) -> Any:
        raise InputError(limits.FOR_DETERMINISTIC["dense"].instead)

    parts = tail_probabilities = live_rows = charges = play = _no_lp  # type: ignore[assignment]

    def statement(self) -> Data:
        return self.problem.statement() | {"deterministic": True}

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        raise InputError("read the problem itself, and then ask for its deterministic optimum")

    def as_json(self) -> Data:
        return self.problem.as_json() | {"deterministic": True}


def _held(problem: Problem, *gammas: Fraction) -> Problem:
    return problem.with_tails([Solver.of(problem).tail(gamma, 0) for gamma in gammas])


def _within(problem: Problem, gamma: Fraction) -> tuple[Problem, Array] | None:
    """A policy that tosses no coin, and never has a ratio beyond γ."""
    held = _held(problem, gamma)
    least, extra = held.best_response(held.charges(np.zeros(held.shape[1]), held.live_rows() * 1.0))
    return None if least > 0.5 else (held, Solver.of(held).pure(extra < 0.5))


def _least_worst_ratio(problem: Problem, gammas: list[Fraction]) -> Best:
    """Bisect, and move the good end to the ratio that was really reached. `gammas` must be kept."""
    sense, bad = problem.sense, Fraction(1)

    def worst(found: tuple[Problem, Array], kind: type) -> Fraction:
        held, f = found
        return sense * from_gmp((sense * held.ratios(to_gmp(f.astype(kind)))).max())

    if gammas and not _within(problem, strictest := sense * min(sense * g for g in gammas)):
        held = _held(problem, strictest)
        return Best(held, Solution(instance=held, method="", status="infeasible"), held)
    tries = [bad, Fraction(0)] if sense < 0 else (Fraction(2) ** (2**k - 1) for k in range(9))
    good, found = next(((g, one) for g in tries if (one := _within(problem, g))), (bad, None))
    if found is None:
        raise LimitError("the deterministic ratio is past the limit of 1e76; use smaller penalties")
    # Floats are quick, and only suggest a γ: each is tried exactly, and must narrow the bracket.
    for kind in (float, object):
        while True:
            ratio = worst(found, kind)
            step = _NEAR * ratio if kind is float else _NEAREST / ratio.denominator
            nearer = ratio - sense * step
            nearer = simplest_between(*sorted((nearer, nearer - sense * step / 2)))
            if not sense * bad < sense * nearer < sense * good:
                break
            if not (better := _within(problem, nearer)):
                break
            found, good = better, sense * min(sense * nearer, sense * worst(better, kind) + step)
            third = (good - bad) / 3
            middle = simplest_between(*sorted((bad + third, bad + 2 * third)))
            if halved := _within(problem, middle):
                found, good = halved, middle
            else:
                bad = middle
    if sense * (ratio - 1) < 0:
        raise InputError("some choice beats the offline optimum in every scenario; correct that")
    held, f = _within(problem, ratio) or found
    exact = to_fractions(to_gmp(f.astype(object)))
    solution = Solution(instance=held, method="", status="optimal", opt=ratio, f=exact)
    below = None if ratio == 1 else _held(problem, ratio - sense * _NEAREST / ratio.denominator)
    return Best(held, solution, below)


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


class _Solver(Solver, of=Deterministic):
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

    def prove(self, *, exact: bool) -> Weights:
        held, found, too_strict = self.problem.best
        witness: Data = {"of": self.proof_kind["of"], "kept": None, "missed": None}
        if found.ratio_duals is not None or found.ray:
            f = None if found.ray else Solver.of(held).pure(found.used).tolist()
            witness["kept"] = _part(held, replace(weights_of(found), f=f))
        elif found.f is not None:
            w = [1, *[0] * (held.shape[1] - 1)]
            witness["kept"] = _part(held, Weights(f=[*map(int, found.f)], w=w, z=[[0] * len(w)]))
        if too_strict:
            z = too_strict.live_rows().astype(int).tolist()
            witness["missed"] = _part(too_strict, Weights(f=None, w=[0] * len(z[0]), z=z))
        return Weights(f=None, w=(), z=(), witness=witness)

    @property
    def proof_kind(self) -> Data:
        return super().proof_kind | {"of": Solver.of(self.problem.problem).proof_format}

    def written_proof(self, weights: Weights) -> Data:
        header = self.proof_header(weights)
        return {key: value for key, value in header.items() if key != "u"} | weights.witness

    def least_delta(self, gamma: Fraction) -> Value | None:
        raise LimitError("without coins, a chance is 0 or 1, so there is no least δ")

    def policy_of(self, solution: Solution) -> object:
        return getattr(solution, "algorithm", None) or np.trim_zeros(solution.f.astype(float), "b")

    def own_deterministic(self) -> Problem:
        return self.problem

    @property
    def approaches(self) -> list[Approach]:
        return [Approach("search over γ", "solve", "search")]

    @property
    def numbers(self) -> list[str]:
        return Solver.of(self.problem.problem).numbers

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Problem:
        return without_coins(Solver.of(self.problem.problem).with_numbers(numbers))


def _part(problem: Problem, weights: Weights) -> Data:
    """A certificate, less the statement."""
    written = Solver.of(problem).written_proof(weights)
    stated = {"format", "version", *problem.statement()}
    return {key: written[key] for key in written if key not in stated}


class _Presentation(Presentation, of=Deterministic):
    problem: Deterministic

    def facts(self) -> list[tuple[str, str]]:
        return [*super().facts(), *Presentation.of(self.problem.problem).facts()[1:]]

    def tree(self, solution: Optimum) -> dict[tuple[str, ...], Box]:
        return Presentation.of(self.problem.best.held).tree(solution)
