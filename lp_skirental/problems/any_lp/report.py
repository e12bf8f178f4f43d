"""Which constraints of any LP are tight, and what each is worth."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ...core.document import Block, Displayable, Document, Heading, Table
from ...core.linear_text import between
from ...core.rationals import Value, magnitude
from ...core.words import Data, float_and_exact, number, table_rows, yes
from ...lp.conflicts import conflict
from ...lp.deciding import Decided, has_crossed_bounds
from ...lp.duality import reduced_costs
from ...lp.general import Bound, GeneralLP
from ...lp.linear import dot
from ...lp.listing import row_text
from .ranges import OnDemand, Sensitivities, Span
from .solution import LPSolution
from .solution import shown as shown_as
from .solver import LPSolver

_FEW_NAMES, _FEW_TERMS = 40, 600
"""Up to these sizes, a report lists every range."""


class RowFinding(NamedTuple):
    name: str
    activity: Value
    """Its left-hand side."""
    slack: Value | None
    """The distance to its nearer bound, if it has one."""
    multiplier: Value
    """With the sign that it has in `duals`."""


class VariableFinding(NamedTuple):
    name: str
    value: Value
    reduced_cost: Value


@dataclass(frozen=True, repr=False, kw_only=True)
class LPReport(Displayable):
    """Each constraint's slack and shadow price, each variable's reduced cost, and the ranges on
    which they hold. Or else a conflict."""

    solution: LPSolution
    rows: tuple[RowFinding, ...] = ()
    variables: tuple[VariableFinding, ...] = ()
    complementary_slackness: bool | None = None
    """Whether each dual variable and each reduced cost that is not 0 has its bound tight,
    exactly."""
    conflict: tuple[str, ...] | None = None
    """If it is infeasible: constraints that conflict within the variables' bounds, with none to
    spare."""
    _asked: tuple[str, ...] | None = None

    @cached_property
    def _sensitivities(self) -> Sensitivities:
        lp = self.solution.instance.lp
        if self.solution.status != "optimal":
            return Sensitivities(GeneralLP([], []), Decided("infeasible"))
        return Sensitivities(lp, LPSolver.of(self.solution.instance).found)

    @property
    def rhs_ranges(self) -> Mapping[str, Span]:
        """For each constraint, the right-hand sides on which its shadow price holds."""
        found = self._sensitivities
        return OnDemand(found.rows, lambda name: Span(*self._shown(found.of_rhs(name).span)))

    @property
    def cost_ranges(self) -> Mapping[str, Span]:
        """For each variable, the costs at which the optimal point stays optimal."""
        found = self._sensitivities
        return OnDemand(found.variables, lambda name: Span(*self._shown(found.of_cost(name).span)))

    @property
    def slopes(self) -> Mapping[str, tuple[Value | None, ...]]:
        """For each constraint, the optimum's slope as its right-hand side falls, and as it rises.
        Where they differ, the dual is not unique. None means that the LP becomes infeasible."""

        def both(name: str) -> tuple[Value | None, ...]:
            _, _, left, right = self._sensitivities.of_rhs(name)
            return self._shown(side and side.slope for side in (left, right))

        return OnDemand(self._sensitivities.rows, both)

    def _shown(self, values: Iterable[Fraction | None]) -> tuple[Value | None, ...]:
        return tuple(None if v is None else shown_as(v, exact=self.solution.exact) for v in values)

    @cached_property
    def _listed(self) -> set[str]:
        """The names whose ranges are printed."""
        lp = self.solution.instance.lp
        if self._asked is not None:
            return (
                self._sensitivities.entries(self._asked) if self.variables or self.rows else set()
            )
        is_small = len(lp.parts) <= _FEW_NAMES and lp.size <= _FEW_TERMS
        numbers = [row.activity for row in self.rows] + [row.multiplier for row in self.rows]
        numbers += [variable.value for variable in self.variables]
        is_tame = all(not number or 1e-50 < magnitude(number) < 1e50 for number in numbers)
        return {part.name for part in lp.parts} if is_small and is_tame else set()

    def __repr__(self) -> str:
        return f"<Report on {self.solution.instance}>"

    def as_json(self) -> Data:
        def entry(found: RowFinding | VariableFinding) -> Data:
            data: Data = {"name": found.name}
            for key, value in found._asdict().items():
                if key != "name":
                    data |= float_and_exact(key, value)
            return data

        def ends(key: str, table: Mapping[str, Any], name: str, *words: str) -> Data:
            if name not in self._listed or name not in table:
                return {}
            pairs = zip(words, table[name], strict=True)
            return {
                k: v
                for word, end in pairs
                for k, v in float_and_exact(f"{key}_{word}", end).items()
            }

        solution = self.solution
        rows = [
            entry(row)
            | float_and_exact("shadow_price", solution.shadow_prices[row.name])
            | ends("rhs", self.rhs_ranges, row.name, "from", "to")
            | ends("shadow_price", self.slopes, row.name, "left", "right")
            for row in self.rows
        ]
        variables = [
            entry(v) | ends("cost", self.cost_ranges, v.name, "from", "to") for v in self.variables
        ]
        return solution.instance.as_json() | {
            "status": solution.status,
            **float_and_exact("opt", solution.opt),
            "rows": rows,
            "variables": variables,
            "complementary_slackness": self.complementary_slackness,
            "conflict": self.conflict,
            "why_undecided": solution.why_undecided,
            "ray": solution.as_json()["ray"] if solution.ray else None,
        }

    def describe(self) -> Document:
        facts, *rest = self.solution.describe().blocks
        if self.conflict is not None:
            return Document([facts, *self._conflict(self.conflict)])
        if self.solution.status != "optimal":
            return Document([facts, *rest])
        holds = f"{yes(self.complementary_slackness)}, exactly"
        blocks = [facts, Table(None, [("complementary slackness", holds)])]
        if self.rows:
            header = (
                "constraint",
                "left-hand side",
                "slack",
                "shadow price",
                "it holds for a right-hand side",
            )
            blocks += [self._table(header, self.rows, self._row), *self._kinks()]
        if self.variables:
            titles = "variable", "value", "reduced cost", "the optimum stays for a cost"
            blocks.append(self._table(titles, self.variables, self._variable))
        if not self._listed:
            blocks.append(
                "This LP or its numbers are large, so name the ranges that you want, with "
                "--ranges or ranges=."
            )
        return Document(blocks)

    def _table(
        self, header: Sequence[str], found: Sequence[Any], show: Callable[[Any], list[str]]
    ) -> Table:
        """Those that were asked for come first, and are never left out."""
        asked = [show(one) for one in found if one.name in self._listed]
        others = table_rows([one for one in found if one.name not in self._listed], show, 60)
        width = len(header) if asked else len(header) - 1
        return Table(header[:width], [line[:width] for line in (*asked, *others)])

    def _row(self, row: RowFinding) -> list[str]:
        numbers = row.activity, row.slack, self.solution.shadow_prices[row.name]
        return [row.name, *map(number, numbers), self._span(self.rhs_ranges, row.name)]

    def _variable(self, variable: VariableFinding) -> list[str]:
        return [
            variable.name,
            *map(number, variable[1:]),
            self._span(self.cost_ranges, variable.name),
        ]

    def _span(self, spans: Mapping[str, Span], name: str) -> str:
        return _span_text(*spans[name]) if name in self._listed and name in spans else ""

    def _kinks(self) -> Iterator[Block]:
        found = self._sensitivities
        kinks = [
            name for name in found.rows if name in self._listed and found.of_rhs(name).is_a_kink
        ]

        def show(name: str) -> list[str]:
            start, _, left, right = found.of_rhs(name)
            cells = [name]
            for side, turn in ((left, -1), (right, 1)):
                if side is None:
                    cells.append("infeasible")
                else:
                    slope, *ends = self._shown([side.slope, *[start, side.end][::turn]])
                    cells.append(f"{number(slope)}, {_span_text(*ends)}")
            return cells

        if kinks:
            yield (
                "The dual is not unique. For these constraints, the optimum's slope depends on "
                "whether the right-hand side falls or rises, and any price between the two is a "
                "shadow price."
            )
            yield Table(
                ("constraint", "slope on the left", "slope on the right"), list(map(show, kinks))
            )

    def _conflict(self, names: tuple[str, ...]) -> list[Block]:
        lp = self.solution.instance.lp
        chosen = set(names)
        rows = [row for row in lp.rows if row.name in chosen]
        used = [lp.variables[j] for j in sorted({j for row in rows for j in row.terms})]
        used = used if rows else [v for v in lp.variables if has_crossed_bounds(v)]
        lines = table_rows(rows, lambda row: (row.name, row_text(row, lp)), 60)
        bounded = [v for v in used if v[1:3] != (None, None)]
        lines += table_rows(bounded, lambda v: ("bounds", between(v.lower, v.name, v.upper)), 20)
        said = "These cannot all hold. Without any one of the constraints, the rest of them can."
        return [
            Heading("A minimal conflict"),
            said if rows else "These bounds cross.",
            Table(None, lines),
        ]


def _span_text(low: Value | None, high: Value | None) -> str:
    if low is None:
        return "of any size" if high is None else f"up to {number(high)}"
    if high is None:
        return f"from {number(low)} up"
    return f"of {number(low)} only" if low == high else f"from {number(low)} to {number(high)}"


def examine(solution: LPSolution, ranges: Sequence[str] | None) -> LPReport:
    lp, found = solution.instance.lp, LPSolver.of(solution.instance).found
    Sensitivities(lp, found).entries(ranges or ())  # it refuses a name that the LP lacks
    if found.status == "infeasible":
        return LPReport(
            solution=solution, conflict=tuple(lp.rows[i].name for i in conflict(lp, found))
        )
    if found.x is None or found.y is None:
        return LPReport(solution=solution)

    def shown(value: Fraction) -> Value:
        return shown_as(value, exact=solution.exact)

    lefts = [dot(row.terms, found.x) for row in lp.rows]
    reduced = reduced_costs(lp, found.y)
    rows, holds = [], []
    for (name, lower, upper, *_), left, y in zip(lp.rows, lefts, found.y, strict=True):
        slack = min((abs(left - b) for b in (lower, upper) if b is not None), default=None)
        multiplier = shown(y if lower == upper else abs(y))
        rows.append(
            RowFinding(name, shown(left), None if slack is None else shown(slack), multiplier)
        )
        holds.append(_is_complementary(lower, left, upper, y))
    variables = []
    for (name, lower, upper, *_), x, cost in zip(lp.variables, found.x, reduced, strict=True):
        variables.append(VariableFinding(name, shown(x), shown(cost)))
        holds.append(_is_complementary(lower, x, upper, -lp.sign * cost))
    return LPReport(
        solution=solution,
        rows=tuple(rows),
        variables=tuple(variables),
        complementary_slackness=all(holds),
        _asked=None if ranges is None else tuple(ranges),
    )


def _is_complementary(lower: Bound, value: Fraction, upper: Bound, pressure: Fraction) -> bool:
    return not pressure or value == (upper if pressure > 0 else lower)
