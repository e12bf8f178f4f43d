"""Which constraints are tight at an optimum, and whether that matches the theory."""

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ..core.document import Displayable, Document
from ..core.errors import InputError
from ..core.rationals import Array, magnitude, to_fractions, to_gmp
from ..core.words import Data, intervals
from ..lp.libraries import LibraryLP
from ..problems.base import Problem
from ..problems.conditions import TOLERANCE, Conditions
from ..problems.model import Model
from ..problems.presentation import Presentation, QuestionPresentation
from ..problems.question import AnswerOfItsOwn, Question
from ..problems.solution import Solution
from ..problems.solver import Solver
from ..problems.solving import optimum_of, solve
from ..problems.subjects import Subject, as_problem, is_about_ratios, pose
from .findings import Findings, Run
from .tightness_text import report_blocks, report_data

if TYPE_CHECKING:
    from ..problems.any_lp.problem import LinearProgram
    from ..problems.any_lp.report import LPReport
    from ..problems.any_lp.solution import LPSolution


class Report(Findings, Displayable):
    """Which constraints are tight at an optimum. The arrays have one entry for each scenario, and
    those of the tails have one row for each tail."""

    def __repr__(self) -> str:
        return f"<Report on {self.solution.instance}>"

    def as_json(self) -> Data:
        return report_data(self)

    def describe(self) -> Document:
        return Document(list(report_blocks(self)))


@overload
def report(subject: Problem | Solution | Model) -> Report: ...
@overload
def report(
    subject: "LinearProgram | LPSolution | LibraryLP", *, ranges: Iterable[str] | None = None
) -> "LPReport": ...
@overload
def report(subject: Question | AnswerOfItsOwn, *, ranges: Iterable[str] | None = None) -> Any: ...
def report(subject: Subject, *, ranges: Iterable[str] | None = None) -> "Report | LPReport":
    """Find which constraints are tight at an optimum, and whether that matches the theory.

    Args:
        subject: A solution by any method, or a problem, a model or an LP of your own, which is
            solved first.
        ranges: For an LP of your own, the constraints and variables whose ranges are printed. By
            default that is all of them in a small LP, and none in a large one.

    Returns:
        A `Report`. That of an LP of your own has its `rows`, `variables`, `rhs_ranges`,
        `cost_ranges` and `slopes`, or a `conflict`.

    Raises:
        InputError: The problem is infeasible, and is no LP of your own.
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.report(ski.Instance(10, [(2, 0.1)])).characterization_holds
    True
    """
    if is_about_ratios(subject):
        if ranges is not None:
            raise InputError("ranges are for an LP of your own; this report has each tail's slopes")
        return report_on_ratios(subject)
    question = pose(subject, "report").question
    question.require("analysis")
    solution = solve(question, exact=getattr(subject, "exact", True))
    if isinstance(ranges, str):
        ranges = [ranges]
    asked = None if ranges is None else list(ranges)
    own: LPReport = QuestionPresentation.of(question).own_report(solution, asked)
    return own


def report_on_ratios(subject: Subject) -> Report:
    if isinstance(subject, Solution):
        subject.instance.require("analysis")
    elif not isinstance(subject, Model):  # refuse before the work of solving
        as_problem(subject, "report").require("analysis")
    solution = optimum_of(subject, "tightness report")
    if solution.ratio_duals is None and solution.unprovable:
        raise InputError("no tightness report: with integer variables there are no dual variables")
    problem = solution.instance
    f = to_gmp(solution.f)
    tolerance = 0 if solution.exact else TOLERANCE
    relative = tolerance * max(1, solution.opt)
    ratio_slack, tail_slack = solution.slacks()
    ratio_tight = abs(ratio_slack) <= relative
    tail_tight = (abs(tail_slack) <= tolerance) & problem.live_rows()
    others = tuple(Conditions.of(solution).others())
    tight = np.vstack(
        [ratio_tight, tail_tight, *(abs(m.values - m.cap) <= relative for m in others)]
    )

    slack_rows = np.vstack([~ratio_tight, abs(tail_slack) > tolerance])
    own = zip(solution.rows, solution.row_duals, strict=True)
    complementary = (
        None
        if solution.ratio_duals is None
        else bool(
            not (Conditions.of(solution).priced() & slack_rows).any()
            and (abs(Conditions.of(solution).reduced_costs()[solution.used]) <= relative).all()
            and all(magnitude(dual * row.slack(f)) <= relative for row, dual in own)
        )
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
        feasible=bool(Conditions.of(solution).infeasibility() <= relative),
        characterization_holds=bool(tight.any(axis=0).all()),
        complementary_slackness=complementary,
        others=others,
        unique=Solver.of(problem).has_one_policy(solution) or None,
        never_binding=tuple(c for c, row in enumerate(tail_tight, 1) if not row.any()),
        notes=_notes(solution),
        sections=Presentation.of(problem).sections(solution),
    )


def _runs(solution: Solution, tight: Array) -> tuple[Run, ...]:
    by_day = Presentation.of(solution.instance).is_by_day
    edges = {0, tight.shape[1]}
    for first, last in (
        *(solution.support if by_day else ()),
        *(run for row in tight for run in intervals(row)),
    ):
        edges |= {first - 1, last}
    f = solution.f.astype(float)
    names = Presentation.of(solution.instance).row_names()
    return tuple(
        Run(
            start + 1,
            end,
            tuple(names[row] for row in np.flatnonzero(tight[:, start]).tolist()),
            float(f[start:end].sum()) if by_day else None,
        )
        for start, end in pairwise(sorted(edges))
    )


def _notes(solution: Solution) -> tuple[str, ...]:
    notes = Presentation.of(solution.instance).notes()
    own = ", ".join(dict.fromkeys(row.name for row in solution.rows))
    if own:
        notes.append(
            f"Your own constraints ({own}) count in these checks, but are outside the paper."
        )
    if solution.unprovable:
        notes.append(f"These checks cannot see that {'; '.join(solution.unprovable)}.")
    return tuple(notes)
