"""From a program's answer to a Solution, and solving a problem's program exactly."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.rationals import Array, Value, like, to_fractions, total
from ..lp.program import Answer, Program
from .base import Problem
from .conditions import Conditions
from .optimum import require_decided
from .rows import OwnRow, as_general_lp, rounded_in, with_rows
from .solution import Solution
from .solver import Solver
from .weights import Multipliers, Weights, weigh


def exact_solution(problem: Problem, formulation: str, rows: Sequence[OwnRow] = ()) -> Solution:
    from ..lp.exact import solve_exactly

    program = problem.program(formulation)
    whole = with_rows(program, rows)
    solution = to_solution(problem, whole, solve_exactly(whole), f"highs {formulation}", rows)
    return unless_undecided(solution, program)


def unless_undecided(solution: Solution, program: Program) -> Solution:
    """The solution, unless it is infeasible only by the rounding in its own constraints."""
    if solution.status != "infeasible" or not rounded_in(solution.rows):
        return solution
    from ..lp.doubts import decide_with_doubts

    why = decide_with_doubts(as_general_lp(program, solution.rows)).why_undecided
    return replace(solution, status="undecided", why_undecided=why, ray=None) if why else solution


def weights_of(solution: Solution) -> Weights:
    """From an exact optimum, or an exact ray."""
    require_decided(solution.why_undecided, "certificate")
    problem = solution.instance
    multipliers = solution.ray or Conditions.of(solution).multipliers
    u = int(problem.prior is not None and solution.ray is None)
    return weigh(solution.f, multipliers, problem.offline, u=u, rows=solution.rows)


def to_solution(
    problem: Problem, program: Program, answer: Answer, method: str, rows: Sequence[OwnRow] = ()
) -> Solution:
    """The user's `rows` are the program's last."""
    found = Solution(instance=problem, method=method, status="infeasible", rows=tuple(rows))
    duals = None if answer.duals is None else _sort(problem, program, answer.duals, len(rows))
    if answer.value is None or answer.x is None:
        return Solver.of(problem).finish(replace(found, ray=duals))
    found = replace(
        found,
        status="optimal",
        opt=total(np.array([answer.value], dtype=answer.x.dtype)),
        f=_for_users(answer.x[: problem.shape[0]]),
        pivots=answer.pivots,
    )
    if duals is not None and answer.duals is not None:
        found = replace(
            found,
            ratio_duals=_for_users(duals.y),
            tail_duals=_for_users(duals.z),
            row_duals=tuple(_for_users(duals.v).tolist()),
            other_duals=_total(problem, program, answer.duals, duals.y),
        )
    return Solver.of(problem).finish(found)


def _sort(problem: Problem, program: Program, duals: Array, own: int) -> Multipliers:
    names = ["ratio", *(f"tail{c}" for c in range(1, len(problem.tails) + 1))]
    spread = np.full((len(names), problem.shape[1]), like([0], duals)[0])
    for block in program.rows:
        if block.name in names:
            spread[names.index(block.name), block.numbers] = duals[program.row_spans[block.name]]
    return Multipliers(spread[0], spread[1:], duals[len(duals) - own :])


def _total(problem: Problem, program: Program, duals: Array, y: Array) -> dict[str, Value]:
    """Ratio constraints that write Σ f as 1 have moved some of their weight onto the constraint
    `total`."""
    spans = program.row_spans
    if "total" not in spans:
        return {}
    moved = like(program.rhs[spans.get("ratio", [])], y) - like(
        [problem.sense * (problem.max_ratio or 0)], y
    )
    return {"total": total(np.append(duals[spans["total"]], y[: len(moved)] * moved))}


def _for_users(values: Array) -> Array:
    return to_fractions(values) if values.dtype == object else values + 0.0  # no negative zeros
