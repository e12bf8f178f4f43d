"""A ski-rental instance, and what a policy earns on it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from ...core import limits
from ...core.document import Document, Table
from ...core.errors import InputError
from ...core.limits import Task
from ...core.rationals import Array, Number, decimal_text, quote, to_fraction, to_whole
from ...core.tails import Tail, TailLike, tails_text, to_tails
from ...core.words import Data, number, spans
from ...greedy.cover import deficient_cover
from ...greedy.days import Rental, last_safe_days
from ..axis import Axis
from ..base import Problem, Section, Solver
from ..play import Play
from ..policy import Policy
from ..programs import Parts
from ..solution import Solution
from ..statements import entries
from . import formulations
from .baseline import interpolation_curve
from .mass import MassProblem
from .seasons import play_seasons
from .solver import Greedy
from .theorem1 import theorem1


@dataclass(frozen=True, init=False)
class Instance(Problem):
    """Rent for 1 a day or buy for n, under any number of tail constraints.

    Purchase days t and season lengths x both run over 1..n. The methods that take a policy need
    O(n) per tail.
    """

    kind = "instance"
    formulations = ("dense", "compact")
    limits = limits.FOR_SKI_RENTAL

    n: int
    tails: tuple[Tail, ...]

    def __init__(self, n: Number, tails: Iterable[TailLike] = ()) -> None:
        object.__setattr__(self, "n", to_whole(n, "n"))
        object.__setattr__(self, "tails", to_tails(tails))

    def __str__(self) -> str:
        return f"n = {self.n}, " + tails_text(self.tails)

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

    def parts(self, formulation: str) -> Parts:
        if formulation == "dense":
            return formulations.table(self.n).parts(self.tails)
        return formulations.compact(self.rental)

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

    def prices(self, y: Array, z: Array) -> Array:
        t = self._days(y)
        prices: Array = (self.n + t - 1) * np.cumsum((y / t)[::-1])[::-1] + (np.cumsum(y) - y)
        steps = np.zeros(self.n + 1, dtype=y.dtype)
        for tail, weights in zip(self.tails, z, strict=True):
            np.add.at(steps, last_safe_days(self.n, tail.gamma), weights)
            steps[1:] -= weights
        prices += np.cumsum(steps[:-1])
        return prices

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
        return cls(entries(statement, ["n"])["n"])

    @property
    def proof_format(self) -> str:
        return "lp-skirental-certificate"

    def as_json(self) -> Data:
        return self.statement() | super().as_json()

    def describe(self) -> Document:
        rows = [
            (f"tail{c}", f"P[ratio > {decimal_text(g)}] <= {decimal_text(d)} in every season")
            for c, (g, d) in enumerate(self.tails, 1)
        ]
        tails = Table(None, rows) if rows else "There are no tail constraints."
        return Document([f"Ski rental: rent for 1 a day, or buy for {self.n}.", tails])

    @property
    def story(self) -> str:
        return (
            "We buy on the morning of day $t$ with probability $f_t$. If the season ends on day "
            f"$x$, we pay $x$ when $t > x$, and otherwise ${self.n} + t - 1$; with hindsight we "
            "would pay $x$."
        )

    @property
    def size(self) -> int:
        return self.n

    def require(self, task: Task) -> None:
        # Most limits advise the float greedy, which is no help past its own.
        super().require(task if self.allows(task) or self.allows("solve") else "solve")

    @property
    def solver(self) -> Solver:
        return Greedy(self, self.rental)

    @property
    def has_lambda_prime(self) -> bool:
        return self.n > 1

    def with_lambda_prime(self, level: Number) -> Problem:
        guess = to_fraction(level, "λ′")
        if self.n == 1:
            raise InputError("LP(λ′) is unbounded at n = 1, where OPT = 1; use n of 2 or more")
        if not 0 <= guess <= 10**12:
            raise InputError(f"λ′ is {quote(guess)}, but it is a guess of OPT - 1; write 0 to 1e12")
        return MassProblem(self, self.rental, guess)

    def gamma_range(self) -> tuple[float, float]:
        return 2, 4

    def stand_in(self, size: int) -> Self:
        return type(self)(min(self.n, size), self.tails)

    def pins_down(self, priced: Array, usable: Callable[[], Array]) -> bool:
        return bool(priced.any(axis=0).all())  # day x's rows end in column x: a triangle

    def why_infeasible(self) -> list[str]:
        if not (cover := deficient_cover(self.rental)):
            return []
        allowed = sum((self.tails[part.tail].delta for part in cover), Fraction(0))
        days = spans([(part.first, part.last) for part in cover])
        return [
            f"Every day lies in one of the bad intervals {days}, "
            f"and together they may hold only {number(allowed)} of the probability."
        ]

    def notes(self) -> list[str]:
        notes = []
        if not self.meets_paper_assumptions:
            notes.append(
                "The paper assumes γ >= 2 - 1/n, which does not hold here. OPT may exceed 2, the "
                "optimum need not be unique, and another optimum may have a day with no tight row."
            )
        if any(tail.delta == 1 for tail in self.tails):
            notes.append("The paper assumes δ < 1. A tail with δ = 1 constrains nothing.")
        return notes

    def sections(self, solution: Solution) -> dict[str, Section]:
        if len(self.tails) != 1 or self.n == 1:
            return {}
        return {"theorem1": theorem1(self.n, self.tails[0], solution)}

    def baselines(self, gamma: Fraction) -> dict[str, Array]:
        if self.tails or gamma < 2 - Fraction(1, self.n):
            return {}
        return {"interpolation baseline": interpolation_curve(self.n, gamma)}

    def rooms(self, solution: Solution) -> Array:
        """Row 0 is the ratio row. The greedy takes the least. No cap is infinity."""
        f, (ratio_slack, tail_slack) = solution.f, solution.slacks()
        ratio_room = f + ratio_slack * self._days(f) / max(self.n - 1, 1)
        return np.vstack([ratio_room, np.where(self.live_rows(), f + tail_slack, np.inf)])
