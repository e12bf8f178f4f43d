"""Which tails matter: their shadow prices, which are redundant, and which conflict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..core.document import Block, Displayable, Document, Table
from ..core.rationals import Value, magnitude
from ..core.tails import Tail
from ..core.words import Data, float_and_exact, headline, number, tail_names, yes
from ..problems.base import Problem
from ..problems.lp_solutions import exact_solution
from ..problems.model import Model
from ..problems.optimum import require_decided
from ..problems.presentation import Presentation
from ..problems.solution import Solution
from ..problems.solving import solve
from ..problems.subjects import as_problem_and_rows
from .curves import own_constraints, require_same_variables
from .slopes import Sides, sides, sides_table

_SAME = 1e-11


@dataclass(frozen=True)
class TailEffect:
    """What one tail does to OPT."""

    tail: Tail
    shadow_price: Value | None
    """A subgradient of OPT in δ. None if the problem is infeasible."""
    opt_without: Value | None
    """OPT with this tail alone left out. None if that is infeasible."""
    redundant: bool
    """Whether leaving this tail alone out changes nothing. Two equal tails are both redundant."""
    sides: Sides = Sides()  # noqa: RUF009
    """The slope of OPT in δ on the left and on the right, and how far each holds."""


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

    def as_json(self) -> Data:
        solution = self.solution
        tails = [
            effect.tail.as_json()
            | float_and_exact("shadow_price", effect.shadow_price)
            | effect.sides.as_json()
            | float_and_exact("opt_without", effect.opt_without)
            | {"redundant": effect.redundant}
            for effect in self.effects
        ]
        return solution.instance.as_json() | {
            "tails": tails,
            "status": solution.status,
            **float_and_exact("opt", solution.opt),
            "essential": self.essential,
            "conflict": self.conflict,
        }

    def describe(self) -> Document:
        problem = self.solution.instance
        rows = [
            (
                f"tail{c}",
                str(effect.tail),
                "infeasible" if effect.opt_without is None else number(effect.opt_without, 10),
                yes(effect.redundant),
            )
            for c, effect in enumerate(self.effects, 1)
        ]
        blocks: list[Block] = [Table(None, Presentation.of(problem).facts())]
        blocks += own_constraints(self.solution.rows, problem)
        blocks += [Table(("", "γ:δ", "OPT without it", "redundant"), rows)] if rows else []
        if self.conflict is not None:
            verdict = f"Infeasible. A minimal set that conflicts: {tail_names(self.conflict)}."
            return Document([*blocks, verdict])
        blocks += [sides_table(problem.tails, tuple(e.sides for e in self.effects))] if rows else []
        opt = headline(self.solution.opt)
        kept = tail_names(self.essential or ())
        return Document([*blocks, f"OPT = {opt}. A minimal set that gives this OPT: {kept}."])


def analyse_tails(instance: Problem | Model, *, exact: bool = False) -> TailAnalysis:
    """Find what each tail costs, which tails are redundant, and which conflict.

    Args:
        instance: Any problem, or a model with constraints of your own, which stay in force.
        exact: Work in fractions, and not in floats.

    Returns:
        An analysis with the `effects` of each tail, and a minimal `essential` or `conflict` set.
        Tails count from 1.

    Raises:
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.analyse_tails(ski.Instance(9, [(3, 0.9), (1, 0.6), (8, 0.3)])).conflict
    (2, 3)
    """
    problem, rows = as_problem_and_rows(instance, "analysis of the tails")
    problem.require("multipliers")
    everything = range(1, len(problem.tails) + 1)

    def solved_with(kept: Sequence[int]) -> Solution:
        fewer = problem.with_tails(problem.tails[c - 1] for c in kept)
        if not rows:
            return solve(fewer, exact=exact)
        require_same_variables(rows, problem, fewer)
        fewer.require("exact")
        found = exact_solution(fewer, fewer.formulations[-1], rows)
        return found if exact else found.in_floats()

    def opt_with(kept: Sequence[int]) -> Value:
        return solved_with(kept).opt

    solution = solved_with(everything)
    require_decided(solution.why_undecided, "analysis of the tails")

    def unchanged(opt: Value | None) -> bool:
        if opt is None or solution.opt is None:
            return opt is solution.opt
        return bool(magnitude(solution.opt - opt) <= (0 if exact else _SAME * opt))

    effects, solved = [], solution.status == "optimal"
    slopes = sides(solution) if solved else (Sides(),) * len(everything)
    for c, tail in enumerate(problem.tails, 1):
        without = opt_with([other for other in everything if other != c])
        price = solution.shadow_prices[c - 1] if solved else None
        effects.append(TailEffect(tail, price, without, unchanged(without), slopes[c - 1]))
    core = _minimal(everything, lambda kept: unchanged(opt_with(kept)))
    essential, conflict = (core, None) if solved else (None, core)
    return TailAnalysis(
        solution=solution, effects=tuple(effects), essential=essential, conflict=conflict
    )


def _minimal(items: Sequence[int], enough: Callable[[Sequence[int]], bool]) -> tuple[int, ...]:
    kept = list(items)
    for item in reversed(items):
        rest = [other for other in kept if other != item]
        if enough(rest):
            kept = rest
    return tuple(kept)
