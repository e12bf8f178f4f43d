"""Choosing how to make a certificate."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from fractions import Fraction

from ..core.errors import InputError, ProofError, notice
from ..core.rationals import Array, Number, like, to_gmp
from ..problems.base import Problem, require_problem
from ..problems.conditions import Conditions
from ..problems.lp_solutions import exact_solution, to_solution, weights_of
from ..problems.programs import tightened
from ..problems.question import Question
from ..problems.rows import OwnRow, with_rows
from ..problems.solution import Solution
from ..problems.solver import QuestionSolver, without_coins
from ..problems.subjects import Subject, pose
from ..problems.weights import Multipliers, Proof, Weights, weigh
from .certificate import Certificate

_MARGIN = Fraction(1, 2**56)
_GRID = 2**80  # coarser than the error of a fine solve, and far finer than the margin


def certify(
    subject: Subject,
    *,
    exact: bool | None = None,
    lambda_prime: Number | None = None,
    deterministic: bool = False,
) -> Certificate:
    """Prove the answer to a problem. Every certificate is checked before it is returned.

    Args:
        subject: A problem, a solution, a model with changes of your own, or an LP of CVXPY, PuLP or
            highspy.
        exact: True gives lower = upper, and is the default up to n = 1000, or 400,000 cells. False
            gives an interval narrower than 1e-12, by rounding.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).
        deterministic: Prove the best ratio of a deterministic algorithm.

    Returns:
        A `Certificate`, which can be saved.

    Raises:
        LimitError: The problem is too large for this method.
        InputError: It has an integer variable, or a term that is not linear.

    >>> import lp_skirental as ski
    >>> ski.certify(ski.Instance(10, [(2, 0.1)])).lower
    Fraction(223, 133)
    """
    question, rows, _ = pose(subject, "certificate", lambda_prime=lambda_prime)
    if deterministic:
        if rows:
            raise InputError(
                "own constraints are about chances, so they cannot go with deterministic"
            )
        subject = question = without_coins(question)
    question.require("certificate")
    if isinstance(subject, Solution) and not subject.unprovable and exact is not False:
        if subject.ray or (subject.exact and subject.ratio_duals is not None):
            return checked(question, weights_of(subject))  # it holds its own proof
        if subject.exact:
            exact = True
    solver = QuestionSolver.of(question)
    if not solver.methods or rows:
        return _by_its_lp(require_problem(question), rows, exact)
    if exact is None:
        exact = question.allows("exact by default")
    return checked(question, solver.prove(exact=exact))


def _by_its_lp(problem: Problem, rows: Sequence[OwnRow], exact: bool | None) -> Certificate:
    problem.require("compact")
    if not exact and not problem.allows("exact by default"):
        with suppress(ProofError):
            rounded = checked(problem, _rounded(problem, rows))
            if exact is None:
                notice(f"{problem.excess('exact by default')}, so this one is rounded")
            return rounded
    problem.require("exact")
    return checked(problem, weights_of(exact_solution(problem, problem.formulations[-1], rows)))


def checked(question: Question, proof: Proof) -> Certificate:
    instance, lambda_prime = QuestionSolver.of(question).as_asked()
    parts = {part.name: getattr(proof, part.name) for part in fields(proof)}
    certificate = Certificate(instance=instance, lambda_prime=lambda_prime, **parts)
    certificate.verdict  # noqa: B018 (raises ProofError, so no unchecked certificate leaves)
    return certificate


def _rounded(question: Problem, rows: Sequence[OwnRow]) -> Weights:
    """Any dual variables prove some bound. The policy is harder, as the checker allows it nothing,
    so we solve with a little room in each constraint."""
    from ..lp.exact import solve_finely

    program = with_rows(question.program(question.formulations[-1]), rows)
    answer = solve_finely(tightened(program, _MARGIN))
    if answer is None:
        raise ProofError("no policy has room in every constraint")
    found = to_solution(question, program, answer, "highs", rows)
    y, z, v = Conditions.of(found).multipliers
    offline = like(question.offline, found.f)
    w = _down(y / offline, _GRID * math.ceil(offline.max()))
    multipliers = Multipliers(w * offline, _down(z), _down(v))
    u = int(question.prior is not None)
    return weigh(_down(found.f), multipliers, question.offline, u=u, rows=rows)


def _down(values: Array, grid: int = _GRID) -> Array:
    """To a multiple of 1/grid, and never below 0."""
    return to_gmp((to_gmp(values) * grid // 1).clip(0)) / grid
