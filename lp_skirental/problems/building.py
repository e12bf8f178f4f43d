"""The public way to a `Model`."""

from ..core.rationals import Number
from ..lp.adapter import require_backend
from .base import Problem
from .model import Model, question_of
from .solver import choose_formulation
from .subjects import as_problem


def build_model(
    instance: Problem,
    *,
    backend: str = "cvxpy",
    formulation: str | None = None,
    lambda_prime: Number | None = None,
) -> Model:
    """Write the problem's LP in a modelling library, ready to extend and solve.

    Args:
        instance: Any problem.
        backend: "cvxpy", "pulp" or "highs".
        formulation: "dense" or "compact". The default is compact, where the problem has one.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).

    Returns:
        A `Model`, whose `problem` is the library's own object.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> model = ski.build_model(ski.Instance(10, [(2, 0.1)]), backend="highs")
    >>> model.add("not_on_day_1", model.f[0] <= 0)
    >>> model.solve(exact=True).opt
    Fraction(169, 99)
    """
    require_backend(backend)
    question = question_of(as_problem(instance, "model"), lambda_prime)
    return Model(question, backend, choose_formulation(question, formulation))
