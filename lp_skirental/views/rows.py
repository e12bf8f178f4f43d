"""A problem's program as mathematics: its rows, the dual's rows, and a weighted sum."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

import numpy as np

from ..core.document import Formulas, Prose, Table, math
from ..core.rationals import Array, Value, from_gmp, magnitude, to_gmp
from ..core.words import number, shorten
from ..problems.base import Problem
from ..problems.presentation import Presentation

Item = TypeVar("Item")

MOST_ROWS, _MOST_TERMS = 10, 4
GAP = ("", "...")


def exact(value: Value) -> str:
    return number(from_gmp(value), longest=15)


def equals(value: Value) -> str:
    """For the few numbers that a proof is about, a longer fraction is worth its space."""
    text = number(value, 13, longest=45)
    return text.replace("≈", "≈ ") if "≈" in text else f"= {text}"


def times(coefficient: Value, variable: str) -> str:
    text, sign = exact(magnitude(coefficient)), "-" if coefficient < 0 else ""
    factor = "" if magnitude(coefficient) == 1 else f"({text}) " if "≈" in text else f"{text} "
    return sign + factor + variable


def added(items: Sequence[Item], term: Callable[[Item], str], most: int = _MOST_TERMS) -> str:
    return plus(shorten(items, most, term, "..."))


def plus(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"


def ratios_and_marks(problem: Problem) -> tuple[Array, Array]:
    """ratio[t, x], and bad[c, t, x], for a problem in which a policy is one choice."""
    ones = to_gmp(np.eye(problem.shape[1], dtype=int).astype(object))
    none = np.tile(0 * ones[0], (len(problem.tails), 1))

    def fined(c: int, one: Array) -> Array:
        fines = none.copy()
        fines[c] = one
        return problem.charges(0 * one, fines)

    ratio = np.column_stack([problem.charges(one, none) for one in ones])
    bad = [np.column_stack([fined(c, one) for one in ones]) for c in range(len(none))]
    return ratio, np.array(bad, dtype=bool).reshape(len(bad), *ratio.shape)


def ratio_table(problem: Problem) -> Table:
    ratio, bad = ratios_and_marks(problem)

    def cell(t: int, x: int) -> str:
        tails = " and ".join(str(c + 1) for c in np.flatnonzero(bad[:, t, x]))
        mark = "" if not tails else " (bad)" if len(bad) == 1 else f" (bad for {tails})"
        return Prose(f"${exact(ratio[t, x])}${mark}")

    scenarios = range(ratio.shape[1])
    lines = [[math(f"t = {t + 1}"), *(cell(t, x) for x in scenarios)] for t in range(len(ratio))]
    return Table(["ratio", *(math(f"x = {x + 1}") for x in scenarios)], lines)


class WrittenProgram:
    """Row i is numbered as in the program, and every row reads <= or =."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.program = problem, problem.program(problem.formulations[0])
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

    def multiplier(self, i: int) -> str:
        name, x = self.keys[i]
        if not name.startswith("tail"):
            return f"{'y' if name == 'ratio' else 'V'}_{x + 1}"
        return f"z_{x + 1}" if len(self.problem.tails) == 1 else f"z_{name[4:]},{x + 1}"

    def label(self, i: int) -> str:
        name, x = self.keys[i]
        noun = "decision" if self.program.is_equation[i] else self.problem.axes[1].noun
        return f"{name}, {noun} {x + 1}"

    def _entries(self, chosen: Array) -> list[tuple[int, int, int]]:
        return sorted(zip(*(part[chosen].tolist() for part in self.program.entries), strict=True))

    def row(self, i: int, weight: Value = 1) -> str:
        entries, scale = (
            self._entries(self.program.entries.row == i),
            Fraction(weight) / self.program.unit.item(i),
        )
        terms = [(j, a) for _, j, a in entries if j in self.choices]
        left = added(terms, lambda term: times(scale * term[1], f"f_{term[0] + 1}"))
        level = [times(-scale * a, "λ") for _, j, a in entries if j not in self.choices]
        right = plus(level) if level else exact(weight * self.program.rhs.item(i))
        return f"{left} {'=' if self.program.is_equation[i] else '<='} {right}"

    def labelled(self, i: int) -> tuple[str, str]:
        return self.label(i), self.row(i)

    def primal(self) -> Formulas:
        costs, goal = self.program.costs, "maximise" if self.program.maximise else "minimise"
        objective = "λ"
        if self.problem.prior is not None:
            objective = added(
                np.flatnonzero(costs).tolist(), lambda t: times(costs.item(t), f"f_{t + 1}")
            )
        lines = [(goal, objective)]
        for rows in (self.block("ratio"), self.tail_rows, self.flow_rows):
            lines += shorten(rows, MOST_ROWS, self.labelled, GAP)
        return Formulas([*lines, ("total", self.row(self.block("total")[0])), ("signs", "f >= 0")])

    def column(self, t: int) -> tuple[str, str]:
        """The dual's row for choice t."""
        program, axis = self.program, self.problem.axes[0]
        entries = self._entries(program.entries.column == t)

        def term(entry: tuple[int, int, int]) -> str:
            return times(Fraction(entry[2], program.unit.item(entry[0])), self.multiplier(entry[0]))

        ratio = [entry for entry in entries if entry[0] in self.block("ratio")]
        others = [e for e in entries if e[0] in self.keys and e[0] not in self.block("ratio")]
        parts = [exact(self.problem.sense * program.costs.item(t))] if program.costs.item(t) else []
        parts += ([added(ratio, term)] if ratio else []) + (
            [added(others, term, self.most_fines)] if others else []
        )
        level = "μ" if any(i in self.block("total") for i, _, _ in entries) else "0"
        name = (
            f"buy on day {t + 1}"
            if Presentation.of(self.problem).is_by_day
            else f"{axis.noun} {t + 1}"
        )
        return name, f"{plus(parts)} >= {level}"

    def dual(self) -> Formulas:
        rhs = self.program.rhs
        charged = [
            *(self.block("ratio") if self.problem.prior is not None else ()),
            *self.tail_rows,
        ]
        spent = added(
            charged,
            lambda i: times(rhs.item(i), self.multiplier(i)),
            max(self.most_fines, _MOST_TERMS),
        )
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
        matrix = {
            (i, t): Fraction(a, self.program.unit.item(i))
            for i, t, a in self._entries(np.isin(self.program.entries.row, weighted))
        }

        def side(t: int, other: int) -> str:
            more = ((matrix.get((i, t), 0) - matrix.get((i, other), 0), i) for i in weighted)
            return plus(times(a, self.multiplier(i)) for a, i in more if a > 0)

        pair = f"equal charges on {self.problem.axes[0].noun}s {{}} and {{}}"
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
