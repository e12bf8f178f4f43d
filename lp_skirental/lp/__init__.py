"""The linear programs, and one thin adapter each for highspy, CVXPY and PuLP."""

from fractions import Fraction
from importlib import import_module

from .. import limits
from ..errors import InputError
from ..model.game import Game, Problem
from ..model.instance import Instance
from ..rationals import Number, quote, to_fraction
from .model import Model

BACKENDS = ("highs", "cvxpy", "pulp")
FORMULATIONS = ("dense", "compact")


def build_model(
    instance: Problem,
    *,
    backend: str = "cvxpy",
    formulation: str | None = None,
    lambda_prime: Number | None = None,
) -> Model:
    """The min-max program, or LP(λ′), ready to extend and solve.

    `formulation` is "compact" by default for an Instance, and always "dense" for a Game.
    """
    if backend not in BACKENDS:
        raise InputError(f"the backend is {quote(backend)}; choose one of {', '.join(BACKENDS)}")
    formulation = choose_formulation(instance, formulation, compact=limits.COMPACT)
    level = to_lambda_prime(instance, lambda_prime)
    from .formulations import build

    adapter = getattr(import_module(f".via_{backend}", __name__), f"{backend.title()}Model")
    model: Model = adapter(build(instance, formulation, level))
    return model


def choose_formulation(problem: Problem, name: str | None, *, compact: limits.Limit) -> str:
    """Apply the default, and refuse a formulation that cannot take the problem."""
    require_problem(problem)
    if name is not None and name not in FORMULATIONS:
        raise InputError(f"the formulation is {quote(name)}; choose dense or compact")
    if isinstance(problem, Game):
        if name == "compact":
            raise InputError("only ski rental has a compact formulation; a game's is dense")
        return "dense"
    (limits.DENSE if name == "dense" else compact).require(problem.n, len(problem.tails))
    return name or "compact"


def require_problem(problem: object) -> None:
    if not isinstance(problem, Instance | Game):
        raise InputError(f"{quote(problem)} is not a problem; pass Instance(n, tails) or a Game")


def to_lambda_prime(problem: Problem, value: Number | None) -> Fraction | None:
    if value is None:
        return None
    level = to_fraction(value, "λ′")
    if isinstance(problem, Game):
        raise InputError("LP(λ′) belongs to ski rental; for a game, leave out lambda_prime")
    if problem.n == 1:
        raise InputError("LP(λ′) is unbounded at n = 1, where OPT = 1; use n of 2 or more")
    if not 0 <= level <= 10**12:
        raise InputError(f"λ′ is {quote(level)}, but it is a guess of OPT - 1; write 0 to 1e12")
    return level
