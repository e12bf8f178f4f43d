"""The answer to any LP."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...core.document import Block, Document, Table
from ...core.rationals import Value, fits_a_float, fraction_text, from_gmp, to_float
from ...core.rounded import rounding_text
from ...core.words import Data, float_and_exact, headline, json_float, number, table_rows
from ...lp.deciding import Decided
from ...lp.duality import HalfRow, half_prices, half_rows, multipliers, reduced_costs
from ...lp.general import LPRow, LPVariable
from ..conditions import Residuals
from ..question import AnswerOfItsOwn
from .problem import LinearProgram


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LPSolution(AnswerOfItsOwn):
    """Read its `status` first. The numbers are by name, and a CVXPY vector also comes whole.
    An array of an `IndexedLP` comes as a dict by index."""

    instance: LinearProgram
    method: str
    exact: bool
    _found: Decided

    def __repr__(self) -> str:
        value = "" if self.opt is None else f", value {to_float(self.opt)!r}"
        return f"<LPSolution by {self.method}: {self.instance}: {self.status}{value}>"

    @property
    def status(self) -> str:
        """It is "optimal", "infeasible" or "unbounded". It is "undecided" if the LP is infeasible
        or unbounded only by the rounding of a user's numbers."""
        return self._found.status

    @property
    def why_undecided(self) -> str | None:
        """The constraints and the rounded numbers on which the verdict hangs."""
        return self._found.why_undecided

    @property
    def opt(self) -> Value | None:
        return None if self._found.value is None else self._number(self._found.value)

    @cached_property
    def values(self) -> Mapping[str, Any]:
        """Of the variables: the optimum or, if the LP is unbounded, a feasible point."""
        return self._by_variable(self._found.x)

    @cached_property
    def ray(self) -> Mapping[str, Any]:
        """If the LP is unbounded: a direction in which the objective improves for ever."""
        return self._by_variable(self._found.ray)

    @cached_property
    def shadow_prices(self) -> Mapping[str, Any]:
        """The rate at which the optimum moves with each right-hand side, and with each bound of a
        variable. These are the dual variables, with the textbooks' signs."""
        if self.status != "optimal":
            return {}
        lp, y = self.instance.lp, self._found.y or []
        halves = half_rows(lp)
        return self._by_constraint([-lp.sign * v for v in y], halves, half_prices(lp, y, halves))

    @cached_property
    def duals(self) -> Mapping[str, Any]:
        """An optimum of the `dual`, by the names of its variables. A range keeps its name too."""
        if self.status != "optimal":
            return {}
        lp, y = self.instance.lp, self._found.y or []
        of_rows = [
            v if row.lower == row.upper else abs(v) for row, v in zip(lp.rows, y, strict=True)
        ]
        halves = half_rows(lp)
        return self._by_constraint(of_rows, halves, multipliers(lp, y, halves))

    def _by_constraint(
        self, of_rows: Sequence[Fraction], halves: Sequence[HalfRow], of_halves: Sequence[Fraction]
    ) -> dict[str, Any]:
        lp = self.instance.lp
        shapes = {**lp.row_shapes}
        for group, shape in lp.shapes.items():
            shapes = {f"{group}_{end}": shape for end in ("lower", "upper", "fixed")} | shapes
        by_row = self._by_name(lp.rows, of_rows, shapes)
        return by_row | self._by_name(halves, of_halves, shapes)

    @cached_property
    def reduced_costs(self) -> Mapping[str, Any]:
        """How the objective changes for each unit that a variable rises, with the constraints
        priced."""
        if self.status != "optimal":
            return {}
        return self._by_variable(reduced_costs(self.instance.lp, self._found.y or []))

    def _number(self, value: Fraction) -> Value:
        return shown(value, exact=self.exact)

    def _by_variable(self, values: Sequence[Fraction] | None) -> dict[str, Any]:
        return self._by_name(self.instance.lp.variables, values or (), self.instance.lp.shapes)

    def _by_name(
        self,
        parts: Iterable[LPVariable | LPRow | HalfRow],
        values: Sequence[Fraction],
        shapes: Mapping[str, tuple[int, ...]],
    ) -> dict[str, Any]:
        """Each entry under its own name, and each array under its name too."""
        named: dict[str, Any] = {}
        groups: dict[str, dict[Any, Value]] = {}
        indices = self.instance.lp.indices
        for part, value in zip(parts, values, strict=False):
            named[part.name] = self._number(value)
            groups.setdefault(part.group, {})[indices.get(part.name, part.name)] = named[part.name]
        for group, by_index in groups.items():
            if group and indices:
                named.setdefault(group, by_index)
            elif group and group not in named:
                entries = list(by_index.values())
                shape = shapes.get(group, (len(entries),))
                is_whole = np.prod(shape) == len(entries)
                named[group] = np.array(entries).reshape(shape if is_whole else -1, order="F")
        return named

    def residuals(self) -> Residuals:
        """There are none to measure, as the numbers were found exactly."""
        return Residuals(None, None, None)

    def in_floats(self) -> Self:
        return replace(self, exact=False)

    def as_json(self) -> Data:
        data = self.instance.as_json() | {"method": self.method, "status": self.status}
        data |= float_and_exact("opt", self.opt) | {"why_undecided": self.why_undecided}
        vectors = {"values": self.values, "duals": self.duals, "ray": self.ray}
        vectors["shadow_prices"] = self.shadow_prices
        for key, named in vectors.items():
            single = {n: v for n, v in named.items() if not isinstance(v, np.ndarray | dict)}
            texts = {name: fraction_text(v) for name, v in single.items()} if self.exact else None
            data[key] = {name: json_float(v) for name, v in single.items()} or None
            data[f"{key}_exact"] = texts or None
        return data

    def describe(self) -> Document:
        facts = [("instance", str(self.instance))]
        if self.instance.lp.rounded:
            facts.append(("rounding", rounding_text(self.instance.lp.rounded)))
        facts += [("method", self.method), ("status", self.status)]
        facts += [("OPT", headline(self.opt))] if self.status == "optimal" else []
        blocks: list[Block] = [Table(None, facts)]
        if self.why_undecided:
            return Document([*blocks, self.why_undecided])
        if self.status == "infeasible":
            return Document(
                [
                    *blocks,
                    "No point meets every constraint. A report names constraints that conflict.",
                ]
            )
        vectors = [one for one in (self._found.x, self._found.ray) if one is not None]
        variables = self.instance.lp.variables
        used = [j for j in range(len(variables)) if any(vector[j] for vector in vectors)]

        def show(j: int) -> list[str]:
            return [variables[j].name, *(number(self._number(vector[j])) for vector in vectors)]

        if self.status == "unbounded":
            blocks.append("From this point, the objective improves for ever along this ray.")
        if used:
            blocks.append(
                Table(["variable", "value", "ray"][: 1 + len(vectors)], table_rows(used, show))
            )
        if len(used) < len(variables):
            blocks.append("Every variable that is not listed is 0.")
        return Document(blocks)


def shown(value: Fraction, *, exact: bool) -> Value:
    """As a user gets it. A number that no float can hold stays a Fraction."""
    return from_gmp(value) if exact or not fits_a_float(value) else float(value)
