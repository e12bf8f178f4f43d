"""The one result type that every method returns."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..display import Displayable
from ..errors import InputError
from ..rationals import Array, Value, to_gmp, total
from .game import Problem

DUST = 1e-12
"""A float probability at or below this counts as 0 in a support."""


class Residuals(NamedTuple):
    """How far a solution is from optimal. All three are 0 at an exact optimum."""

    primal: float
    dual: float
    gap: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Displayable):
    """The optimum of the min-max program or, if `lambda_prime` is set, of LP(λ′).

    Arrays count from 0, so f[0] belongs to day 1. When infeasible, the numbers are None.

    The dual of an inequality is how much the objective improves for each unit that the row is
    loosened, so it is never negative. That of an equation is the improvement for each unit that
    its right side rises.
    """

    instance: Problem
    method: str
    status: Literal["optimal", "infeasible"]
    opt: Value = None
    f: Array = None  # type: ignore[assignment]
    ratio_duals: Array = None  # type: ignore[assignment]
    """One for each season length. In the min-max program they sum to 1: the adversary."""
    tail_duals: Array = None  # type: ignore[assignment]
    """One for each tail and season length."""
    other_duals: Mapping[str, Value] = field(default_factory=dict)
    """Those of the row `total` (Σ f = 1) and of a user's own rows."""
    lambda_prime: Value = None
    mass: Value = None
    binding: Array | None = None
    """The row that stopped the greedy on each day: 0 for the ratio row, c for the c-th tail."""
    steps: tuple[tuple[Value, Value], ...] = ()
    """Each λ′ that the greedy's search tried, with its mass."""
    pivots: int | None = None
    """Simplex iterations, from the highspy route."""

    def __repr__(self) -> str:
        value = "" if self.f is None else f", value {float(self._value)!r}"
        return f"<Solution by {self.method}: {self.instance}: {self.status}{value}>"

    @property
    def exact(self) -> bool:
        return self.f is not None and self.f.dtype == object

    @property
    def duals(self) -> Mapping[str, Value]:
        """By row name: "ratio_3", "tail1_3" (first tail, day 3), "total"."""
        return {} if self.f is None else _Duals(self)

    @cached_property
    def shadow_prices(self) -> tuple[Value, ...]:
        """The derivative of OPT, or of the mass, in each δ. At a kink it is one subgradient."""
        if self.f is None:
            return ()
        sums = [total(row) for row in self.tail_duals]
        return tuple(sums if self.lambda_prime is not None else [0 - value for value in sums])

    @property
    def support(self) -> list[tuple[int, int]]:
        """The (first day, last day) of each run of days with f > 0."""
        return [] if self.f is None else intervals(self._used)

    def residuals(self) -> Residuals:
        """Recompute primal feasibility, dual feasibility and the gap from the problem's rows.

        Rows that a user added to a model are not known here.
        """
        self._require_optimal("residuals")
        y, z = to_gmp(self.ratio_duals), to_gmp(self.tail_duals)
        dual = [-y.min(), -z.min(initial=0), -self._reduced_costs().min()]
        spent = (self._deltas() * z).sum()
        if self.lambda_prime is not None:
            bound = self.lambda_prime * y.sum() + spent
        else:
            bound = -self.other_duals["total"] - spent
            if self.instance.prior is None:
                dual.append(abs(y.sum() - 1))
            else:
                bound -= float(self.instance.max_ratio or 0) * y.sum()
        primal = self._primal_residual(*self._slacks())
        return Residuals(primal, _worst(dual), float(abs(self._value - bound)))

    def _primal_residual(self, ratio_slack: Array, tail_slack: Array) -> float:
        f, mass = to_gmp(self.f), 1 if self.lambda_prime is None else self.mass
        errors = [-f.min(), -ratio_slack.min(), -tail_slack.min(initial=0), abs(f.sum() - mass)]
        if self.instance.prior is not None:
            errors.append(self.instance.ratios(f) @ self._prior() - self.opt)
        return _worst(errors)

    @property
    def _used(self) -> Array:
        return self.f > (0 if self.exact else DUST)

    def _priced(self) -> Array:
        """Which rows have a positive multiplier: the ratio rows, then each tail's.

        The greedy never subtracts, so its zeros are exact, and a multiplier of 1/n² is real.
        """
        dust = DUST if self.binding is None else 0
        return np.vstack([self.ratio_duals > dust, self.tail_duals > dust])

    @property
    def _value(self) -> Value:
        return self.opt if self.lambda_prime is None else self.mass

    @property
    def _ratio_cap(self) -> Value:
        """What the ratio rows hold Σ_t alpha(t, x) f_t to."""
        if self.lambda_prime is not None:
            return self.lambda_prime + self.mass
        if self.instance.prior is None:
            return self.opt
        return float(self.instance.max_ratio or "inf")

    def _slacks(self) -> tuple[Array, Array]:
        f = to_gmp(self.f)
        tail_slack = self._deltas() - self.instance.tail_probabilities(f)
        return self._ratio_cap - self.instance.ratios(f), tail_slack

    def _reduced_costs(self) -> Array:
        """The slack of each choice's row in the dual program."""
        y, z = to_gmp(self.ratio_duals), to_gmp(self.tail_duals)
        if self.instance.prior is not None:
            y = y + self._prior()
        level = -self.other_duals["total"] if self.lambda_prime is None else 1 + y.sum()
        costs: Array = self.instance._prices(y, z) - level
        return costs

    def _deltas(self) -> Array:
        deltas = [tail.delta for tail in self.instance.tails]
        return to_gmp(np.array(deltas, dtype=self.f.dtype)).reshape(-1, 1)

    def _prior(self) -> Array:
        return np.array(self.instance.prior, dtype=float)

    def _require_optimal(self, wanted: str) -> None:
        if self.status != "optimal":
            raise InputError(f"no {wanted}: the problem is infeasible ({self.instance})")


def _worst(errors: list[Value]) -> float:
    return float(np.max([0.0, *map(float, errors)]))  # np.max, unlike max, lets a NaN through


def intervals(chosen: Array) -> list[tuple[int, int]]:
    """The (first, last) of each run of True, counting from 1."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).tolist()
    return [(before + 1, last) for before, last in zip(edges[::2], edges[1::2], strict=True)]


class _Duals(Mapping[str, Value]):
    """Looks names up in the arrays, so that n = 10^7 does not make 10^7 strings."""

    def __init__(self, solution: Solution) -> None:
        tails = {f"tail{c}": row for c, row in enumerate(solution.tail_duals, 1)}
        self._blocks = {"ratio": solution.ratio_duals, **tails}
        self._others = solution.other_duals

    def __getitem__(self, name: str) -> Value:
        match = re.fullmatch(r"(\w+)_([1-9]\d*)", name) if isinstance(name, str) else None
        if match and int(match[2]) <= len(self._blocks.get(match[1], ())):
            return self._blocks[match[1]].item(int(match[2]) - 1)
        return self._others[name]

    def __iter__(self) -> Iterator[str]:
        for block, values in self._blocks.items():
            yield from (f"{block}_{x}" for x in range(1, len(values) + 1))
        yield from self._others

    def __len__(self) -> int:
        return sum(map(len, self._blocks.values())) + len(self._others)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 100 else f"<duals of {len(self):,} rows>"
