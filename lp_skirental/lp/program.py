"""A linear program in exact numbers, as named blocks of columns and rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from ..core.errors import SolverError
from ..core.rationals import Array, zero_like

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Entries(NamedTuple):
    """A sparse matrix of integers, 64-bit or Python's: value[i] stands at row[i], column[i]."""

    row: Array
    column: Array
    value: Array

    @property
    def transposed(self) -> "Entries":
        return Entries(self.column, self.row, self.value)

    def times(self, vector: Array, height: int) -> Array:
        """The product with a vector, in the vector's arithmetic."""
        used = vector.astype(bool)[self.column]
        product = np.full(height, zero_like(vector[0]))
        np.add.at(
            product,
            self.row[used],
            self.value[used].astype(vector.dtype) * vector[self.column[used]],
        )
        return product


def dense(matrix: Array) -> Entries:
    row, column = np.nonzero(matrix)
    return Entries(row, column, matrix[row, column] * 1)


def picks(columns: Array, value: Array | int = 1) -> Entries:
    """Row i has `value` in columns[i], or nothing if that is negative."""
    row = np.flatnonzero(columns >= 0)
    return Entries(row, columns[row], np.broadcast_to(value, columns.shape)[row])


def joined(*parts: Entries) -> Entries:
    """The sum of matrices that have no place in common."""
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class Columns:
    """A vector of variables, or one variable if `size` is None. Each is >= 0, unless free."""

    name: str
    size: int | None
    free: bool | Array = False
    symbol: str | None = None
    """For one variable: how it prints. Such a variable is written on the right-hand side."""

    def __len__(self) -> int:
        return self.size or 1

    @property
    def names(self) -> list[str]:
        if self.size is None:
            return [self.name]
        return [f"{self.name}_{t}" for t in range(1, self.size + 1)]


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i reads  Σ_v (terms[v] @ v)[i] / unit[i]  (sense)  rhs[i].

    It is named after the block and numbers[i] + 1. Without `numbers` the block is a single row.
    """

    name: str
    numbers: Array | None
    terms: Mapping[str, Entries]
    sense: Literal["<=", "=="]
    rhs: Array | Fraction | int
    unit: Array | int = 1
    defines: bool = False
    """Whether these rows only say what the variables mean, so that they can always be met."""
    symbol: str | None = None
    """What the matrix on the first block of `terms` is called, where the paper has a name."""
    stem: str | None = None
    """What its matrices are called otherwise, if not after the block."""

    def __len__(self) -> int:
        return 1 if self.numbers is None else len(self.numbers)

    @property
    def names(self) -> list[str]:
        if self.numbers is None:
            return [self.name]
        return [f"{self.name}_{x + 1}" for x in self.numbers.tolist()]


@dataclass(frozen=True, eq=False)
class Program:
    """The objective holds exact numbers, by block of columns."""

    columns: tuple[Columns, ...]
    rows: tuple[Rows, ...]
    objective: Mapping[str, Array]
    maximise: bool = False

    @cached_property
    def column_spans(self) -> dict[str, range]:
        return _spans(self.columns)

    @cached_property
    def row_spans(self) -> dict[str, range]:
        return _spans(self.rows)

    @property
    def column_names(self) -> list[str]:
        return [name for block in self.columns for name in block.names]

    @property
    def row_names(self) -> list[str]:
        return [name for block in self.rows for name in block.names]

    @cached_property
    def entries(self) -> Entries:
        """The whole matrix, before the division by `unit`."""
        rows, columns = self.row_spans, self.column_spans
        return joined(
            *(
                Entries(row + rows[block.name].start, column + columns[name].start, value)
                for block in self.rows
                for name, (row, column, value) in block.terms.items()
            )
        )

    @cached_property
    def unit(self) -> Array:
        return _spread(self.rows, [block.unit for block in self.rows])

    @cached_property
    def rhs(self) -> Array:
        return _spread(self.rows, [block.rhs for block in self.rows])

    @cached_property
    def is_equation(self) -> Array:
        return _spread(self.rows, [block.sense == "==" for block in self.rows])

    @cached_property
    def is_free(self) -> Array:
        return _spread(self.columns, [block.free for block in self.columns])

    @cached_property
    def costs(self) -> Array:
        return _spread(self.columns, [self.objective.get(block.name, 0) for block in self.columns])

    @cached_property
    def matrix(self) -> "csr_array":
        """The whole matrix, in floats."""
        from scipy import sparse

        row, column, value = self.entries
        shape = len(self.rhs), len(self.costs)
        matrix = sparse.csr_array(((value / self.unit[row]).astype(float), (row, column)), shape)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def is_wide(self) -> bool:
        """Whether HiGHS's tolerances can show in the answer. Small residuals prove nothing then,
        as one of 1e-16 can meet a coefficient of 1e12."""
        meant = [i for b in self.rows if not b.defines for i in self.row_spans[b.name]]
        return bool(max(abs(self.matrix[meant].data).max(initial=0), abs(self.costs).max()) > 1e4)

    def elastic(self) -> "Program":
        """Minimise the rows' total violation. That is always feasible, and if its optimum is
        above 0, its duals are a ray that proves this program infeasible."""
        rows = []
        columns = list(self.columns)
        for block in self.rows:
            terms = dict(block.terms)
            signs = [-1, 1] if block.sense == "==" else [-1]
            if block.defines:  # a definition can always be met
                signs = []
            for sign in signs:
                columns.append(Columns(f"{block.name} {sign:+}", len(block)))
                terms[columns[-1].name] = picks(np.arange(len(block)), sign * block.unit)
            rows.append(replace(block, terms=terms))
        violations = columns[len(self.columns) :]
        objective = {block.name: np.ones(len(block), dtype=int) for block in violations}
        return Program(tuple(columns), tuple(rows), objective)


class Unbounded(SolverError):
    """The objective can improve for ever."""


class Answer(NamedTuple):
    """An optimum, in floats or in exact numbers. If `value` is None the program is infeasible,
    and `duals`, where present, are a ray that shows it.

    A row's dual is how much the objective improves for each unit that its right side rises.
    A program with integer variables has none.
    """

    value: Fraction | float | None
    x: Array | None = None
    duals: Array | None = None
    pivots: int | None = None


def _spans(blocks: Sequence[Columns | Rows]) -> dict[str, range]:
    ends = np.cumsum([len(block) for block in blocks]).tolist()
    return {b.name: range(end - len(b), end) for b, end in zip(blocks, ends, strict=True)}


def _spread(blocks: Sequence[Columns | Rows], values: Sequence[object]) -> Array:
    pairs = zip(blocks, map(np.asarray, values), strict=True)
    # NumPy would join unsigned and signed 64-bit integers as floats.
    return np.concatenate(
        [np.broadcast_to(v.astype(object) if v.dtype.kind == "u" else v, len(b)) for b, v in pairs]
    )
