"""A problem's program as mathematics: its rows, the dual's rows, and a weighted sum."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ..core import linear_text
from ..core.document import Formulas, Prose, Table, math
from ..core.linear_text import plus
from ..core.rationals import Array, Value, from_gmp, to_gmp, zero_like
from ..core.words import number, shorten
from ..lp.duality import dual_of
from ..lp.general import GeneralLP, from_program
from ..problems.base import Problem
from ..problems.presentation import Presentation

MOST_ROWS, _MOST_TERMS, _LONGEST = 10, 4, 15
GAP = ("", "...")


# On a blackboard, fractions and sums are cut shorter than elsewhere.
exact = partial(linear_text.exact, longest=_LONGEST)
times = partial(linear_text.times, longest=_LONGEST)
added = partial(linear_text.added, most=_MOST_TERMS)


def equals(value: Value) -> str:
    """For the few numbers that a proof is about, a longer fraction is worth its space."""
    text = number(value, 13, longest=45)
    return text.replace("≈", "≈ ") if "≈" in text else f"= {text}"


def ratios_and_marks(problem: Problem) -> tuple[Array, Array]:
    """ratio[t, x], and bad[c, t, x], for a problem in which a policy is one choice."""
    ones = to_gmp(np.eye(problem.shape[1], dtype=int).astype(object))
    none = np.tile(zero_like(ones[0]), (len(problem.tails), 1))

    def fined(c: int, one: Array) -> Array:
        fines = none.copy()
        fines[c] = one
        return problem.charges(zero_like(one), fines)

    ratio = np.column_stack([problem.charges(one, none) for one in ones])
    bad = [np.column_stack([fined(c, one) for one in ones]) for c in range(len(none))]
    return ratio, np.array(bad, dtype=bool).reshape(len(bad), *ratio.shape)


def ratio_table(problem: Problem) -> Table:
    ratio, bad = ratios_and_marks(problem)

    def cell(t: int, x: int) -> str:
        tails = " and ".join(str(c + 1) for c in np.flatnonzero(bad[:, t, x]))
        mark = ""
        if tails:
            mark = " (bad)" if len(bad) == 1 else f" (bad for {tails})"
        return Prose(f"${exact(ratio[t, x])}${mark}")

    scenarios = range(ratio.shape[1])
    lines = [[math(f"t = {t + 1}"), *(cell(t, x) for x in scenarios)] for t in range(len(ratio))]
    return Table(["ratio", *(math(f"x = {x + 1}") for x in scenarios)], lines)


class WrittenProgram:
    """Row i is numbered as in the program, and every row reads <= or =."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.program = problem.program(problem.formulations[0])
        self.lp = from_program(self.program)
        self.choices = range(problem.shape[0])
        self.most_fines = 8 if len(self.choices) <= _MOST_TERMS + 1 else 2
        self.places = {
            (block.name, x): i
            for block in self.program.rows
            if block.numbers is not None
            for i, x in zip(self.program.row_spans[block.name], block.numbers.tolist(), strict=True)
        }
        self.keys = {i: key for key, i in self.places.items()}

    def block(self, name: str) -> range:
        return self.program.row_spans.get(name, range(0))

    @property
    def tail_rows(self) -> list[int]:
        return [i for i, (name, _) in self.keys.items() if name.startswith("tail")]

    @property
    def flow_rows(self) -> list[int]:
        return [i for i in self.keys if self.program.is_equation[i]]

    @cached_property
    def dual_lp(self) -> GeneralLP:
        """Its variable i belongs to row i."""
        return dual_of(self.lp)

    def multiplier(self, i: int) -> str:
        name, x = self.keys[i]
        if not name.startswith("tail"):
            return f"{'y' if name == 'ratio' else 'V'}_{x + 1}"
        return f"z_{x + 1}" if len(self.problem.tails) == 1 else f"z_{name[4:]},{x + 1}"

    def label(self, i: int) -> str:
        name, x = self.keys[i]
        noun = "decision" if self.program.is_equation[i] else self.problem.axes[1].noun
        return f"{name}, {noun} {x + 1}"

    def row(self, i: int, weight: Value = 1) -> str:
        _, lower, upper, terms, _ = self.lp.rows[i]
        scaled = {j: Fraction(weight) * a for j, a in terms.items()}
        left = added(
            [j for j in terms if j in self.choices], lambda t: times(scaled[t], f"f_{t + 1}")
        )
        level = [times(-a, "λ") for j, a in scaled.items() if j not in self.choices]
        right = plus(level) if level else exact(Fraction(weight) * (upper or 0))
        return f"{left} {'=' if lower == upper else '<='} {right}"

    def labelled(self, i: int) -> tuple[str, str]:
        return self.label(i), self.row(i)

    def primal(self) -> Formulas:
        objective = "λ"
        if self.problem.prior is not None:
            costs = {
                t: variable.cost for t, variable in enumerate(self.lp.variables) if variable.cost
            }
            objective = added(list(costs), lambda t: times(costs[t], f"f_{t + 1}"))
        lines = [("maximise" if self.lp.maximise else "minimise", objective)]
        for rows in (self.block("ratio"), self.tail_rows, self.flow_rows):
            lines += shorten(rows, MOST_ROWS, self.labelled, GAP)
        return Formulas([*lines, ("total", self.row(self.block("total")[0])), ("signs", "f >= 0")])

    def column(self, t: int) -> tuple[str, str]:
        """The dual's row for choice t, turned so that it reads  charge >= μ.  Here μ is minus the
        variable of the row `total`."""
        terms, cost = self.dual_lp.rows[t].terms, self.lp.variables[t].cost

        def term(i: int) -> str:
            return times(-self.lp.sign * terms[i], self.multiplier(i))

        ratio_rows = [i for i in terms if i in self.block("ratio")]
        other_rows = [i for i in terms if i in self.keys and i not in self.block("ratio")]
        parts = [exact(self.lp.sign * cost)] if cost else []
        if ratio_rows:
            parts.append(added(ratio_rows, term))
        if other_rows:
            parts.append(added(other_rows, term, most=self.most_fines))
        level = "μ" if self.block("total")[0] in terms else "0"
        is_by_day = Presentation.of(self.problem).is_by_day
        name = "buy on day" if is_by_day else self.problem.axes[0].noun
        return f"{name} {t + 1}", f"{plus(parts)} >= {level}"

    def dual(self) -> Formulas:
        def term(i: int) -> str:
            return times(-self.lp.sign * self.dual_lp.variables[i].cost, self.multiplier(i))

        charged = self.tail_rows
        if self.problem.prior is not None:
            charged = [*self.block("ratio"), *charged]
        spent = added(charged, term, most=max(self.most_fines, _MOST_TERMS))
        lines = [("maximise", f"μ - ({spent})" if charged else "μ")]
        lines += shorten(self.choices, MOST_ROWS, self.column, GAP)
        if self.problem.prior is None:
            lines.append(("total", f"{added(self.block('ratio'), self.multiplier)} = 1"))
        return Formulas([*lines, ("signs", "y, z >= 0")])

    def weighted(self, y: Array, z: Array) -> list[tuple[int, Value]]:
        """Each row with a multiplier above 0, by scenario."""
        names = ["ratio", *(f"tail{c}" for c in range(1, len(z) + 1))]
        duals = np.vstack([y, z]).T
        found = [((names[c], x), duals[x, c]) for x, c in np.argwhere(duals).tolist()]
        return [(self.places[key], from_gmp(weight)) for key, weight in found if key in self.places]

    def equal_charges(self, weighted: Sequence[int]) -> Formulas:
        """The dual's row of each choice, less that of the next."""
        rows = self.lp.rows

        def side(t: int, other: int) -> str:
            more = ((rows[i].terms.get(t, 0) - rows[i].terms.get(other, 0), i) for i in weighted)
            return plus(times(a, self.multiplier(i)) for a, i in more if a > 0)

        pair = f"{self.problem.axes[0].noun}s {{}} and {{}} are both tight"
        lines = [
            (pair.format(t + 1, t + 2), f"{side(t, t + 1)} = {side(t + 1, t)}")
            for t in reversed(self.choices[:-1])
        ]
        adversary = plus(self.multiplier(i) for i in weighted if i in self.block("ratio"))
        return Formulas([*lines, ("total", f"{adversary} = 1")])

    def weighted_sum(self, y: Array, z: Array, total: str) -> Formulas:
        def show(entry: tuple[int, Value]) -> tuple[str, str]:
            return f"{exact(entry[1])} × {self.label(entry[0])}", self.row(*entry)

        return Formulas([*shorten(self.weighted(y, z), MOST_ROWS, show, GAP), ("sum", total)])
