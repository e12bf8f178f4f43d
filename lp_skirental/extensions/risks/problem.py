"""Ski rental with CVaR or a curve of tails. `Instance` makes one, when it is given either."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from ...core import limits
from ...core.rationals import Number, decimal_text
from ...core.tails import Tail, TailLike
from ...core.words import Data
from ...problems.play import Play
from ...problems.policy import Policy
from ...problems.question import LP_TASKS, Task
from ...ski.instance import LIMITS, Instance
from .bounds import Cvar, to_alpha, to_curve, to_cvars
from .measures import measures
from .search import Risks

_WITH_CVAR: dict[Task, limits.Limit] = LIMITS | {
    "certificate": limits.CVAR_PROOF,
    "verify dense": limits.Limit("LPs in verify", 100, 3_000),
    "verify compact": limits.Limit("a search over all thresholds", 8, 3_000),
}
_WITH_A_CURVE: dict[Task, limits.Limit] = _WITH_CVAR | {
    "solve": limits.CURVE,
    "analysis": limits.CURVE,
    "exact": limits.CURVE_EXACT,
    "certificate": limits.CURVE_PROOF,
    "verify exact": limits.Limit("exact arithmetic in verify", 300, 3_000),
}


@dataclass(frozen=True, init=False, repr=False)
class RiskInstance(Instance):
    kind = "risk"
    _cannot = dict.fromkeys(
        LP_TASKS,
        "this needs the dual variables of an LP, and cannot take CVaR or a curve of tails; use "
        "solve, verify, report, evaluate, plot or sweep",
    )

    tail_curve: tuple[Tail, ...] = ()
    cvar: tuple[Cvar, ...] = ()
    minimise_cvar: Fraction | None = None

    @staticmethod
    def read_risks(
        curve: Iterable[TailLike], cvar: Iterable[str | Sequence[Number]], alpha: Number | None
    ) -> Data:
        least = None if alpha is None else to_alpha(alpha) or None
        return {"tail_curve": to_curve(curve), "cvar": to_cvars(cvar), "minimise_cvar": least}

    @staticmethod
    def has_risks(options: Mapping[str, Any]) -> bool:
        """CVaR at 0 is the mean, and so is no further risk."""
        for name in ("tail_curve", "cvar"):
            given = options.get(name) if options.get(name) is not None else ()
            if not isinstance(given, Sized) or len(given):
                return True
        alpha = options.get("minimise_cvar")
        return alpha is not None and to_alpha(alpha) > 0

    @property
    def limits(self) -> Mapping[Task, limits.Limit]:  # type: ignore[override]
        return _WITH_A_CURVE if self.tail_curve else _WITH_CVAR

    @property
    def other_risks(self) -> Data:
        """The options that are in use, beside the tails."""
        names = "tail_curve", "cvar", "minimise_cvar"
        return {name: getattr(self, name) for name in names if getattr(self, name)}

    @property
    def risks(self) -> Risks:
        alpha = self.minimise_cvar or Fraction(0)
        return Risks(self.n, self.tails, self.tail_curve, self.cvar, alpha)

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return type(self)(self.n, tails, **self.other_risks)

    def play(self, policy: Policy) -> Play:
        used = np.trim_zeros(policy.f, "b")
        f = np.pad(used, (0, max(0, self.n - len(used))))
        play = super().play(policy)
        goal, *others = measures(self.risks, f)
        return replace(play, objective=float(goal.values.max()), others=tuple(others))

    def statement(self) -> Data:
        pairs: Data = {"tail_curve": self.tail_curve, "cvar": self.cvar}
        said: Data = {
            k: [list(map(decimal_text, pair)) for pair in v] for k, v in pairs.items() if v
        }
        said |= {"minimise_cvar": decimal_text(self.minimise_cvar)} if self.minimise_cvar else {}
        return super().statement() | said

    def __repr__(self) -> str:
        more = "".join(f", {name}={value!r}" for name, value in self.other_risks.items())
        return f"{super().__repr__().removeprefix('Risk')[:-1]}{more})"

    def __str__(self) -> str:
        parts = [super().__str__()]
        parts += [f"tail curve {','.join(map(str, self.tail_curve))}"] if self.tail_curve else []
        parts += [f"CVaR {row}" for row in self.cvar]
        alpha = self.minimise_cvar
        return ", ".join(parts + ([f"minimising CVaR at {decimal_text(alpha)}"] if alpha else []))

    def _bounds_on_risk(self) -> list[tuple[str, str]]:
        rows = super()._bounds_on_risk()
        if self.tail_curve:
            points = ", ".join(map(str, self.tail_curve))
            rows.append(("curve", f"P[ratio > γ] stays under the curve through {points}"))
        for c, (alpha, rho) in enumerate(self.cvar, 1):
            bound = f"CVaR at {decimal_text(alpha)} <= {decimal_text(rho)} in every season"
            rows.append((f"cvar{c}", bound))
        if self.minimise_cvar:
            rows.append(("goal", f"the least worst CVaR at {decimal_text(self.minimise_cvar)}"))
        return rows
