"""Which tails matter: their prices, which are redundant, and which conflict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..display import Displayable
from ..model.game import Problem
from ..model.solution import Solution
from ..model.tail import Tail
from ..rationals import Value
from ..solving import solve

_SAME = 1e-11


@dataclass(frozen=True)
class TailEffect:
    tail: Tail
    shadow_price: Value
    """dOPT/dδ. None if the problem is infeasible."""
    opt_without: Value
    """OPT with this tail alone left out. None if that is infeasible."""
    redundant: bool
    """Whether leaving this tail alone out changes nothing. Two equal tails are both redundant."""


@dataclass(frozen=True, repr=False, kw_only=True)
class TailAnalysis(Displayable):
    """Tails are counted from 1."""

    solution: Solution
    effects: tuple[TailEffect, ...]
    essential: tuple[int, ...] | None
    """If feasible: a set of tails that gives the same OPT, and that has none to spare."""
    conflict: tuple[int, ...] | None
    """If infeasible: a set of tails that is infeasible, and that has none to spare."""

    def __repr__(self) -> str:
        return f"<TailAnalysis of {self.solution.instance}>"


def analyse_tails(instance: Problem, *, exact: bool = False) -> TailAnalysis:
    solution = solve(instance, exact=exact)
    everything = range(1, len(instance.tails) + 1)

    def opt_with(kept: Sequence[int]) -> Value:
        return solve(instance.with_tails(instance.tails[c - 1] for c in kept), exact=exact).opt

    def unchanged(opt: Value) -> bool:
        if opt is None or solution.opt is None:
            return opt is solution.opt
        return bool(solution.opt - opt <= (0 if exact else _SAME * opt))

    effects = []
    for c, tail in enumerate(instance.tails, 1):
        without = opt_with([other for other in everything if other != c])
        price = solution.shadow_prices[c - 1] if solution.status == "optimal" else None
        effects.append(TailEffect(tail, price, without, unchanged(without)))
    core = _minimal(everything, lambda kept: unchanged(opt_with(kept)))
    essential, conflict = (core, None) if solution.status == "optimal" else (None, core)
    return TailAnalysis(
        solution=solution, effects=tuple(effects), essential=essential, conflict=conflict
    )


def _minimal(items: Sequence[int], enough: Callable[[Sequence[int]], bool]) -> tuple[int, ...]:
    kept = list(items)
    for item in reversed(items):
        if enough(rest := [other for other in kept if other != item]):
            kept = rest
    return tuple(kept)
