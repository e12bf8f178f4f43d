"""The optima that a page replays: one frame for each stop of the first tail's δ."""

from fractions import Fraction

import numpy as np

from ..analysis.frontiers import frontier
from ..analysis.highlights import odds, telling_choices, telling_scenarios
from ..analysis.tightness import report
from ..core.errors import InputError
from ..core.rationals import Array, decimal_text, zero_like
from ..core.words import Data
from ..problems.axis import Axis
from ..problems.base import Problem
from ..problems.conditions import Conditions
from ..problems.presentation import Presentation
from ..problems.solution import Solution
from ..problems.solving import solve
from .board import board

_MOST_STOPS = 60
_STEPS = [Fraction(1, parts) for parts in (1000, 500, 200, 100, 50)]
_MOST_LINES = 40


def recording(problem: Problem) -> Data:
    ((gamma, own), *fixed), words = problem.tails, Presentation.of(problem)
    curve = frontier(problem.with_tails(fixed), gamma, tolerance=1e-5)
    if not curve.points:
        raise InputError(f"no page: {problem} is infeasible for every δ of its first tail")
    deltas = _stops(float(curve.points[0].delta), float(curve.points[-2:][0].delta), own)
    problems = [problem.with_tails([(gamma, delta), *fixed]) for delta in deltas]
    situations: dict[str, int] = {}  # frames share most of them, so they hold only their numbers
    return {
        "axes": [_axis(axis, words.is_listed) for axis in problems[0].axes],
        "listed": words.is_listed,
        "drawnBy": "adversary" if problem.prior is None else "prior",
        "gammas": [decimal_text(tail.gamma) for tail in problem.tails],
        "start": deltas.index(own),
        "frontier": curve.points,
        "frames": [_frame(one, situations) for one in problems],
        "situations": list(situations),
        "key": words.key_to_decisions,
        "board": board(problems),
    }


def _axis(axis: Axis, is_listed: bool) -> Data:
    is_named = (axis.names or axis.last) and not is_listed
    names = list(map(axis.name, range(axis.size))) if is_named else None
    return {"noun": axis.noun, "size": axis.size, "names": names}


def _stops(first: float, flat_from: float, own: Fraction) -> list[Fraction]:
    """Round values of δ, from where the frontier begins to just past where it goes flat."""
    top = min(1.0, max(1.1 * flat_from, first + 0.01))
    step = next(step for step in _STEPS if top - first <= _MOST_STOPS * step)
    return sorted({own, *(i * step for i in range(int(first / step), int(top / step) + 1))})


def _frame(problem: Problem, situations: dict[str, int]) -> Data:
    solution = solve(problem)
    frame: Data = {
        "label": decimal_text(problem.tails[0].delta),
        "deltas": [float(tail.delta) for tail in problem.tails],
        "opt": solution.opt,
    }
    if solution.status == "infeasible":
        return frame
    examined = report(solution)
    conditions = Conditions.of(solution)
    words = Presentation.of(problem)
    allowed = words.allowances(solution)
    stack = conditions.charge_stack()
    if stack and problem.prior is not None:  # the maximum ratio's multipliers count as fines
        mean = problem.charges(problem.sense * odds(examined), zero_like(solution.tail_duals))
        stack = mean, np.add(*stack) - mean
    choices, scenarios = (list(range(size)) for size in problem.shape)
    if words.is_listed:
        choices = telling_choices(examined, _MOST_LINES)
        scenarios = telling_scenarios(examined, _MOST_LINES)
        frame |= _names(solution, choices, scenarios, situations)
    return frame | {
        "worst": None if problem.prior is None else solution.worst_ratio,
        "prices": solution.shadow_prices,
        "cap": _short(np.array([conditions.ratio_cap]))[0],
        "binding": None if allowed is None else examined.stopping_rows.tolist(),
        "allowed": None if allowed is None else list(map(_short, allowed)),
        "f": _short(solution.f[choices]),
        "ratio": _short(examined.ratio[scenarios]),
        "adversary": _short(odds(examined)[scenarios]),
        "tails": [_short(row[scenarios]) for row in examined.tail_probability],
        "stack": stack and [_short(part[choices]) for part in stack],
        "least": conditions.least_charge,
    }


def _names(
    solution: Solution, choices: list[int], scenarios: list[int], situations: dict[str, int]
) -> Data:
    problem = solution.instance
    names: Data = {"scenarios": list(map(problem.axes[1].name, scenarios))}
    decisions = Presentation.of(problem).decisions(solution)
    if decisions is None:
        return names | {"choices": list(map(problem.axes[0].name, choices))}
    numbered = [
        (situations.setdefault(situation, len(situations)), [(m, round(p, 5)) for m, p in moves])
        for situation, moves in decisions
    ]
    return names | {"decisions": numbered}


def _short(values: Array) -> list[float | None]:
    """Five digits, which is more than a screen shows. No cap becomes null."""
    rounded = values.round(13).tolist()
    return [None if abs(value) == np.inf else float(f"{value:.5g}") or 0 for value in rounded]
