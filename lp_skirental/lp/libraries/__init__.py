"""Any LP as an object of CVXPY, PuLP or highspy, and back.

Each library has a module with `read`, `write` and `optimum`. None is imported before it is in use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

if TYPE_CHECKING:
    from ..general import GeneralLP
    from .known import Known
    from .reading import ReadModel


class CvxpyLP(Protocol):
    """A `cvxpy.Problem`. Like the next two, it is told by a method, so as to need no import."""

    def get_problem_data(self, *arguments: Any, **options: Any) -> Any: ...


class PulpLP(Protocol):
    """A `pulp.LpProblem`."""

    def writeLP(self, *arguments: Any, **options: Any) -> Any: ...


class HighsLP(Protocol):
    """A `highspy.Highs`."""

    def getLp(self, *arguments: Any, **options: Any) -> Any: ...


LibraryLP: TypeAlias = CvxpyLP | PulpLP | HighsLP


class Library(Protocol):
    def read(self, model: Any, known: "Known | None" = None) -> "ReadModel": ...

    def write(self, lp: "GeneralLP") -> Any: ...

    def optimum(self, lp: "GeneralLP") -> float | str:
        """The value that the library finds in floats, or "infeasible" or "unbounded"."""


_CLASSES = {
    ("cvxpy", "Problem"): "cvxpy",
    ("pulp", "LpProblem"): "pulp",
    ("highspy", "Highs"): "highs",
}


def library_of(thing: object) -> str | None:
    """The backend whose LP this is, if any."""
    names = ((base.__module__.partition(".")[0], base.__name__) for base in type(thing).__mro__)
    return next((_CLASSES[name] for name in names if name in _CLASSES), None)


def library(backend: str) -> Library:
    return cast(Library, import_module(f".with_{backend}", __name__))
