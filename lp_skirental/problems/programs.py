"""The programs, each described once, for every kind of problem and every solver.

    min-max    minimise λ       ratio_x:  the expected ratio in x <= λ,            tails,  Σ f = 1
    forecast   minimise the expected ratio under a prior,  ratio_x <= max_ratio,   tails,  Σ f = 1

In a problem of gains, "minimise" and the ratio constraints turn round. A formulation says only how
the left-hand sides are written.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..core.rationals import Array, over_common_denominator, to_gmp
from ..lp.formulas import Linear, maximise, minimise, named, total
from ..lp.program import Columns, Entries, Program, Rows, picks


@dataclass(frozen=True, eq=False)
class Parts:
    """What a formulation contributes. The ratio in x is  (Σ_v ratio[v] @ v)[x] / unit[x],  plus
    offset[x] where the formulation has used Σ f = 1."""

    columns: tuple[Columns, ...]
    """The policy, called f, comes first."""
    ratio: Mapping[str, Entries]
    unit: Array
    tails: tuple[Rows, ...]
    offset: Array | int = 0
    links: tuple[Rows, ...] = ()
    total: Entries | None = None
    """What must equal 1, if not Σ f."""

    @property
    def ratios(self) -> Linear:
        return Linear(self.ratio, np.arange(len(self.unit)), self.unit, self.offset)

    @property
    def other_rows(self) -> dict[str, Rows]:
        """The tails, and what defines the other variables."""
        return {block.name: block for block in (*self.tails, *self.links)}

    def around(self, *rows: Rows) -> tuple[Rows, ...]:
        return tuple(block for block in (*rows, *self.tails, *self.links) if len(block))

    @property
    def total_row(self) -> Rows:
        mass = total(self.columns[0]) if self.total is None else Linear({"f": self.total}, None)
        return replace(mass == 1, name="total")


def min_max(parts: Parts, sense: int) -> Program:
    λ = Columns("lambda", None, free=True)
    best, ratio = (minimise, parts.ratios <= λ) if sense > 0 else (maximise, parts.ratios >= λ)
    return best(λ, over=(*parts.columns, λ), ratio=ratio, total=parts.total_row, **parts.other_rows)


def forecast(parts: Parts, sense: int, prior: Sequence[Fraction], cap: Fraction | None) -> Program:
    capped = (
        {} if cap is None else {"ratio": parts.ratios <= cap if sense > 0 else parts.ratios >= cap}
    )
    rows = named(**capped, total=parts.total_row, **parts.other_rows)
    return Program(parts.columns, rows, _expected_ratio(parts, prior), maximise=sense < 0)


def _expected_ratio(parts: Parts, prior: Sequence[Fraction]) -> dict[str, Array]:
    """Its coefficients, by block of columns."""
    odds = to_gmp(np.array(prior, dtype=object))
    numerators, denominator = over_common_denominator(odds / parts.unit.astype(object))
    weights = np.array(numerators, dtype=object)
    objective = {}
    for block in parts.columns:
        sums = np.zeros(len(block), dtype=object)
        if block.name in parts.ratio:
            row, column, value = parts.ratio[block.name]
            used = np.flatnonzero(odds.astype(bool)[row])
            np.add.at(sums, column[used], weights[row[used]] * value[used].astype(object))
        objective[block.name] = to_gmp(sums) / denominator
    objective["f"] += (odds * parts.offset).sum()
    return objective


def with_symbols(program: Program) -> Program:
    """With the paper's names for its parts, under which a model of CVXPY prints them."""

    def stem(block: Rows) -> str:
        return "α" if block.name == "ratio" else block.name.replace("tail", "bad")

    columns = [replace(c, symbol="λ") if c.name == "lambda" else c for c in program.columns]
    rows = [replace(block, stem=stem(block)) for block in program.rows]
    return replace(program, columns=tuple(columns), rows=tuple(rows))


def least_delta_program(program: Program, tail: str) -> Program:
    """Make the δ of one tail a variable, and minimise it."""

    def freed(block: Rows) -> Rows:
        delta = picks(np.zeros(len(block), dtype=int), -block.unit)
        return replace(block, terms={**block.terms, "delta": delta}, rhs=0)

    rows = tuple(freed(block) if block.name == tail else block for block in program.rows)
    columns = (*program.columns, Columns("delta", None))
    return Program(columns, rows, {"delta": np.ones(1, dtype=int)})


def tightened(program: Program, margin: Fraction) -> Program:
    """Leave room in each inequality that has a right-hand side, so that a rounded policy still
    fits."""

    def tighter(block: Rows) -> Rows:
        rhs = np.broadcast_to(np.asarray(block.rhs, dtype=object), len(block))
        return replace(block, rhs=np.where(rhs == 0, rhs, rhs - margin))

    rows = (b if b.sense == "==" or "lambda" in b.terms else tighter(b) for b in program.rows)
    return replace(program, rows=tuple(rows))
