"""Any LP beside its dual, and the weighted sum that settles it."""

from collections.abc import Iterator
from fractions import Fraction

from ...core.document import Block, Heading, Table
from ...core.linear_text import between, exact
from ...core.rounded import rounding_text
from ...core.words import table_rows
from ...lp.deciding import Decided, without_objective
from ...lp.duality import HalfRow, dual_of, half_rows, multipliers, sign_of
from ...lp.general import ZERO, GeneralLP
from ...lp.listing import MOST_LINES, goal, left_side, row_text
from ..optimum import require_decided
from ..presentation import QuestionPresentation
from .problem import LinearProgram
from .report import LPReport, examine
from .solution import LPSolution
from .solver import LPSolver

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
_OF_A_ROW = {
    "<=": "a constraint with <= has a dual variable >= 0",
    ">=": "a constraint with >= has a dual variable >= 0",
    "=": "an equation has a free dual variable",
}


class LPPresentation(QuestionPresentation):
    problem: LinearProgram

    def facts(self) -> list[tuple[str, str]]:
        facts = super().facts()
        if self.problem.lp.rounded:
            facts.append(("rounding", rounding_text(self.problem.lp.rounded)))
        return facts

    def own_report(self, solution: LPSolution) -> LPReport:
        return examine(solution, LPSolver.of(self.problem).found)

    def own_proof(self) -> list[Block]:
        lp = self.problem.lp
        found = LPSolver.of(self.problem).found
        require_decided(found.why_undecided, "written proof")
        blocks = [Heading("1. The primal, beside its dual"), *_pair(lp)]
        if lp.rounded:
            blocks.append(
                f"This proof is about the LP as it was read. {rounding_text(lp.rounded)}."
            )
        ending = {"optimal": _optimal, "infeasible": _infeasible, "unbounded": _unbounded}
        return [*blocks, *ending[found.status](lp, found)]


def _pair(lp: GeneralLP) -> Iterator[Block]:
    dual, halves = dual_of(lp), half_rows(lp)
    helps, other = ("<=", ">=") if lp.maximise else (">=", "<=")
    yield (
        "Each constraint of the primal gets a dual variable. A bound such as x <= 4 counts as a "
        "constraint, and x >= 0 does not. Each variable of the primal gets a constraint in the "
        "dual, which is its column, read downwards. Both keep their names. The primal is "
        f"{goal(lp)[0]}d, so a constraint with {helps} enters the dual as it stands, and one with "
        f"{other} is negated. An equation enters as a constraint with <= does."
    )

    def of_row(k: int) -> tuple[str, ...]:
        half, y = halves[k], dual.variables[k]
        return _half_text(half, lp), between(y.lower, y.name, None), _OF_A_ROW[half.sense]

    def of_variable(j: int) -> tuple[str, ...]:
        sign = sign_of(lp.variables[j])
        name = lp.variables[j].name
        own = between(ZERO if sign > 0 else None, name, ZERO if sign < 0 else None)
        kind = {1: "a variable >= 0", -1: "a variable <= 0", 0: "a free variable"}[sign]
        row = {1: "a constraint with <=", -1: "a constraint with >=", 0: "an equation"}[
            lp.sign * sign
        ]
        return own, f"{name}: {row_text(dual.rows[j], dual)}", f"{kind} gives {row}"

    lines = [(" ".join(goal(lp)), " ".join(goal(dual)), "the right-hand sides become the costs")]
    rest = table_rows(range(len(halves)), of_row, MOST_LINES)
    rest += table_rows(range(len(lp.variables)), of_variable, MOST_LINES)
    yield Table(("primal", "dual", "rule"), [*lines, *rest])


def _half_text(half: HalfRow, lp: GeneralLP) -> str:
    return f"{half.name}: {left_side(half.terms, lp.variables)} {half.sense} {exact(half.rhs)}"


def _values(lp: GeneralLP, **vectors: list[Fraction] | None) -> Iterator[Block]:
    def show(j: int) -> list[str]:
        return [lp.variables[j].name, *(exact(one[j]) for one in vectors.values() if one)]

    if lp.variables:
        yield Table(["variable", *vectors], table_rows(range(len(lp.variables)), show, MOST_LINES))


def _weighted_sum(lp: GeneralLP, y: list[Fraction], turn: int) -> tuple[Table, Fraction]:
    """It reads <= if `turn` is 1, and else >=. Also its right-hand side."""
    halves = half_rows(lp)
    weights = dict(zip((half.name for half in halves), multipliers(lp, y, halves), strict=True))
    used = [half for half in halves if weights[half.name]]
    left: dict[int, Fraction] = {}
    right = ZERO
    sense = "<=" if turn > 0 else ">="
    for half in used:
        factor = turn * half.turn * weights[half.name]
        right += factor * half.rhs
        left |= {j: left.get(j, ZERO) + factor * a for j, a in half.terms.items()}

    def show(half: HalfRow) -> tuple[str, ...]:
        factor = turn * half.turn * weights[half.name]
        terms = left_side({j: factor * a for j, a in half.terms.items()}, lp.variables)
        own = "=" if half.sense == "=" else sense
        return half.name, exact(weights[half.name]), f"{terms} {own} {exact(factor * half.rhs)}"

    total = (
        "sum",
        "",
        f"{left_side(dict(sorted(left.items())), lp.variables)} {sense} {exact(right)}",
    )
    lines = [*table_rows(used, show, MOST_LINES), total]
    return Table(("constraint", "dual variable", "their product"), lines), right


def _optimal(lp: GeneralLP, found: Decided) -> Iterator[Block]:
    value = exact(found.value or ZERO)
    most, least = ("most", "least") if lp.maximise else ("least", "most")
    yield Heading("2. A feasible point")
    yield from _values(lp, value=found.x)
    yield f"It meets every constraint, and has the value {value}. So OPT is at {least} that."
    yield Heading("3. The weighted sum")
    yield "Every feasible point also meets these multiples of the constraints, and so their sum."
    table, right = _weighted_sum(lp, found.y or [], -lp.sign)
    yield table
    constant = f", plus the constant {exact(lp.constant)}" if lp.constant else ""
    yield (
        "The dual variables meet the constraints of the dual. So, given the variables' signs, "
        f"each term of the objective is at {most} the same term of the sum. Hence the objective "
        f"is at {most} {exact(right)}{constant}. Our point reaches that, so OPT is {value}."
    )


def _infeasible(lp: GeneralLP, found: Decided) -> Iterator[Block]:
    yield Heading("2. No point is feasible")
    if found.crossed:
        name, lower, upper, *_ = (lp.variables if found.crossed[1] else lp.rows)[found.crossed[0]]
        yield f"The bounds {between(lower, name, upper)} cross."
        return
    yield (
        "Every feasible point would also meet these multiples of the constraints, and so their sum."
    )
    yield _weighted_sum(without_objective(lp), found.y or [], 1)[0]
    yield (
        "But given the variables' signs, no term on the left is below 0, and the right-hand side "
        "is. That is Farkas's lemma."
    )


def _unbounded(lp: GeneralLP, found: Decided) -> Iterator[Block]:
    yield Heading("2. A feasible point, and a ray")
    yield from _values(lp, value=found.x, ray=found.ray)
    gain = exact(abs(lp.value(found.ray or []) - lp.constant))
    yield (
        "The point meets every constraint, and a step along the ray brings no constraint nearer "
        f"to a bound. Each step improves the objective by {gain}. So the primal is unbounded, and "
        "its dual is infeasible."
    )
