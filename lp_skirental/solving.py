"""One front door to every method."""

from . import limits
from .errors import InputError, notice
from .greedy import search
from .lp import BACKENDS, build_model, require_problem, to_lambda_prime
from .model.game import Game, Problem
from .model.solution import Solution
from .rationals import Number, quote

METHODS = ("greedy", "bisection", *BACKENDS)


def solve(
    instance: Problem,
    *,
    method: str | None = None,
    formulation: str | None = None,
    exact: bool = False,
    lambda_prime: Number | None = None,
    compiled: bool | None = None,
) -> Solution:
    """Find the optimal policy or, given `lambda_prime`, solve LP(λ′).

    method: "greedy" (Newton on λ′), "bisection" (the paper's search), or an LP through "highs",
        "cvxpy" or "pulp". The default is the greedy; for a game, or a given formulation, highs.
    formulation: "dense" or "compact", for the LP methods.
    exact: run the greedy in rationals, and return Fractions.
    compiled: True loads Numba now, and False never does. By default it is loaded once that pays.
    """
    require_problem(instance)
    if method is None:
        method = "highs" if formulation or isinstance(instance, Game) else "greedy"
    if method not in METHODS:
        raise InputError(f"the method is {quote(method)}; choose one of {', '.join(METHODS)}")
    if exact and method != "greedy":
        instead = "certify it" if isinstance(instance, Game) else "use the method greedy"
        raise InputError(f"the method {method} works in floats; for an exact answer, {instead}")
    if method in BACKENDS:
        return build_model(
            instance, backend=method, formulation=formulation, lambda_prime=lambda_prime
        ).solve()

    if isinstance(instance, Game):
        raise InputError(f"{method} solves only ski rental; for a game use highs, cvxpy or pulp")
    if formulation is not None:
        notice(f"the method {method} builds no LP, so the formulation is not used")
    (limits.EXACT if exact else limits.FLOAT).require(instance.n, len(instance.tails))
    level = to_lambda_prime(instance, lambda_prime)
    if level is None:
        return search.solve_min_max(instance, method=method, exact=exact, compiled=compiled)
    return search.solve_lambda_prime(instance, level, method=method, exact=exact, compiled=compiled)


def optimum_of(subject: Problem | Solution, wanted: str) -> Solution:
    """The optimum to analyse: the given solution, or that of the given problem."""
    solution = subject if isinstance(subject, Solution) else solve(subject)
    solution._require_optimal(wanted)
    if solution.lambda_prime is not None:
        raise InputError(f"no {wanted} of LP(λ′): solve without lambda_prime")
    return solution
