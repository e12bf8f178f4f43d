"""What the three adapters share: a program as a library's own object, which users may change."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array, quote
from .program import Answer, Program

if TYPE_CHECKING:
    from .highs import Floats

BACKENDS = ("highs", "cvxpy", "pulp")

Handle: TypeAlias = Any
"""One of the modelling library's own objects."""


class AddedRow(NamedTuple):
    """A user's row: lower <= Σ terms[j] x_j <= upper, over the program's columns."""

    name: str
    terms: dict[int, float]
    lower: float
    upper: float


@dataclass
class Changes:
    """How a model differs from the program that it was built from."""

    rows: list[AddedRow] = field(default_factory=list)
    """A vector of rows repeats its name. A tightened bound is a row too."""
    others: dict[str, str] = field(default_factory=dict)
    """By name, each change that is no linear row over the program's columns, in words."""
    integer: bool = False


class Reading(NamedTuple):
    """An optimum of the model as it stands. `answer` covers the program's columns and rows."""

    answer: Answer
    changes: Changes
    added_duals: Sequence[float] = ()
    """For each of `changes.rows`: the improvement for each unit that its bounds rise."""
    other_duals: dict[str, Array] | None = None
    """Those of the rows in `changes.others`, never negative for an inequality."""


class Adapter(ABC):
    """`problem` is the library's object. `variables` and `rows` hold its parts, by name."""

    problem: Handle
    variables: dict[str, Handle]
    rows: dict[str, Handle]

    def __init__(self, program: Program) -> None:
        self.program = program

    def add(self, name: str, constraint: Handle) -> None:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise InputError(f"the row name {quote(name)} must be letters, digits and underscores")
        blocks = "|".join(["ratio", r"tail\d+", *self.program.row_spans])
        if name in self.rows or re.fullmatch(rf"({blocks})(_\d+)?", name):
            raise InputError(f"the row name {quote(name)} is taken; choose another")
        if isinstance(constraint, bool | np.bool_):
            raise InputError(
                f"the row {quote(name)} is just {constraint}: it compares no variable of the model"
            )
        self.rows[name] = self.attach(name, constraint)

    @abstractmethod
    def attach(self, name: str, constraint: Handle) -> Handle:
        """Add the constraint to `problem`, and return the library's handle on it."""

    @abstractmethod
    def run(self) -> None: ...

    @abstractmethod
    def changes(self) -> Changes: ...

    @abstractmethod
    def read(self) -> Reading:
        """Read the status first. Anything unsettled, or out of date, is a SolverError."""

    def start_from(self, slack: Array) -> None:
        """Start at the basis of every column and these rows."""
        raise InputError("only the backend highs can start from a basis")


def adapt(program: Program, backend: str) -> Adapter:
    adapter: Adapter = import_module(f".via_{backend}", __package__).BackendAdapter(program)
    return adapter


def require_backend(backend: str) -> None:
    if backend not in BACKENDS:
        raise InputError(f"the backend is {quote(backend)}; choose one of {', '.join(BACKENDS)}")


def no_row(name: str, constraint: object, library: str) -> InputError:
    return InputError(
        f"the row {quote(name)} is {quote(constraint)}, not a constraint of {library}; "
        "compare variables of this model, as in model.f[0] <= 0"
    )


def require_finite(name: str, coefficients: Array, lower: float, upper: float) -> None:
    if not (np.abs(coefficients) < 1e15).all() or not (lower < 1e20 and upper > -1e20):
        raise InputError(f"the row {quote(name)} has a number too large for HiGHS; scale it down")


