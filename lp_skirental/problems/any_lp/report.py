"""Which constraints of any LP are tight, and what each is worth."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...core.document import Block, Displayable, Document, Heading, Table
from ...core.linear_text import between
from ...core.rationals import Value
from ...core.words import Data, float_and_exact, number, table_rows, yes
from ...lp.conflicts import conflict
from ...lp.deciding import Decided, has_crossed_bounds
from ...lp.duality import reduced_costs
from ...lp.general import Bound
from ...lp.linear import dot
from ...lp.listing import row_text
from .solution import LPSolution
from .solution import shown as shown_as


class RowFinding(NamedTuple):
    name: str
    activity: Value
    """Its left-hand side."""
    slack: Value | None
    """The distance to its nearer bound, if it has one."""
    multiplier: Value


class VariableFinding(NamedTuple):
    name: str
    value: Value
    reduced_cost: Value


@dataclass(frozen=True, repr=False, kw_only=True)
class LPReport(Displayable):
    """Each constraint's slack and dual variable, and each variable's reduced cost, or else a
    conflict."""

    solution: LPSolution
    rows: tuple[RowFinding, ...] = ()
    variables: tuple[VariableFinding, ...] = ()
    complementary_slackness: bool | None = None
    """Whether each dual variable and each reduced cost that is not 0 has its bound tight,
    exactly."""
    conflict: tuple[str, ...] | None = None
    """If it is infeasible: constraints that conflict within the variables' bounds, with none to
    spare."""

    def __repr__(self) -> str:
        return f"<Report on {self.solution.instance}>"

    def as_json(self) -> Data:
        def entry(found: RowFinding | VariableFinding) -> Data:
            data: Data = {"name": found.name}
            for key, value in found._asdict().items():
                if key != "name":
                    data |= float_and_exact(key, value)
            return data

        solution = self.solution
        return solution.instance.as_json() | {
            "status": solution.status,
            **float_and_exact("opt", solution.opt),
            "rows": list(map(entry, self.rows)),
            "variables": list(map(entry, self.variables)),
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

        def show(found: RowFinding | VariableFinding) -> list[str]:
            return [found.name, *map(number, found[1:])]

        holds = f"{yes(self.complementary_slackness)}, exactly"
        blocks = [facts, Table(None, [("complementary slackness", holds)])]
        if self.rows:
            header = "constraint", "left-hand side", "slack", "dual variable"
            blocks.append(Table(header, table_rows(self.rows, show, 60)))
        if self.variables:
            lines = table_rows(self.variables, show, 60)
            blocks.append(Table(("variable", "value", "reduced cost"), lines))
        return Document(blocks)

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


def examine(solution: LPSolution, found: Decided) -> LPReport:
    lp = solution.instance.lp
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
    )


def _is_complementary(lower: Bound, value: Fraction, upper: Bound, pressure: Fraction) -> bool:
    return not pressure or value == (upper if pressure > 0 else lower)
