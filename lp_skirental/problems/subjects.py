"""The front door: from whatever a user may pass, to the question that it asks.

This is the one module that asks what it was given.
"""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeGuard

from ..core.errors import InputError, described
from ..core.rationals import Number
from ..lp.adapter import OwnObjective
from ..lp.libraries import LibraryLP, library, library_of
from .base import Problem, require_problem
from .model import Model
from .question import AnswerOfItsOwn, Question
from .rows import OwnRow
from .solution import Solution
from .solver import QuestionSolver

if TYPE_CHECKING:
    from ..lp.general import GeneralLP
    from .any_lp.problem import LinearProgram

Subject: TypeAlias = Question | Solution | AnswerOfItsOwn | Model | LibraryLP
"""A problem, an answer or a model of ours, or an LP of CVXPY, PuLP or highspy."""


class Posed(NamedTuple):
    """A question, with the constraints that a user added to its program."""

    question: Question
    rows: tuple[OwnRow, ...] = ()
    formulation: str | None = None
    """That of the model, if it came from one."""

    @property
    def is_plain(self) -> bool:
        """Whether it has neither own constraints nor a λ′."""
        return not self.rows and QuestionSolver.of(self.question).as_asked()[1] is None

    def whole_lp(self) -> "GeneralLP":
        return QuestionSolver.of(self.question).whole_lp(self.formulation, self.rows)

    def as_one(self) -> Question:
        """For a caller that takes nothing beside a question. It may then get the whole LP."""
        return self.question if self.is_plain else any_lp(self.whole_lp())


def pose(subject: Subject, wanted: str, *, lambda_prime: Number | None = None) -> Posed:
    """What the subject asks. `wanted` names what the caller would make, for an error's message.

    If a model was changed by more than linear constraints on its policy, it asks its whole LP.
    """
    if isinstance(subject, Solution | Model):
        if lambda_prime is not None:
            raise InputError("a solution or a model knows its own λ′; leave out lambda_prime")
        return (
            _of_model(subject, wanted)
            if isinstance(subject, Model)
            else _of_solution(subject, wanted)
        )
    backend = library_of(subject)
    question: Question
    if backend:
        from .any_lp.problem import LinearProgram

        read = library(backend).read(subject)
        question = LinearProgram(read.lp, confirm=read.confirm)
    elif isinstance(subject, AnswerOfItsOwn):
        question = subject.question
    elif isinstance(subject, Question):
        question = subject
    else:
        raise InputError(
            f"{described(subject)} is not a problem; pass Instance(n, tails), a Game, or an LP of "
            "CVXPY, PuLP or highspy"
        )
    if lambda_prime is not None:
        question = QuestionSolver.of(question).mass_problem(lambda_prime)
    return Posed(question)


def _of_model(model: Model, wanted: str) -> Posed:
    rows, unprovable, _ = model.additions()
    if not unprovable:
        return Posed(model.question, rows, model.formulation)
    try:
        return Posed(model.as_lp())
    except InputError as error:
        raise _no_lp(wanted, *unprovable, str(error)) from None


def _of_solution(solution: Solution, wanted: str) -> Posed:
    if not solution.unprovable:
        return Posed(solution.question, solution.rows)
    if isinstance(solution.changed_lp, Question):
        return Posed(solution.changed_lp)
    raise _no_lp(wanted, *solution.unprovable, solution.changed_lp)


def _no_lp(wanted: str, *causes: str | None) -> InputError:
    return InputError(f"no {wanted}: {'; '.join(dict.fromkeys(filter(None, causes)))}")


def any_lp(lp: "GeneralLP") -> "LinearProgram":
    from .any_lp.problem import LinearProgram  # it needs GMP, which a float solve can do without

    return LinearProgram(lp)


def as_problem(subject: Subject, wanted: str) -> Problem:
    """For a caller that needs ratios and tails, and can take no constraint beside those."""
    posed = pose(subject, wanted)
    is_changed = isinstance(subject, Solution | Model) and not posed.is_plain
    if is_changed or _changes(subject):
        raise InputError(
            f"no {wanted} for a model with changes of your own, or with a λ′; pass the problem "
            "that it was built from, or use solve, certify, verify or report"
        )
    return require_problem(posed.question)


def is_subject(given: object) -> TypeGuard[Subject]:
    return isinstance(given, Question | Solution | AnswerOfItsOwn | Model) or bool(
        library_of(given)
    )


def is_about_ratios(subject: Subject) -> bool:
    """Whether its optimum is a policy with the best ratio. Under an objective of a user's own, a
    model's λ is no ratio."""
    if any(isinstance(change, OwnObjective) for change in _changes(subject)):
        return False
    return isinstance(subject, Problem | Solution | Model)


def _changes(subject: Subject) -> tuple[str, ...]:
    if isinstance(subject, Model):
        return subject.additions().unprovable
    return subject.unprovable if isinstance(subject, Solution) else ()


def lp_of(subject: Subject) -> "GeneralLP":
    """Its constraints and variables. Those of a model are as they stand in its library."""
    return pose(subject.as_lp() if isinstance(subject, Model) else subject, "LP").whole_lp()


def cvxpy_problem_of(subject: Subject) -> Any:
    """The `cvxpy.Problem` that it is or holds, or None."""
    if backend_of(subject) != "cvxpy":
        return None
    return subject.problem if isinstance(subject, Model) else subject


def as_problem_and_rows(subject: Subject, wanted: str) -> tuple[Problem, tuple[OwnRow, ...]]:
    """For a caller that can also take linear constraints on the policy."""
    posed = pose(subject, wanted)
    if posed.rows and posed._replace(rows=()).is_plain:
        return require_problem(posed.question), posed.rows
    return as_problem(subject, wanted), ()


def backend_of(subject: Subject) -> str | None:
    return subject.backend if isinstance(subject, Model) else library_of(subject)


class Saved(NamedTuple):
    """What a file asks. Only a certificate can have the last two."""

    problem: "Problem | LinearProgram"
    rows: tuple[OwnRow, ...] = ()
    lambda_prime: Fraction | None = None

    @property
    def alone(self) -> "Problem | LinearProgram":
        """The problem, for a caller that can take nothing beside it."""
        if self.rows or self.lambda_prime is not None:
            extra = "own constraints" if self.rows else "a λ′"
            raise InputError(
                f"this certificate has {extra}, which would be lost here; skirental solve --file "
                "takes it whole"
            )
        return self.problem
