"""Any LP beside its dual, and the weighted sum that settles it, with the textbooks' signs."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from ...core.displays import DisplayLine, Displays
from ...core.document import Block, Heading
from ...core.linear_text import between
from ...core.rounded import rounding_text
from ...lp.deciding import Decided, without_objective
from ...lp.duality import half_prices, half_rows, sign_of
from ...lp.general import ZERO, GeneralLP, LPRow, LPVariable
from ...lp.linear import dot
from ..optimum import require_decided
from ..presentation import QuestionPresentation
from .problem import LinearProgram
from .report import LPReport, examine
from .solution import LPSolution
from .solver import LPSolver
from .typesetting import TextStyle, display

RULES_OF_SIGNS = {
    maximise: (
        f"The primal is {verb}. So a constraint with {helps} has a dual variable >= 0, one with "
        f"{other} has a dual variable <= 0, and an equation has a free one. A variable >= 0 has a "
        f"dual constraint with {other}, a variable <= 0 has one with {helps}, and a free variable "
        "has an equation."
    )
    for maximise, verb, helps, other in (
        (True, "maximised", "<=", ">="),
        (False, "minimised", ">=", "<="),
    )
}
_LARGEST_WHOLE = 20_000
_SENSES = {1: ">=", -1: "<=", 0: "="}
_NAMES_ON_A_LINE = 8


class LPPresentation(QuestionPresentation):
    problem: LinearProgram

    def facts(self) -> list[tuple[str, str]]:
        facts = super().facts()
        if self.problem.lp.rounded:
            facts.append(("rounding", rounding_text(self.problem.lp.rounded)))
        return facts

    def own_report(self, solution: LPSolution, ranges: Sequence[str] | None = None) -> LPReport:
        return examine(solution, ranges)

    def on_a_sheet(self) -> list[Block]:
        proof = _WrittenProof(self.problem.lp, LPSolver.of(self.problem).found)
        return [Displays([display(proof.primal, is_whole=True)])]

    def own_proof(self) -> list[Block]:
        found = LPSolver.of(self.problem).found
        require_decided(found.why_undecided, "written proof")
        proof = _WrittenProof(self.problem.lp, found)
        ending = {
            "optimal": proof.optimal,
            "infeasible": proof.infeasible,
            "unbounded": proof.unbounded,
        }
        return [*proof.pair(), *ending[found.status]()]


class _WrittenProof:
    """A bound such as x <= 4 counts as a constraint here, so each variable has only a sign."""

    def __init__(self, lp: GeneralLP, found: Decided) -> None:
        self.lp, self.found, self.halves = lp, found, half_rows(lp)
        self.is_whole = lp.size <= _LARGEST_WHOLE
        self.text = TextStyle(is_whole=self.is_whole)
        self.x_names = [variable.name for variable in lp.variables]
        numbered = {name[0] for name in self.x_names if re.match(r".[_\[]?\d", name)}
        letter = next((one for one in "yuvwz" if one not in numbered), "price")
        self.y_names = [f"{letter}{k}" for k in range(1, len(self.halves) + 1)]
        self.costs = dict(enumerate(variable.cost for variable in lp.variables))
        self.columns: list[dict[int, Fraction]] = [{} for _ in lp.variables]
        for k, half in enumerate(self.halves):
            for j, a in half.terms.items():
                self.columns[j][k] = a

    def pair(self) -> Iterator[Block]:
        lp, whole = self.lp, self.is_whole
        yield Heading("1. The primal, beside its dual")
        yield Displays([display(self.primal, is_whole=whole), display(self._dual, is_whole=whole)])
        yield (
            "After each constraint stands its variable in the other LP. Each variable of the "
            "primal has a constraint in the dual, which is its column, read downwards."
        )
        yield RULES_OF_SIGNS[lp.maximise]
        if lp.rounded:
            yield f"This proof is about the LP as it was read. {rounding_text(lp.rounded)}."

    def primal(self, style: TextStyle) -> Iterator[DisplayLine]:
        x, y = style.names(self.x_names), style.names(self.y_names)
        rows = [
            (h.terms, h.sense, h.rhs, style.words(h.name), own)
            for h, own in zip(self.halves, y, strict=True)
        ]
        signs = list(map(sign_of, self.lp.variables))
        return self._program(style, self.lp.maximise, self.costs, rows, x, signs)

    def _dual(self, style: TextStyle) -> Iterator[DisplayLine]:
        lp, x, y = self.lp, style.names(self.x_names), style.names(self.y_names)
        rows = [
            (column, _SENSES[-lp.sign * sign_of(v)], v.cost, "", own)
            for v, column, own in zip(lp.variables, self.columns, x, strict=True)
        ]
        signs = [0 if half.sense == "=" else -lp.sign * half.turn for half in self.halves]
        sides = dict(enumerate(half.rhs for half in self.halves))
        return self._program(style, not lp.maximise, sides, rows, y, signs)

    def _program(
        self,
        style: TextStyle,
        maximise: bool,
        costs: Mapping[int, Fraction],
        rows: Sequence[tuple[Mapping[int, Fraction], str, Fraction, str, str]],
        names: Sequence[str],
        signs: Sequence[int],
    ) -> Iterator[DisplayLine]:
        goal, *lefts = style.in_columns([costs, *(row[0] for row in rows)], names)
        if self.lp.constant:
            goal = style.total(costs, names, self.lp.constant)
        yield DisplayLine("maximise" if maximise else "minimise", goal)
        words = "subject to"
        for left, (_, sense, rhs, name, other) in zip(lefts, rows, strict=True):
            yield DisplayLine(
                words, style.relation(left, sense, style.number(rhs)), name, f"({other})"
            )
            words = ""
        for sign, same in groupby(
            sorted(range(len(names)), key=lambda j: (1, -1, 0).index(signs[j])), signs.__getitem__
        ):
            listed = [names[j] for j in same]
            for start in range(0, len(listed), _NAMES_ON_A_LINE):
                some = ", ".join(listed[start : start + _NAMES_ON_A_LINE])
                free = some + style.align + style.words(" free")
                yield DisplayLine(words, style.relation(some, _SENSES[sign], "0") if sign else free)
                words = ""

    def _shown(self, lines: Callable[[TextStyle], Iterable[DisplayLine]]) -> Iterator[Block]:
        shown = display(lines, is_whole=self.is_whole)
        if shown.text:
            yield Displays([shown])

    def _values(self, names: Sequence[str], values: Sequence[Fraction]) -> Iterator[Block]:
        def lines(style: TextStyle) -> Iterator[DisplayLine]:
            for name, value in zip(style.names(names), values, strict=True):
                yield DisplayLine("", style.relation(name, "=", style.number(value)))

        return self._shown(lines)

    def _checked(self, point: Sequence[Fraction], *, is_ray: bool = False) -> Iterator[Block]:
        """Each constraint's left-hand side at the point, against its right-hand side."""

        def lines(style: TextStyle) -> Iterator[DisplayLine]:
            for half in self.halves:
                left, right = dot(half.terms, point), ZERO if is_ray else half.rhs
                sense = "=" if left == right else half.sense[0]
                state = "" if is_ray else style.words("tight" if left == right else "slack")
                formula = style.relation(style.number(left), sense, style.number(right))
                yield DisplayLine("", formula, style.words(half.name), state)

        return self._shown(lines)

    def _weighted_sum(self, prices: Sequence[Fraction]) -> Iterator[Block]:
        sense = "<=" if self.lp.maximise else ">="

        def lines(style: TextStyle) -> Iterator[DisplayLine]:
            x = style.names(self.x_names)
            used = [(half, price) for half, price in zip(self.halves, prices, strict=True) if price]
            products = [{j: price * a for j, a in half.terms.items()} for half, price in used]
            total = {j: dot(column, prices) for j, column in enumerate(self.columns)}
            *lefts, left = style.in_columns([*products, total], x)
            for one, (half, price) in zip(lefts, used, strict=True):
                formula = style.relation(
                    one, "=" if half.sense == "=" else sense, style.number(price * half.rhs)
                )
                yield DisplayLine(
                    "", formula, style.number(price) + style.words(f" times {half.name}")
                )
            right = sum((price * half.rhs for half, price in used), ZERO)
            yield DisplayLine("sum", style.relation(left, sense, style.number(right)))

        return self._shown(lines)

    def optimal(self) -> Iterator[Block]:
        lp, x = self.lp, self.found.x or []
        prices = half_prices(lp, self.found.y or [], self.halves)
        value = self.text.number(self.found.value or ZERO)
        most, least = ("most", "least") if lp.maximise else ("least", "most")
        yield Heading("2. A feasible point")
        yield from self._values(self.x_names, x)
        yield (
            f"It has the value {value}, and it meets every constraint. So OPT is at {least} "
            f"{value}."
        )
        yield from self._checked(x)
        yield Heading("3. The dual variables, by complementary slackness")
        yield (
            "A constraint that is slack has the dual variable 0. A variable that is not 0 has a "
            "tight dual constraint, and so has a free one. That leaves these equations."
        )
        yield from self._shown(self._equations)
        yield "These values solve them, and meet the rest of the dual. They are the shadow prices."
        yield from self._values(self.y_names, prices)
        yield Heading("4. The weighted sum")
        yield "Multiply each constraint by its dual variable. Every feasible point meets their sum."
        yield from self._weighted_sum(prices)
        constant = f", with the constant {self.text.number(lp.constant)}," if lp.constant else ""
        yield (
            f"Given the variables' signs, each term of the objective is at {most} the same term "
            f"of the sum. Hence the objective{constant} is at {most} {value}. Our point reaches "
            f"that, so OPT is {value}."
        )

    def _equations(self, style: TextStyle) -> Iterator[DisplayLine]:
        point = self.found.x or []
        x, y = style.names(self.x_names), style.names(self.y_names)
        tight = {k for k, half in enumerate(self.halves) if dot(half.terms, point) == half.rhs}
        used = [j for j, v in enumerate(self.lp.variables) if point[j] or not sign_of(v)]
        sums = [{k: a for k, a in self.columns[j].items() if k in tight} for j in used]
        for j, terms in zip(used, sums, strict=True):
            formula = style.relation(style.total(terms, y), "=", style.number(self.costs[j]))
            yield DisplayLine("", formula, "", f"({x[j]})")

    def infeasible(self) -> Iterator[Block]:
        yield Heading("2. No point is feasible")
        if self.found.crossed:
            place, is_variable = self.found.crossed
            parts: Sequence[LPVariable | LPRow] = self.lp.variables if is_variable else self.lp.rows
            name, lower, upper, *_ = parts[place]
            yield f"The bounds {between(lower, name, upper)} cross."
            return
        yield (
            "Every feasible point would also meet these multiples of the constraints, and so "
            "their sum."
        )
        yield from self._weighted_sum(
            half_prices(without_objective(self.lp), self.found.y or [], self.halves)
        )
        side = "below" if self.lp.maximise else "above"
        yield (
            f"But given the variables' signs, no term on the left is {side} 0, and the right-hand "
            "side is. That is Farkas's lemma."
        )

    def unbounded(self) -> Iterator[Block]:
        x, ray = self.found.x or [], self.found.ray or []
        yield Heading("2. A feasible point")
        yield from self._values(self.x_names, x)
        yield from self._checked(x)
        yield Heading("3. A ray")
        yield from self._values(self.x_names, ray)
        yield (
            "A step along it keeps each variable's sign, and changes each left-hand side as "
            "follows."
        )
        yield from self._checked(ray, is_ray=True)
        gain = self.text.number(abs(self.lp.value(ray) - self.lp.constant))
        yield (
            f"So no step breaks a constraint, and each improves the objective by {gain}. The "
            "primal is unbounded, and its dual is infeasible."
        )
