"""What the three adapters share: a program as a library's own object, which users may change."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, Value, quote
from ..core.rounded import Rounded
from .libraries.known import Known, Read
from .program import Answer, Program

BACKENDS = ("highs", "cvxpy", "pulp")

_ROUGH = 1e-3  # first-order solvers, such as SCS, stop this far from the optimum

Handle: TypeAlias = Any
"""One of the modelling library's own objects."""


class AddedRow(NamedTuple):
    """A user's row: lower <= Σ terms[j] x_j <= upper, over the program's columns."""

    name: str
    terms: dict[int, Read]
    lower: Read
    upper: Read
    rounded: Rounded = ()


class OwnObjective(str):
    """The change, in words, by which a model has an objective of its user's own."""


@dataclass
class Changes:
    """How a model differs from the program that it was built from."""

    rows: list[AddedRow] = field(default_factory=list)
    """A vector of rows repeats its name. A tightened bound is a row too."""
    others: dict[str, str] = field(default_factory=dict)
    """By name, each change that is no linear row over the program's columns, in words."""
    integer: bool = False

    def note_own_objective(self) -> None:
        self.others["the objective"] = OwnObjective("the objective was changed")


class Readout(NamedTuple):
    """An optimum of the model as it stands. `answer` covers the program's columns and rows."""

    answer: Answer
    changes: Changes
    added_duals: Sequence[float] = ()
    """For each of `changes.rows`: the improvement for each unit that its bounds rise."""
    other_duals: dict[str, Array] | None = None
    """Those of the rows in `changes.others`, never negative for an inequality."""
    solver: str | None = None
    """The solver's name, unless it was our own run of HiGHS, which ends at a vertex."""


if TYPE_CHECKING:
    from .general import GeneralLP
    from .libraries import Library


class RightSide(NamedTuple):
    """One number that is the right side of every row in a block."""

    block: str
    symbol: str
    value: float


class Adapter(ABC):
    """`problem` is the library's object. `variables` and `rows` hold its parts, by name."""

    problem: Handle
    variables: dict[str, Handle]
    rows: dict[str, Handle]

    def __init__(self, program: Program, sides: Mapping[str, RightSide]) -> None:
        """A library that has parameters makes one of each of the `sides`."""
        self.program = program
        self.parameters: dict[str, Handle] = {}
        self.known = Known()
        """What helps to read the numbers in a user's rows."""

    def written_dual(self, dual: "GeneralLP", library: "Library") -> Handle:
        return library.write(dual)

    def add(self, name: object, constraint: Handle, *, reserved: Sequence[str]) -> None:
        """`reserved` has patterns for the names of blocks that this program may lack."""
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise InputError(
                f"the constraint name {quote(name)} must be letters, digits and underscores"
            )
        blocks = "|".join([*reserved, *self.program.row_spans])
        if name in self.rows or re.fullmatch(rf"({blocks})(_\d+)?", name):
            raise InputError(f"the constraint name {quote(name)} is taken; choose another")
        is_list = isinstance(constraint, list | tuple | Iterator)
        constraints = list(constraint) if is_list else [constraint]
        if not constraints:
            raise InputError(f"the list of constraints {quote(name)} is empty")
        for one in constraints:
            if isinstance(one, bool | np.bool_):
                raise InputError(
                    f"the constraint {quote(name)} is just {one}: it compares no variable of the "
                    "model"
                )
        handles = self.attach(name, constraints)
        self.rows[name] = handles if is_list or isinstance(handles, range) else handles[0]

    @abstractmethod
    def attach(self, name: str, constraints: list[Handle]) -> Sequence[Handle]:
        """Add them all to `problem`, or none, and return the library's handles on them."""

    @abstractmethod
    def run(self, solver: Handle = None) -> None:
        """With our own run of HiGHS, unless a solver is named."""

    @abstractmethod
    def changes(self) -> Changes: ...

    @abstractmethod
    def read(self) -> Readout:
        """Read the status first. Anything unsettled, or out of date, is a SolverError."""

    def start_from(self, slack: Array) -> None:
        """Start at the basis of every column and these rows."""
        raise InputError("only the backend highs can start from a basis")


def require_backend(backend: str) -> None:
    if backend not in BACKENDS:
        raise InputError(f"the backend is {quote(backend)}; choose one of {', '.join(BACKENDS)}")


def no_row(name: str, constraint: object, library: str) -> InputError:
    return InputError(
        f"the constraint {quote(name)} is {quote(constraint)}, not a constraint of {library}; "
        "compare variables of this model, as in model.f[0] <= 0"
    )


def require_finite(name: str, coefficients: Array, lower: float, upper: float) -> None:
    if not (np.abs(coefficients) < 1e15).all() or not (lower < 1e20 and upper > -1e20):
        raise InputError(
            f"the constraint {quote(name)} has a number too large for HiGHS; scale it down"
        )


def is_same_value(theirs: Value | None, ours: Value | None) -> bool:
    """None is the value of an infeasible program."""
    if theirs is None or ours is None:
        return theirs is ours
    return abs(float(theirs) - float(ours)) <= _ROUGH * max(1, abs(float(ours)))


def require_same_value(solver: str, theirs: float, ours: float) -> None:
    if not is_same_value(theirs, ours):
        raise SolverError(
            f"there is no answer for the model as it stands: {solver} left the value {theirs:.9g}, "
            f"and the optimum is {ours:.9g}; solve it again, or with tighter tolerances"
        )
