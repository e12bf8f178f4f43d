"""The dual of any LP, in the library that it came in."""

from typing import Any

from .. import kinds
from ..lp.duality import dual_of
from ..lp.general import GeneralLP
from ..lp.libraries import library, library_of
from .base import require_question
from .model import Model
from .solver import Solver
from .subjects import Subject, as_question


def dual(lp: Any) -> Any:
    """Write the dual of a linear program. It has the same optimal value.

    Each of its variables is named after a row, and each of its rows after a variable. A range gives
    two variables, which end in _lower and _upper, and so do a variable's bounds, apart from a sign.
    The variables have the signs of our `duals`: that of an inequality is never negative.

    Args:
        lp: A `cvxpy.Problem`, a `pulp.LpProblem`, a `highspy.Highs`, or one of our models.

    Returns:
        An object of the same library. For a problem of ours or a loaded file, which have no
        library, it is an LP that `solve`, `explain` and `export` take.

    Raises:
        InputError: It has an integer variable, a term that is not linear, or a missing number.
        LimitError: It is too large.

    >>> import lp_skirental as ski
    >>> model = ski.build_model(ski.Instance(10, [(2, 0.1)]), formulation="dense")
    >>> adversary = ski.dual(model.problem)
    >>> sorted(adversary.var_dict), ski.solve(adversary, exact=True).opt
    (['ratio', 'tail1', 'total'], Fraction(223, 133))
    """
    backend = lp.backend if isinstance(lp, Model) else library_of(lp)
    found = dual_of(general_lp(lp))
    return library(backend).write(found) if backend else kinds.problem_class("any LP")(found)


def general_lp(subject: Subject) -> GeneralLP:
    """The rows and variables of a problem, a model, or an LP of any library."""
    question = subject.as_lp() if isinstance(subject, Model) else as_question(subject)
    require_question(question)
    return Solver.of(question).whole_lp(None)
