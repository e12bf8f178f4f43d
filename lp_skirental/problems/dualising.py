"""The dual of any LP, in the library that it came in."""

from typing import TYPE_CHECKING, Any, TypeVar, overload

from ..lp.duality import dual_of
from ..lp.libraries import LibraryLP, library
from .model import Model
from .question import AnswerOfItsOwn, Question
from .solution import Solution
from .subjects import Subject, any_lp, backend_of, lp_of

if TYPE_CHECKING:
    from .any_lp.problem import LinearProgram

SameLibrary = TypeVar("SameLibrary", bound=LibraryLP)


@overload
def dual(lp: Question | Solution | AnswerOfItsOwn) -> "LinearProgram": ...
@overload
def dual(lp: Model) -> Any: ...
@overload
def dual(lp: SameLibrary) -> SameLibrary: ...
def dual(lp: Subject) -> Any:
    """Write the dual of a linear program. It has the same optimal value.

    Each of its variables is named after a constraint, and each of its constraints after a variable.
    A range gives two variables, which end in _lower and _upper, and so do a variable's bounds,
    apart from a sign. The variables have the signs of our `duals`: that of an inequality is never
    negative.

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
    found = dual_of(lp_of(lp))
    backend = backend_of(lp)
    return library(backend).write(found) if backend else any_lp(found)
