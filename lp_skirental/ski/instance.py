"""A ski-rental instance, and what a policy earns on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .. import kinds
from ..core import limits
from ..core.document import Document, Table
from ..core.rationals import Array, Number, decimal_text, to_whole
from ..core.released import ReleasedInstance
from ..core.tails import Tail, TailLike, tails_text, to_tails
from ..core.words import Data
from ..lp.program import Program
from ..problems.axis import Axis
from ..problems.base import Problem
from ..problems.play import Play
from ..problems.policy import Policy
from ..problems.programs import Parts
from ..problems.question import Task
from ..problems.several_kinds import SeveralKinds
from ..problems.statements import entries
from .compact import compact
from .fast.days import Rental, last_safe_days
from .min_max import min_max_program
from .ratios import costs
from .seasons import play_seasons

# The limits of `verify` are well below those of its routes, so that it takes seconds.
LIMITS: dict[Task, limits.Limit] = {
    "solve": limits.FLOAT,
    "exact": limits.EXACT,
    "exact by default": limits.Limit("an exact certificate", 1_000, 10_000),
    "dense": limits.DENSE,
    "compact": limits.COMPACT,
    "warm start": limits.WARM,
    "export": limits.EXPORT,
    "vipr": limits.VIPR,
    "certificate": limits.CERTIFICATE,
    "analysis": limits.DAY_BY_DAY,
    "exact frontier": limits.EXACT_FRONTIER,
    "map": limits.MAP,
    "all corners": limits.Limit("every corner of a frontier", 1_000, 1_000_000),
    "explain": limits.EXPLAIN,
    "page": limits.LIVE_PAGE,
    "verify printed": limits.Limit("the greedy as printed", 100, 1_000),
    "verify exact": limits.Limit("exact arithmetic in verify", 1_000, 10_000),
    "verify dense": limits.Limit("dense LPs in verify", 300, 3_000),
    "verify compact": limits.Limit("cold compact LPs in verify", 3_000, 10_000),
}


@dataclass(frozen=True, init=False, repr=False)
class Instance(ReleasedInstance, SeveralKinds, Problem):
    """Ski rental: rent for 1 a day or buy for n, under any bounds on risk. Purchase days t and
    season lengths x both run over 1..n.

    Args:
        n: The price of buying, a whole number.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        tail_curve: Points (γ, δ). For every γ from the first point on, P[ratio > γ] stays under the
            curve that is straight between them, and level after the last.
        cvar: Pairs (α, ρ). In every season, the worst share 1 - α of the ratios averages at most ρ.
        minimise_cvar: An α. OPT is then the worst season's CVaR at α, in place of its mean.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> print(ski.Instance(10, [(2, 0.1)]))
    n = 10, tail (2, 0.1)
    >>> ski.solve(ski.Instance(4, minimise_cvar=0.5), exact=True).opt
    Fraction(190, 109)
    """

    kind = "instance"
    formulations = ("dense", "compact")
    limits = LIMITS

    n: int
    tails: tuple[Tail, ...]

    def __init__(
        self,
        n: Number,
        tails: Iterable[TailLike] = (),
        *,
        tail_curve: Iterable[TailLike] = (),
        cvar: Iterable[str | Sequence[Number]] = (),
        minimise_cvar: Number | None = None,
    ) -> None:
        vars(self).update(n=to_whole(n, "n"), tails=to_tails(tails))
        if tail_curve != () or cvar != () or minimise_cvar is not None:
            extension = kinds.problem_class("ski rental with risks")
            vars(self).update(extension.read_risks(tail_curve, cvar, minimise_cvar))
        self._require_its_class()

    @classmethod
    def _kind_for(cls, options: Mapping[str, Any]) -> str:
        if options.keys().isdisjoint(("tail_curve", "cvar", "minimise_cvar")):
            return "ski rental"
        has_risks = kinds.problem_class("ski rental with risks").has_risks(options)
        return "ski rental with risks" if has_risks else "ski rental"

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n}, tails={self.tails!r})"

    def __str__(self) -> str:
        return f"n = {self.n}, {tails_text(self.tails)}"

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return type(self)(self.n, tails)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return Axis("day", self.n), Axis("day", self.n)

    @property
    def offline(self) -> Sequence[int]:
        return range(1, self.n + 1)

    @property
    def rental(self) -> Rental:
        return Rental(self.n, self.tails)

    @property
    def meets_paper_assumptions(self) -> bool:
        """Whether every γ >= 2 - 1/n, so that buying on day n is never bad."""
        return self.rental.last_day_is_safe

    def program(self, formulation: str) -> Program:
        if formulation == "dense":
            return min_max_program(self.n, self.tails)
        return super().program(formulation)

    def parts(self, formulation: str) -> Parts:
        return costs(self.n).parts(self.tails) if formulation == "dense" else compact(self.rental)

    def ratios(self, f: Array) -> Array:
        """The expected ratio Σ_t alpha(t, x) f_t for each x: the paper's equation (1)."""
        x, bought = self._days(f), np.cumsum(f)
        ratios: Array = np.cumsum((self.n + x - 1) * f) / x + (bought[-1] - bought)
        return ratios

    def tail_probabilities(self, f: Array) -> Array:
        """P[alpha(t, x) > γ] for each tail and each x."""
        bought = np.concatenate(([0], np.cumsum(f)))
        rows = [bought[1:] - bought[last_safe_days(self.n, tail.gamma)] for tail in self.tails]
        return np.array(rows, dtype=f.dtype).reshape(len(self.tails), self.n)

    def charges(self, y: Array, z: Array) -> Array:
        t = self._days(y)
        charges: Array = (self.n + t - 1) * np.cumsum((y / t)[::-1])[::-1] + (np.cumsum(y) - y)
        steps = np.zeros(self.n + 1, dtype=y.dtype)
        for tail, weights in zip(self.tails, z, strict=True):
            np.add.at(steps, last_safe_days(self.n, tail.gamma), weights)
            steps[1:] -= weights
        charges += np.cumsum(steps[:-1])
        return charges

    def live_rows(self) -> Array:
        x = np.arange(1, self.n + 1)
        live = [last_safe_days(self.n, tail.gamma) < x for tail in self.tails]
        return np.array(live, dtype=bool).reshape(len(self.tails), self.n)

    def _days(self, like: Array) -> Array:
        return np.arange(1, self.n + 1).astype(like.dtype)

    def play(self, policy: Policy) -> Play:
        return play_seasons(self.rental, policy)

    def statement(self) -> Data:
        return {"n": self.n}

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        given = entries(statement, ["n"], ["tail_curve", "cvar", "minimise_cvar"])
        return cls(given.pop("n"), **{k: v for k, v in given.items() if v is not None})

    def as_json(self) -> Data:
        return self.statement() | super().as_json()

    def describe(self) -> Document:
        rows = self._bounds_on_risk()
        bounds = Table(None, rows) if rows else "There are no tail constraints."
        return Document([f"Ski rental: rent for 1 a day, or buy for {self.n}.", bounds])

    def _bounds_on_risk(self) -> list[tuple[str, str]]:
        return [
            (f"tail{c}", f"P[ratio > {decimal_text(g)}] <= {decimal_text(d)} in every season")
            for c, (g, d) in enumerate(self.tails, 1)
        ]

    @property
    def size(self) -> int:
        return self.n

    def require(self, task: Task) -> None:
        # Most limits advise the float greedy, which is no help past its own.
        super().require(task if self.allows(task) or self.allows("solve") else "solve")
