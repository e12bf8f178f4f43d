"""Which rows are tight at an optimum, and whether that matches the theory."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import limits
from ..display import Displayable
from ..model.game import Game, Problem
from ..model.instance import Instance
from ..model.solution import Solution, intervals
from ..rationals import Array, to_fractions, to_gmp
from ..solving import optimum_of
from .theorem1 import Theorem1, theorem1

TOLERANCE = 1e-9
"""A row of a float solution is tight if its slack is at most this. Exact ones need 0."""


@dataclass(frozen=True)
class Run:
    """Days first..last have the same tight rows, and all have f > 0 or all have f = 0.

    In a game it is a run of scenarios, and `mass` is None.
    """

    first: int
    last: int
    tight: tuple[str, ...]
    mass: float | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Report(Displayable):
    """The arrays have one entry for each season length; those of the tails, one row each."""

    solution: Solution
    ratio: Array
    ratio_slack: Array
    ratio_tight: Array
    tail_probability: Array
    tail_slack: Array
    tail_tight: Array
    """A row without bad days is never tight, although with δ = 0 it reads 0 = 0."""
    runs: tuple[Run, ...]
    feasible: bool
    characterization_holds: bool
    """Whether on every day the ratio row or some tail row is tight."""
    complementary_slackness: bool
    unique: bool | None
    """True if the multipliers pin the optimum down, and None if they leave that open."""
    never_binding: tuple[int, ...]
    """The tails, counted from 1, with no tight row."""
    theorem1: Theorem1 | None
    """Present for ski rental with a single tail."""
    notes: tuple[str, ...]
    """Where the paper's assumptions do not hold."""

    def __repr__(self) -> str:
        return f"<Report on {self.solution.instance}>"

    @property
    def support(self) -> list[tuple[int, int]]:
        return self.solution.support

    @property
    def adversary(self) -> Array:
        """The adversary's optimal distribution over season lengths."""
        return self.solution.ratio_duals


def report(subject: Problem | Solution) -> Report:
    """Examine an optimum found by any method. Given a problem, solve it first."""
    problem = subject.instance if isinstance(subject, Solution) else subject
    if isinstance(problem, Instance):
        limits.DAY_BY_DAY.require(problem.n, len(problem.tails))
    solution = optimum_of(subject, "tightness report")
    tolerance = 0 if solution.exact else TOLERANCE
    f = to_gmp(solution.f)
    ratio_slack, tail_slack = solution._slacks()
    ratio_tight = abs(ratio_slack) <= tolerance * solution.opt
    tail_tight = (abs(tail_slack) <= tolerance) & problem._live_rows()
    tight = np.vstack([ratio_tight, tail_tight])

    slack_rows = np.vstack([~ratio_tight, abs(tail_slack) > tolerance])
    used_costs = solution._reduced_costs()[solution._used]
    complementary = (
        not (solution._priced() & slack_rows).any()
        and (abs(used_costs) <= tolerance * solution.opt).all()
    )
    return Report(
        solution=solution,
        ratio=to_fractions(problem.ratios(f)),
        ratio_slack=to_fractions(ratio_slack),
        ratio_tight=ratio_tight,
        tail_probability=to_fractions(problem.tail_probabilities(f)),
        tail_slack=to_fractions(tail_slack),
        tail_tight=tail_tight,
        runs=_runs(solution, tight),
        feasible=bool(
            solution._primal_residual(ratio_slack, tail_slack) <= tolerance * solution.opt
        ),
        characterization_holds=bool(tight.any(axis=0).all()),
        complementary_slackness=bool(complementary),
        unique=is_unique(solution) or None,
        never_binding=tuple(c for c, row in enumerate(tail_tight, 1) if not row.any()),
        theorem1=theorem1(solution),
        notes=_notes(solution),
    )


def is_unique(solution: Solution) -> bool:
    """Whether the rows with a positive multiplier, which every optimum keeps tight, fix f."""
    if solution.status != "optimal" or _own_rows(solution):
        return False
    problem, priced = solution.instance, solution._priced()
    ratio_rows, tail_rows = priced[0], priced[1:] & problem._live_rows()
    if isinstance(problem, Instance):  # day x's rows end in column x, so they form a triangle
        return bool((ratio_rows | tail_rows.any(axis=0)).all())
    rows = [np.ones((1, problem.shape[0])), problem._table.alpha.T[ratio_rows]]
    rows += [bad.T[chosen] for bad, chosen in zip(problem._bad, tail_rows, strict=True)]
    usable = solution._reduced_costs() <= TOLERANCE
    return bool(np.linalg.matrix_rank(np.vstack(rows)[:, usable]) == usable.sum())


def _runs(solution: Solution, tight: Array) -> tuple[Run, ...]:
    names = ["ratio", *(f"tail{c}" for c in range(1, len(tight)))]
    by_day = isinstance(solution.instance, Instance)
    edges = {0, tight.shape[1]}
    for first, last in (
        *solution.support * by_day,
        *(run for row in tight for run in intervals(row)),
    ):
        edges |= {first - 1, last}
    f = solution.f.astype(float)
    return tuple(
        Run(
            start + 1,
            end,
            tuple(names[row] for row in np.flatnonzero(tight[:, start])),
            float(f[start:end].sum()) if by_day else None,
        )
        for start, end in pairwise(sorted(edges))
    )


def _own_rows(solution: Solution) -> list[str]:
    return [name for name in solution.other_duals if name != "total"]


def _notes(solution: Solution) -> tuple[str, ...]:
    problem, notes = solution.instance, []
    if isinstance(problem, Game):
        notes.append("The paper's characterisation is about ski rental. A game need not obey it.")
    else:
        if not problem.meets_paper_assumptions:
            notes.append(
                "The paper assumes γ >= 2 - 1/n, which does not hold here. OPT may exceed 2, the "
                "optimum need not be unique, and another optimum may have a day with no tight row."
            )
        if any(tail.delta == 1 for tail in problem.tails):
            notes.append("The paper assumes δ < 1. A tail with δ = 1 constrains nothing.")
    if own := _own_rows(solution):
        notes.append(f"Your own rows ({', '.join(own)}) are outside the paper and these checks.")
    return tuple(notes)


def rooms(examined: Report) -> Array:
    """For ski rental: how large each row of day t lets f_t be, given the days before it.

    Row 0 is the ratio row. The greedy takes the least. A row that sets no cap has infinity.
    """
    problem, f = examined.solution.instance, examined.solution.f
    n = problem.shape[0]
    if n == 1:
        return np.vstack([f, np.full((len(problem.tails), 1), np.inf)])
    ratio_room = f + examined.ratio_slack * np.arange(1, n + 1).astype(f.dtype) / (n - 1)
    return np.vstack([ratio_room, np.where(problem._live_rows(), f + examined.tail_slack, np.inf)])


def stopping_rows(examined: Report) -> Array:
    """For each day, 0 if the ratio row binds, c if tail c does, and -1 if no row is tight."""
    if examined.solution.binding is not None:
        return examined.solution.binding
    tight = np.vstack([examined.ratio_tight, examined.tail_tight])
    return np.where(tight.any(axis=0), tight.argmax(axis=0), -1)
