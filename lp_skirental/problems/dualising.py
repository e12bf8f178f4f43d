"""The dual of any LP, in the library that it came in."""

from typing import TYPE_CHECKING, Any, Protocol, TypeVar, overload

from ..lp.duality import dual_of
from ..lp.libraries import LibraryLP, library
from .model import Model
from .question import AnswerOfItsOwn, Question
from .solution import Solution
from .solver import QuestionSolver
from .subjects import any_lp, backend_of, pose

if TYPE_CHECKING:
    from .any_lp.problem import LinearProgram

SameLibrary = TypeVar("SameLibrary", bound=LibraryLP)


class HasIndices(Protocol):
    """An `IndexedLP`, which lies above this layer."""

    def at(self, /, **values: Any) -> "LinearProgram": ...


SameFamily = TypeVar("SameFamily", bound=HasIndices)


@overload
def dual(lp: SameFamily) -> SameFamily: ...
@overload
def dual(lp: Question | Solution | AnswerOfItsOwn) -> "LinearProgram": ...
@overload
def dual(lp: Model) -> Any: ...
@overload
def dual(lp: SameLibrary) -> SameLibrary: ...
def dual(lp: Any) -> Any:
    """Write the dual of a linear program. It has the same optimal value.

    Each of its variables is named after a constraint, and each of its constraints after a variable.
    A range gives two variables, which end in _lower and _upper, and so do a variable's bounds,
    apart from a sign. The variables have the signs of our `duals`: that of an inequality is never
    negative. The dual of an `IndexedLP` has the textbooks' signs.

    Args:
        lp: A `cvxpy.Problem`, a `pulp.LpProblem`, a `highspy.Highs`, an `IndexedLP`, or one of our
            models.

    Returns:
        An object of the same kind. For a problem of ours or a loaded file, which have no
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
    if isinstance(lp, Model):
        return lp.dual()
    posed = pose(lp, "LP")
    own = QuestionSolver.of(posed.question).own_dual()
    if own is not None:
        return own
    found = dual_of(posed.whole_lp())
    backend = backend_of(lp)
    return library(backend).write(found) if backend else any_lp(found)