class Snapshot:
    """A model's numbers and names, set against the program that it was built from."""

    def __init__(
        self,
        program: Program,
        floats: "Floats",
        columns: Sequence[str],
        rows: Sequence[str],
        integers: Sequence[str],
    ) -> None:
        self.program, self.floats, self.column_names = program, floats, columns
        self.columns = _places(program.column_names, columns)
        self.rows = _places(program.row_names, rows)
        self.changes = Changes(integer=bool(integers))
        self.changes.others |= {name: f"{name} is an integer variable" for name in integers}
        self.sources: list[tuple[int, bool]] = []
        """For each added row, its place, and whether it is really the bound of a column."""
        self.foreign: dict[str, int] = {}
        if (self.columns < 0).any():
            raise InputError("a variable of the program was removed or renamed; build a new model")
        self.changes.others |= self._edits()
        for i in np.setdiff1d(np.arange(len(rows)), self.rows).tolist():
            self._take_row(i, rows[i] or f"row_{i + 1}")
        self._take_bounds()

    def reading(self, value: float, x: Array, duals: Array, pivots: int | None) -> Reading:
        """From the model's solution, with the duals in the sign of `Answer`."""
        if self.changes.integer:
            return Reading(Answer(value, x[self.columns]), self.changes)
        floats = self.floats
        on_bounds = -(floats.cost + duals @ floats.matrix)
        added = [(on_bounds if bound else duals).item(i) for i, bound in self.sources]
        others = {
            name: duals[[i]] if floats.row_lower[i] == floats.row_upper[i] else np.abs(duals[[i]])
            for name, i in self.foreign.items()
        }
        ours = np.append(duals, 0.0)[self.rows]
        return Reading(Answer(value, x[self.columns], ours, pivots), self.changes, added, others)

    def _edits(self) -> Iterator[tuple[str, str]]:
        from .highs import Floats

        built, now, kept = Floats.of(self.program), self.floats, self.rows.clip(0)
        moved = abs(now.matrix[kept][:, self.columns] - built.matrix).max(axis=1).toarray() > 1e-12
        moved |= np.diff(now.matrix[kept].indptr) > np.diff(built.matrix.indptr)
        moved |= (now.row_lower[kept] != built.row_lower) | (now.row_upper[kept] != built.row_upper)
        names = self.program.row_names
        for i in np.flatnonzero(moved | (self.rows < 0)).tolist():
            yield names[i], f"the row {names[i]} was changed or removed"
        cost = np.zeros(len(now.cost))
        cost[self.columns] = built.cost
        if (now.cost != cost).any():
            yield "the objective", "the objective was changed"
        for j in self.columns[now.lower[self.columns] < built.lower].tolist():
            yield self.column_names[j], f"the bound {self.column_names[j]} >= 0 was removed"

    def _take_row(self, i: int, name: str) -> None:
        matrix, ours = self.floats.matrix, np.full(len(self.column_names), -1)
        ours[self.columns] = np.arange(len(self.columns))
        [(start, end)] = pairwise(matrix.indptr[i : i + 2])
        places, values = matrix.indices[start:end], matrix.data[start:end].tolist()
        if len(strangers := places[ours[places] < 0]):
            stranger = self.column_names[strangers[0]] or f"number {strangers[0] + 1}"
            self.changes.others[name] = f"the row {name} has your own variable {stranger}"
            self.foreign[name] = i
            return
        terms = dict(zip(ours[places].tolist(), values, strict=True))
        bounds = self.floats.row_lower.item(i), self.floats.row_upper.item(i)
        self.changes.rows.append(AddedRow(name, terms, *bounds))
        self.sources.append((i, False))

    def _take_bounds(self) -> None:
        lower, upper = self.floats.lower[self.columns], self.floats.upper[self.columns]
        lower = np.where((lower <= 0) & ~self.program.is_free, -np.inf, lower)
        for j in np.flatnonzero(np.isfinite(lower) | np.isfinite(upper)).tolist():
            name = f"bound_{self.column_names[self.columns[j]]}"
            self.changes.rows.append(AddedRow(name, {j: 1.0}, lower.item(j), upper.item(j)))
            self.sources.append((self.columns.item(j), True))


def _places(wanted: Sequence[str], present: Sequence[str]) -> Array:
    """Where each name first stands, or -1."""
    first = {name: i for i, name in reversed(list(enumerate(present)))}
    return np.array([first.get(name, -1) for name in wanted])
