"""From the floats that a library holds to exact numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import numpy as np
from gmpy2 import mpq

from ...core import limits
from ...core.doubles import as_meant
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ..general import GeneralLP, LPRow, LPVariable, distinct
from ..highs import Floats
from ..program import Program


@dataclass(frozen=True)
class Known:
    """What we know of an LP that we built ourselves."""

    numbers: Mapping[float, Fraction] = field(default_factory=dict)
    """The exact number behind each float that we put there."""
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each vector of variables or of rows, the names of its entries."""


@dataclass(frozen=True, kw_only=True)
class FloatLP:
    """`floats` minimises, so its costs are negated where the LP maximises."""

    floats: Floats
    variables: Sequence[str]
    rows: Sequence[str]
    maximise: bool
    constant: float
    groups: Mapping[str, str] = field(default_factory=dict)
    """For the name of each entry of a vector, that of the vector."""
    shapes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)

    def exactly(self, known: Known) -> GeneralLP:
        matrix, cost, *bounds = self.floats
        limits.ANY_LP.require(len(matrix.data) + len(self.variables) + len(self.rows))
        cost = np.append(-cost if self.maximise else cost, self.constant)
        self._require_numbers(cost)
        values = np.unique(np.concatenate([matrix.data, cost, *bounds]))
        strange = [v for v in values[np.isfinite(values)].tolist() if v not in known.numbers]
        meant = dict(zip(strange, map(mpq, as_meant(np.array(strange), "the LP")), strict=True))
        exact = {**known.numbers, **meant, np.inf: None, -np.inf: None}.__getitem__
        data, costs, lower, upper, least, most = (
            [*map(exact, part.tolist())] for part in (matrix.data, cost, *bounds)
        )
        places = matrix.indices.tolist()
        terms = (
            {j: a for j, a in zip(places[start:end], data[start:end], strict=True) if a}
            for start, end in pairwise(matrix.indptr.tolist())
        )
        variables = zip(distinct(self.variables), lower, upper, costs[:-1], strict=True)
        rows = zip(distinct(self.rows), least, most, terms, strict=True)
        return GeneralLP(
            [LPVariable(*one, self.groups.get(one[0], "")) for one in variables],
            [LPRow(*one, self.groups.get(one[0], "")) for one in rows],
            self.maximise,
            costs[-1],
            self.shapes,
        )

    def _require_numbers(self, cost: Array) -> None:
        matrix, _, lower, upper, row_lower, row_upper = self.floats

        def is_odd(values: Array) -> Array:
            return ~np.asarray((values == 0) | ((abs(values) <= 1e100) & (abs(values) >= 1e-100)))

        def has_odd_bound(lower: Array, upper: Array) -> Array:
            return np.asarray(
                (is_odd(lower) & (lower != -np.inf)) | (is_odd(upper) & (upper != np.inf))
            )

        odd_rows = has_odd_bound(row_lower, row_upper)
        odd_rows[
            np.searchsorted(matrix.indptr, np.flatnonzero(is_odd(matrix.data)), "right") - 1
        ] = True
        places = [f"the row {quote(self.rows[i])}" for i in np.flatnonzero(odd_rows)[:1]]
        odd_variables = np.flatnonzero(has_odd_bound(lower, upper))[:1]
        places += [f"a bound of {quote(self.variables[j])}" for j in odd_variables]
        places += ["the objective"] * bool(is_odd(cost).any())
        if places:
            raise InputError(
                f"{places[0]} has NaN, an infinity, or a number beyond 1e100 or 1e-100 in size"
            )


def known_of(program: Program) -> Known:
    row, _, value = program.entries
    pairs = {*zip(value.tolist(), program.unit[row].tolist(), strict=True)}
    exact = {mpq(top, unit) for top, unit in pairs}
    exact |= {*map(mpq, program.rhs.tolist()), *map(mpq, program.costs.tolist())}
    exact |= {-number for number in exact}
    numbers = {int(number.numerator) / int(number.denominator): number for number in exact}
    if len(numbers) < len(exact):
        raise InputError("two numbers of the problem round to one float, so the model has lost one")
    names = {block.name: block.names for block in program.rows}
    return Known(numbers, names | {block.name: block.names for block in program.columns})
