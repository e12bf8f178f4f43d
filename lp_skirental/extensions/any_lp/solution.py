"""The answer to any LP."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...core.document import Block, Document, Table
from ...core.rationals import Value, fraction_text, from_gmp
from ...core.words import Data, float_and_exact, headline, number, table_rows
from ...lp.deciding import Decided
from ...lp.duality import half_rows, multipliers, reduced_costs
from ...problems.conditions import Residuals
from ...problems.question import AnswerOfItsOwn
from .problem import LinearProgram


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LPSolution(AnswerOfItsOwn):
    """Read its `status` first. The numbers are by name, and a CVXPY vector also comes whole."""

    instance: LinearProgram
    method: str
    exact: bool
    _found: Decided

    def __repr__(self) -> str:
        value = "" if self.opt is None else f", value {float(self.opt)!r}"
        return f"<LPSolution by {self.method}: {self.instance}: {self.status}{value}>"

    @property
    def status(self) -> str:
        """It is "optimal", "infeasible" or "unbounded"."""
        return self._found.status

    @property
    def opt(self) -> Value | None:
        return None if self._found.value is None else self._number(self._found.value)

    @cached_property
    def values(self) -> Mapping[str, Any]:
        """Of the variables: the optimum or, if the LP is unbounded, a feasible point."""
        return self._by_name(self.instance.lp.variables, self._found.x)

    @cached_property
    def ray(self) -> Mapping[str, Any]:
        """If the LP is unbounded: a direction in which the objective improves for ever."""
        return self._by_name(self.instance.lp.variables, self._found.ray)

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
        return self._by_name(lp.rows, of_rows) | self._by_name(halves, multipliers(lp, y, halves))

    @cached_property
    def reduced_costs(self) -> Mapping[str, Any]:
        """How the objective changes for each unit that a variable rises, with the rows priced."""
        reduced = (
            reduced_costs(self.instance.lp, self._found.y or [])
            if self.status == "optimal"
            else None
        )
        return self._by_name(self.instance.lp.variables, reduced)

    def _number(self, value: Fraction) -> Value:
        return from_gmp(value) if self.exact else float(value)

    def _by_name(self, parts: Iterable[Any], values: Sequence[Fraction] | None) -> dict[str, Any]:
        named, groups = {}, dict[str, list[Value]]()
        for part, value in zip(parts, values or (), strict=False):
            named[part.name] = self._number(value)
            groups.setdefault(part.group, []).append(named[part.name])
        shapes = self.instance.lp.shapes
        whole = {
            group: np.array(entries).reshape(
                shape if np.prod(shape := shapes.get(group, -1)) == len(entries) else -1, order="F"
            )
            for group, entries in groups.items()
            if group and group not in named
        }
        return named | whole

    def residuals(self) -> Residuals:
        """There are none to measure, as the numbers were found exactly."""
        return Residuals(None, None, None)

    def in_floats(self) -> Self:
        return replace(self, exact=False)

    def as_json(self) -> Data:
        data = self.instance.as_json() | {"method": self.method, "status": self.status}
        data |= float_and_exact("opt", self.opt)
        for key, named in (("values", self.values), ("duals", self.duals), ("ray", self.ray)):
            single = {name: v for name, v in named.items() if not isinstance(v, np.ndarray)}
            texts = {name: fraction_text(v) for name, v in single.items()} if self.exact else None
            data[key] = {name: float(v) for name, v in single.items()} or None
            data[f"{key}_exact"] = texts or None
        return data

    def describe(self) -> Document:
        facts = [("instance", str(self.instance)), ("method", self.method), ("status", self.status)]
        facts += [("OPT", headline(self.opt))] if self.status == "optimal" else []
        blocks: list[Block] = [Table(None, facts)]
        if self.status == "infeasible":
            return Document(
                [*blocks, "No point meets every row. A report names rows that conflict."]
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
        return Document(
            blocks + ["Every variable that is not listed is 0."] * (len(used) < len(variables))
        )
