"""The one result type that every method returns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeVar, cast

import numpy as np

from ..core.document import Block, Displayable, Document, Table
from ..core.errors import notice
from ..core.rationals import Array, Value, fraction_text, to_gmp, total
from ..core.released import ReleasedSolution
from ..core.rounded import Rounded, rounding_from_json, rounding_json, rounding_text
from ..core.words import Data, float_and_exact, floats, headline, number, table_rows
from .conditions import Conditions, Residuals
from .duals import Duals
from .optimum import Optimum, require_optimal, require_provable
from .presentation import Presentation
from .rows import rounded_in

_DAY_BY_DAY = 30
Special = TypeVar("Special", bound="Solution")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Optimum, ReleasedSolution, Displayable):
    """An optimal policy, its value and its dual variables. `solve` makes one.

    When the problem is infeasible the numbers are None, and methods that need them raise
    InputError. Arrays count from 0, so f[0] belongs to day 1.

    The dual of an inequality is how much the objective improves for each unit that the constraint
    is loosened, so it is never negative. That of an equation is the improvement for each unit that
    its right-hand side rises.

    >>> import lp_skirental as ski
    >>> solution = ski.solve(ski.Instance(10, [(2, 0.1)]), exact=True)
    >>> solution.support, solution.duals["ratio_10"]
    ([(1, 2), (5, 10)], Fraction(810, 931))
    """

    def __repr__(self) -> str:
        value = "" if self.value is None else f", value {float(self.value)!r}"
        return f"<Solution by {self.method}: {self.instance}: {self.status}{value}>"

    @property
    def duals(self) -> Mapping[str, Value]:
        """By constraint name: "ratio_3", "tail1_3" (first tail, day 3), "total"."""
        if self.ratio_duals is None:
            return {}
        return Duals(self.ratio_duals, self.tail_duals, self.other_duals)

    @cached_property
    def shadow_prices(self) -> tuple[Value, ...]:
        """A subgradient of OPT in each δ. `analyse_tails` gives the slope on either side."""
        if self.f is not None and self.tail_duals is None and self.unprovable:
            notice("a program with integer variables has no shadow prices")
        rows = () if self.tail_duals is None else self.tail_duals
        return tuple(0 - self.question.sense * total(row) for row in rows)

    @property
    def worst_ratio(self) -> Value:
        if self.f is None:
            return None
        ratios = self.instance.ratios(to_gmp(self.f))
        return total(ratios[[np.argmax(self.instance.sense * ratios)]])

    def residuals(self) -> Residuals:
        """Primal feasibility, dual feasibility and the gap, own constraints included."""
        return Conditions.of(self).residuals()

    def slacks(self) -> tuple[Array, Array]:
        """The room left in each ratio constraint, and in each constraint of each tail."""
        return Conditions.of(self).slacks()

    _require_optimal, _require_provable = require_optimal, require_provable

    def in_floats(self) -> Self:
        if not self.exact:
            return self
        others = {name: np.float64(dual).tolist() for name, dual in self.other_duals.items()}
        opt, guess, mass = (v and float(v) for v in (self.opt, self.lambda_prime, self.mass))
        y, z = (d if d is None else d.astype(float) for d in (self.ratio_duals, self.tail_duals))
        return replace(
            self,
            opt=cast(float, opt),
            lambda_prime=guess,
            mass=mass,
            f=self.f.astype(float),
            ratio_duals=y,
            tail_duals=z,
            other_duals=others,
            row_duals=tuple(map(float, self.row_duals)),
        )

    def as_json(self) -> Data:
        solved, exact = self.status == "optimal", self.exact
        data = self.instance.as_json() | {
            "method": self.method,
            "status": self.status,
            **float_and_exact("opt", self.opt),
            "worst_ratio": float(self.worst_ratio) if solved else None,
            "shadow_prices": [float(price) for price in self.shadow_prices] if solved else None,
            "shadow_prices_exact": [fraction_text(Fraction(p)) for p in self.shadow_prices]
            if exact
            else None,
            "support": self.support if solved else None,
            "f": floats(self.f) if solved else None,
            "f_exact": list(map(fraction_text, self.f)) if exact else None,
        }
        if self._rounded:
            data |= {"rounded": rounding_json(self._rounded), "why_undecided": self.why_undecided}
        return data

    @property
    def _rounded(self) -> Rounded:
        """The user's numbers that had been rounded."""
        if self.changed_lp is None or isinstance(self.changed_lp, str):
            return rounded_in(self.rows)
        return rounding_from_json(self.changed_lp.as_json()["rounded"])

    def describe(self) -> Document:
        problem = self.instance
        words = Presentation.of(self.instance)
        facts = words.facts()
        facts += [(f"own constraint {row.name}", row.text(problem.axes[0])) for row in self.rows]
        facts += [("also", change) for change in self.unprovable]
        if self._rounded:
            facts.append(("rounding", rounding_text(self._rounded)))
        facts += [("method", self.method), ("status", self.status)]
        if self.why_undecided:
            return Document([Table(None, facts), self.why_undecided])
        if self.status == "infeasible":
            return Document([Table(None, facts), *words.why_infeasible()])
        facts += self._headlines()
        if self.tail_duals is None and self.unprovable:
            facts.append(("shadow prices", "none, as the program has integer variables"))
        elif self.tail_duals is not None:
            prices = zip(problem.tails, self.shadow_prices, strict=True)
            facts += [(f"shadow price of {tail}", number(price)) for tail, price in prices]
        return Document([Table(None, facts), *self._policy_blocks()])

    def _headlines(self) -> list[tuple[str, str]]:
        require_optimal(self, "OPT")
        if self.instance.prior is None:
            return [("OPT", headline(self.opt))]
        worst = headline(self.worst_ratio)
        return [("OPT under the prior", headline(self.opt)), ("worst expected ratio", worst)]

    def _policy_blocks(self) -> list[Block]:
        require_optimal(self, "policy")
        axis, f = self.instance.axes[0], self.f
        if axis.ordered and axis.size > _DAY_BY_DAY:

            def show(days: tuple[int, int]) -> tuple[str, str]:
                return axis.span(*days), number(total(f[days[0] - 1 : days[1]]))

            return [Table((f"{axis.noun}s with f > 0", "mass"), table_rows(self.support, show, 20))]
        names = Presentation.of(self.instance).row_names()
        binding = [] if self.binding is None else [self.binding]
        rows = table_rows(
            range(axis.size) if axis.ordered else np.flatnonzero(self.used).tolist(),
            lambda t: (axis.name(t), number(f[t]), *(names[rows[t]] for rows in binding)),
        )
        return [Table((axis.noun, "probability", *("binding constraint" for _ in binding)), rows)]

    def table_rows(self) -> Iterator[Sequence[str | int | float]]:
        """The policy as a table to save, header first."""
        require_optimal(self, "policy")
        axis = self.instance.axes[0]
        f = self.f.astype(float).clip(min=0).tolist()
        yield axis.noun, "probability"
        yield from zip(map(axis.label, range(len(f))), f, strict=True)


def recast(solution: Solution, kind: type[Special]) -> Special:
    return kind(**{part.name: getattr(solution, part.name) for part in fields(Solution)})
