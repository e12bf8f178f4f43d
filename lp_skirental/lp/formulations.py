"""The programs, each described once for all three adapters.

    min-max    minimise λ      ratio_x:  Σ_t alpha(t, x) f_t <= λ           tails, Σ f = 1
    LP(λ′)     maximise Σ f    ratio_x:  Σ_t (alpha(t, x) - 1) f_t <= λ′    tails
    forecast   minimise Σ_x prior_x Σ_t alpha(t, x) f_t,  each ratio <= max_ratio,  tails, Σ f = 1

A formulation says how the left sides are written: dense, from the table of costs, or compact,
through running sums.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from ..model.game import Problem
from ..model.instance import Instance
from ..rationals import Array
from .program import Columns, Program, Rows


@dataclass(frozen=True)
class _Parts:
    """What a formulation contributes. The ratio is `ratio` + `ratio_offset` · Σ f."""

    ratio: dict[str, Any]
    ratio_offset: int
    tails: tuple[Rows, ...]
    columns: tuple[Columns, ...] = ()
    links: tuple[Rows, ...] = ()


def _dense(problem: Problem, *, less_one: bool) -> _Parts:
    """Straight from the definitions. It shares no arithmetic with the greedy."""
    table = problem._table
    tails = []
    for c, tail in enumerate(problem.tails, 1):
        bad = table.bad(tail.gamma).T
        live = np.flatnonzero(bad.any(axis=1))
        terms = {"f": sparse.csr_array(bad[live], dtype=float)}
        tails.append(Rows(f"tail{c}", live, terms, "<=", float(tail.delta)))
    return _Parts({"f": table.alpha.T - less_one}, int(less_one), tuple(tails))


def _compact(instance: Instance) -> _Parts:
    """S_x = S_{x-1} + f_x, and R_x = R_{x-1} - S_{x-1} + (n - 1) f_x, which is x (ratio - 1)."""
    n = instance.n
    days = np.arange(n)
    today, yesterday = sparse.eye_array(n, format="csr"), sparse.eye_array(n, k=-1, format="csr")
    step = today - yesterday
    links = (
        Rows("define_S", days, {"S": step, "f": -today}, "==", 0.0),
        Rows("define_R", days, {"R": step, "S": yesterday, "f": -(n - 1) * today}, "==", 0.0),
    )
    total_on = sparse.eye_array(n + 1, n, k=-1, format="csr")  # row a picks S_a, and S_0 = 0
    tails = []
    for c, tail in enumerate(instance.tails, 1):
        safe = instance._last_safe_days(tail)
        live = np.flatnonzero(safe <= days)
        terms = {"S": today[live] - total_on[safe[live]]}
        tails.append(Rows(f"tail{c}", live, terms, "<=", float(tail.delta)))
    columns = (Columns("S", n, free=True), Columns("R", n, free=True))
    ratio = {"R": sparse.diags_array(1 / (days + 1), format="csr")}
    return _Parts(ratio, 1, tuple(tails), columns, links)


def build(problem: Problem, formulation: str, lambda_prime: Fraction | None = None) -> Program:
    if isinstance(problem, Instance) and formulation == "compact":
        parts = _compact(problem)
    else:
        parts = _dense(problem, less_one=lambda_prime is not None)
    choices, scenarios = problem.shape
    every = np.arange(scenarios)
    columns = [Columns("f", choices), *parts.columns]
    total = Rows("total", None, {"f": np.ones((1, choices))}, "==", 1.0)

    objective: dict[str, Array]
    if lambda_prime is not None:
        objective = {"f": np.ones(choices)}
        rows = [Rows("ratio", every, parts.ratio, "<=", float(lambda_prime))]
    elif problem.prior is None:
        columns.append(Columns("lambda", None, free=True))
        objective = {"lambda": np.ones(1)}
        terms = {**parts.ratio, "lambda": -np.ones((scenarios, 1))}
        rows = [Rows("ratio", every, terms, "<=", float(-parts.ratio_offset)), total]
    else:
        objective = {"f": np.array(problem.prior, dtype=float) @ parts.ratio["f"]}
        rows = [total]
        if problem.max_ratio is not None:
            rows.insert(0, Rows("ratio", every, parts.ratio, "<=", float(problem.max_ratio)))
    blocks = tuple(block for block in (*rows, *parts.tails, *parts.links) if len(block))
    return Program(problem, formulation, tuple(columns), blocks, objective, lambda_prime)


def safest(problem: Problem, formulation: str, *, pure_rows_stay: bool) -> Program:
    """Minimise the largest excess over a δ, or over the maximum ratio, down to -1.

    Below 0, its policy has room in every row. Above 0, its duals prove infeasibility. A row
    with δ = 0 can never have room, so a search for room sets `pure_rows_stay`.
    """
    program = build(problem, formulation)
    rows = [Rows("floor", None, {"excess": -np.ones((1, 1))}, "<=", 1.0)]
    for block in program.rows:
        if block.sense == "==" or (pure_rows_stay and block.rhs == 0 and block.name != "ratio"):
            rows.append(block)
        elif "lambda" not in block.terms:
            rows.append(replace(block, terms={**block.terms, "excess": -np.ones((len(block), 1))}))
    kept = (block for block in program.columns if block.name != "lambda")
    columns = (*kept, Columns("excess", None, free=True))
    return replace(program, columns=columns, rows=tuple(rows), objective={"excess": np.ones(1)})
