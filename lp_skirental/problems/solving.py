"""One front door to every method."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from ..core.errors import InputError, notice
from ..core.rationals import Number, Value, from_gmp, quote
from ..lp.adapter import BACKENDS
from ..lp.libraries import LibraryLP
from .base import Problem, require_problem
from .lp_solutions import exact_solution
from .model import Model
from .optimum import require_optimal
from .programs import least_delta_program
from .question import AnswerOfItsOwn, Question
from .rows import OwnRow, with_rows
from .solution import Solution
from .solver import QuestionSolver, Solver, choose_formulation
from .subjects import Subject, as_problem, pose

if TYPE_CHECKING:
    from .any_lp.problem import LinearProgram
    from .any_lp.solution import LPSolution

METHODS = ("greedy", "bisection", "sifting", "potential", "search", *BACKENDS)


class _Options(TypedDict, total=False):
    method: str | None
    formulation: str | None
    exact: bool
    lambda_prime: Number | None
    compiled: bool | None
    deterministic: bool


@overload
def solve(instance: Problem | Model | Solution, **options: Unpack[_Options]) -> Solution: ...
@overload
def solve(
    instance: "LinearProgram | LPSolution | LibraryLP", **options: Unpack[_Options]
) -> "LPSolution": ...
@overload
def solve(instance: Question, **options: Unpack[_Options]) -> Any: ...
def solve(
    instance: Subject,
    *,
    method: str | None = None,
    formulation: str | None = None,
    exact: bool = False,
    lambda_prime: Number | None = None,
    compiled: bool | None = None,
    deterministic: bool = False,
) -> Solution | AnswerOfItsOwn:
    """Find the optimal policy.

    Args:
        instance: Any problem, or a model. Or an LP of CVXPY, PuLP or highspy, which is always
            solved exactly.
        method: "greedy" (Newton's method on λ′), "bisection" (the paper's search), "sifting" (an LP
            on few days, for a history), or an LP through "highs", "cvxpy" or "pulp". The default is
            the problem's own method if no formulation is given, and else highs.
        formulation: "dense" or "compact". The default is compact, where the problem has one.
        exact: Work in fractions, and not in floats.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).
        compiled: True loads Numba now, and False never does. By default it loads once that pays.
        deterministic: Find the best deterministic algorithm.

    Returns:
        A `Solution`. Read its `status` first: if that is "infeasible", its numbers are None.
        For an LP of your own it has `opt`, `values`, `duals` and `reduced_costs`, and its status
        may also be "unbounded".

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The problem is too large for this method.
        SolverError: The solver stopped without a verdict.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.Instance(10, [(2, 0.1)]), exact=True).opt
    Fraction(223, 133)
    """
    if isinstance(instance, Model):
        if (method, formulation, lambda_prime, deterministic) != (None, None, None, False):
            raise InputError("a model knows its own program; give no option but exact")
        return instance.solve(exact=exact)
    posed = pose(instance, "solution")
    if isinstance(instance, Solution) and (instance.rows or instance.unprovable):
        raise InputError("this is the solution of a model with changes; solve that model again")
    question = posed.question
    if deterministic:
        question = QuestionSolver.of(question).without_coins()
    if lambda_prime is not None:
        question = QuestionSolver.of(question).mass_problem(lambda_prime)
    solver = QuestionSolver.of(question)
    if method is None:
        method = solver.methods[0] if solver.methods and not formulation else "highs"
    if method not in METHODS:
        raise InputError(f"the method is {quote(method)}; choose one of {', '.join(METHODS)}")
    if method in solver.methods:
        _mind_the_formulation(question, method, formulation)
        question.require("exact" if exact else "solve")
        return solver.solve(method, exact=exact, compiled=compiled)
    if method not in BACKENDS:
        others = ", ".join(dict.fromkeys((*solver.methods, *BACKENDS)))
        raise InputError(f"{method} does not solve this problem; use {others}")
    question.require("method")
    return _by_its_lp(require_problem(question), method, formulation, exact=exact)


def _mind_the_formulation(question: Question, method: str, formulation: str | None) -> None:
    """For a method of the question's own."""
    if formulation is None:
        return
    question.require("ratios")
    if method not in BACKENDS:
        notice(f"the method {method} builds no LP, so the formulation is not used")
    elif formulation == "compact":
        raise InputError("this problem has no compact formulation; use dense")


def _by_its_lp(problem: Problem, backend: str, formulation: str | None, *, exact: bool) -> Solution:
    formulation = choose_formulation(problem, formulation)
    if exact:
        problem.require("exact")
    if exact and backend == "highs":  # the exact solver starts from HiGHS's answer anyway
        return exact_solution(problem, formulation)
    return Model(problem, backend, formulation).solve(exact=exact)


def optimum_of(subject: Subject, wanted: str) -> Solution:
    """The optimum to analyse: the given solution, or that of the given problem or model."""
    if isinstance(subject, Solution):
        solution = subject
    else:
        solution = solve(subject if isinstance(subject, Model) else as_problem(subject, wanted))
    require_optimal(solution, wanted)
    if solution.lambda_prime is not None:
        raise InputError(f"no {wanted} of LP(λ′): solve without lambda_prime")
    return solution


def least_feasible_delta(
    problem: Problem, gamma: Fraction, rows: Sequence[OwnRow], *, exact: bool
) -> Value | None:
    """The least δ at which one more tail (γ, δ) can be met, if any. Unless `exact`, it may be
    a float that was rounded up."""
    if Solver.of(problem).methods and not rows:
        found = Solver.of(problem).least_delta(gamma)
        if not (exact and isinstance(found, float)):
            return found
        problem.require("exact")
        problem.require("multipliers")
    from ..lp.exact import solve_exactly

    wider = problem.with_tails([*problem.tails, Solver.of(problem).tail(gamma, 0)])
    program = with_rows(wider.program(choose_formulation(wider, None)), rows)
    least = solve_exactly(least_delta_program(program, f"tail{len(wider.tails)}")).value
    return None if least is None else from_gmp(Fraction(least))
