"""Which rows are tight at an optimum, and whether that matches the theory."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..core.document import Displayable, Document
from ..core.errors import InputError
from ..core.rationals import Array, magnitude, to_fractions, to_gmp
from ..core.words import Data, intervals, row_name
from ..problems.base import Problem, Section
from ..problems.solution import Solution
from ..problems.solving import optimum_of
from ..problems.subjects import Subject
from .slopes import Sides, sides
from .tightness_text import Run, report_blocks, report_data

TOLERANCE = 1e-9
"""A row of a float solution is tight if its slack is at most this. Exact ones need 0."""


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
    notes: tuple[str, ...]
    """Where the paper's assumptions do not hold."""
    sections: dict[str, Section] = field(default_factory=dict)
    """What this kind of problem has to add."""
    tolerance: float = TOLERANCE

    def __repr__(self) -> str:
        return f"<Report on {self.solution.instance}>"

    @property
    def support(self) -> list[tuple[int, int]]:
        return self.solution.support

    @property
    def adversary(self) -> Array:
        """The adversary's optimal distribution over season lengths."""
        return self.solution.ratio_duals

    @property
    def theorem1(self) -> Section | None:
        """Present for ski rental with a single tail."""
        return self.sections.get("theorem1")

    @cached_property
    def sides(self) -> tuple[Sides, ...]:
        """For each tail, the slope of OPT on either side of its δ. This takes more solves."""
        solution = self.solution
        out_of_reach = solution.rows and not solution.instance.allows("exact by default")
        return () if solution.unprovable or out_of_reach else sides(solution)

    @property
    def stopping_rows(self) -> Array:
        """For each scenario, 0 if the ratio row binds, c if tail c does, and -1 if none does."""
        if self.solution.binding is not None:
            return self.solution.binding
        tight = np.vstack([self.ratio_tight, self.tail_tight])
        return np.where(tight.any(axis=0), tight.argmax(axis=0), -1)

    def as_json(self) -> Data:
        return report_data(self)

    def describe(self) -> Document:
        return Document(list(report_blocks(self)))


def report(subject: Subject) -> Report:
    """Examine an optimum found by any method. Given a problem or a model, solve it first."""
    if isinstance(subject, Solution | Problem):
        (subject.instance if isinstance(subject, Solution) else subject).require("analysis")
    solution = optimum_of(subject, "tightness report")
    if solution.ratio_duals is None:
        raise InputError("no tightness report: with integer variables there are no multipliers")
    problem, f = solution.instance, to_gmp(solution.f)
    tolerance = 0 if solution.exact else TOLERANCE
    relative = tolerance * max(1, solution.opt)
    ratio_slack, tail_slack = solution.slacks()
    ratio_tight = abs(ratio_slack) <= relative
    tail_tight = (abs(tail_slack) <= tolerance) & problem.live_rows()
    tight = np.vstack([ratio_tight, tail_tight])

    slack_rows = np.vstack([~ratio_tight, abs(tail_slack) > tolerance])
    own = zip(solution.rows, solution.row_duals, strict=True)
    complementary = (
        not (solution.priced() & slack_rows).any()
        and (abs(solution.reduced_costs()[solution.used]) <= relative).all()
        and all(magnitude(dual * row.slack(f)) <= relative for row, dual in own)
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
        feasible=bool(solution.infeasibility() <= relative),
        characterization_holds=bool(tight.any(axis=0).all()),
        complementary_slackness=bool(complementary),
        unique=is_unique(solution) or None,
        never_binding=tuple(c for c, row in enumerate(tail_tight, 1) if not row.any()),
        notes=_notes(solution),
        sections=problem.sections(solution),
    )


def is_unique(solution: Solution) -> bool:
    """Whether the rows with a positive multiplier, which every optimum keeps tight, fix f."""
    if solution.status != "optimal" or solution.rows or solution.unprovable:
        return False
    priced = solution.priced()
    priced[1:] &= solution.instance.live_rows()
    return solution.instance.pins_down(priced, lambda: solution.reduced_costs() <= TOLERANCE)


def _runs(solution: Solution, tight: Array) -> tuple[Run, ...]:
    by_day = solution.instance.has_one_axis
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
            tuple(map(row_name, np.flatnonzero(tight[:, start]).tolist())),
            float(f[start:end].sum()) if by_day else None,
        )
        for start, end in pairwise(sorted(edges))
    )


def _notes(solution: Solution) -> tuple[str, ...]:
    notes = solution.instance.notes()
    if own := ", ".join(dict.fromkeys(row.name for row in solution.rows)):
        notes.append(f"Your own rows ({own}) count in these checks, but are outside the paper.")
    if solution.unprovable:
        notes.append(f"These checks cannot see that {'; '.join(solution.unprovable)}.")
    return tuple(notes)
