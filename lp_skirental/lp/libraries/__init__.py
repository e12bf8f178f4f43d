"""Any LP as an object of CVXPY, PuLP or highspy, and back.

Each module has `read`, `write` and `optimum`. None is imported before its library is in use.
"""

from importlib import import_module
from typing import Any

_CLASSES = {
    ("cvxpy", "Problem"): "cvxpy",
    ("pulp", "LpProblem"): "pulp",
    ("highspy", "Highs"): "highs",
}


def library_of(thing: object) -> str | None:
    """The backend whose LP this is, if any."""
    names = ((base.__module__.partition(".")[0], base.__name__) for base in type(thing).__mro__)
    return next((_CLASSES[name] for name in names if name in _CLASSES), None)


def library(backend: str) -> Any:
    return import_module(f".with_{backend}", __name__)
