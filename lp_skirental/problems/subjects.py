"""What may be proved or exported: a problem, a solution, or a model with a user's own rows."""

from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, cast

from .. import kinds
from ..core.errors import InputError
from ..core.rationals import Number
from ..lp.libraries import library, library_of
from .base import Problem
from .model import Model, question_of
from .question import AnswerOfItsOwn, Question
from .rows import OwnRow
from .solution import Solution
from .solver import Solver

Subject: TypeAlias = Any
"""A problem, a solution or a model of ours, or an LP of CVXPY, PuLP or highspy."""


def pose(
    subject: Subject, lambda_prime: Number | None, wanted: str
) -> tuple[Problem, tuple[OwnRow, ...]]:
    """The problem that the subject is about, and the own rows. After any other change to a model,
    the problem is its whole LP."""
    if not isinstance(subject, Solution | Model):
        return question_of(as_question(subject), lambda_prime), ()
    if lambda_prime is not None:
        raise InputError("a solution or a model knows its own λ′; leave out lambda_prime")
    changes = subject if isinstance(subject, Solution) else subject.additions()
    if not changes.unprovable:
        return subject.question, changes.rows
    try:
        lp = subject.changed_lp if isinstance(subject, Solution) else subject.as_lp()
    except InputError as error:
        lp = str(error)
    if not isinstance(lp, Question):
        causes = dict.fromkeys([*changes.unprovable, *filter(None, [lp])])
        raise InputError(f"no {wanted}: {'; '.join(causes)}")
    return cast(Problem, lp), ()


def as_whole(subject: Subject, wanted: str) -> Problem:
    """As one question. With own rows, that is the whole LP."""
    question, rows = pose(subject, None, wanted)
    if rows or (
        isinstance(subject, Solution | Model) and Solver.of(question).as_asked()[1] is not None
    ):
        lp = Solver.of(question).whole_lp(getattr(subject, "formulation", None), rows)
        return cast(Problem, kinds.problem_class("any LP")(lp))
    return question


def as_question(subject: Subject) -> Any:
    """A library's LP, or the answer to one, as a question of ours. All else passes through."""
    if backend := library_of(subject):
        read = library(backend).read(subject)
        return kinds.problem_class("any LP")(read.lp, confirm=read.confirm)
    is_answer = isinstance(subject, AnswerOfItsOwn)
    return subject.question if is_answer else subject


class Saved(NamedTuple):
    """What a file asks. Only a certificate can have the last two."""

    problem: Problem
    rows: tuple[OwnRow, ...] = ()
    lambda_prime: Fraction | None = None

    @property
    def alone(self) -> Problem:
        """The problem, for a caller that can take nothing beside it."""
        if self.rows or self.lambda_prime is not None:
            extra = "own rows" if self.rows else "a λ′"
            raise InputError(
                f"this certificate has {extra}, which would be lost here; skirental solve --file "
                "takes it whole"
            )
        return self.problem
