"""The optima that a page replays: one frame for each stop of the first tail's δ."""

from fractions import Fraction
from typing import Any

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
_FIRST_LINES = 40


def recording(problem: Problem) -> Data:
    ((gamma, own), *fixed), words = problem.tails, Presentation.of(problem)
    curve = frontier(problem.with_tails(fixed), gamma, tolerance=1e-5)
    if not curve.points:
        raise InputError(f"no page: {problem} is infeasible for every δ of its first tail")
    deltas = _stops(float(curve.points[0].delta), float(curve.points[-2:][0].delta), own)
    problems = [problem.with_tails([(gamma, delta), *fixed]) for delta in deltas]
    situations: dict[str, int] = {}  # frames share most of them, so they hold only their numbers
    return {
        "axes": list(map(_axis, problem.axes)),
        "listed": words.is_listed,
        "drawnBy": words.picked_by,
        "gammas": [decimal_text(tail.gamma) for tail in problem.tails],
        "start": deltas.index(own),
        "frontier": curve.points,
        "frames": [_frame(one, situations) for one in problems],
        "situations": list(situations),
        "key": words.key_to_decisions,
        "board": board(problems),
    }


def _axis(axis: Axis) -> Data:
    is_named = (axis.names or axis.last) and not axis.details  # those are shown as `decisions`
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
    if stack and problem.prior is not None:  # the maximum ratio's dual variables go on top too
        mean = problem.charges(problem.sense * odds(examined), zero_like(solution.tail_duals))
        stack = mean, np.add(*stack) - mean
    if words.is_listed:
        frame["first"] = [
            telling(examined, _FIRST_LINES) for telling in (telling_choices, telling_scenarios)
        ]
        frame["decisions"] = _decisions(solution, situations)
    has_choices = frame.get("decisions") is None
    return frame | {
        "worst": None if problem.prior is None else solution.worst_ratio,
        "prices": solution.shadow_prices,
        "cap": _short(np.array([conditions.ratio_cap]))[0],
        "binding": None if allowed is None else examined.stopping_rows.tolist(),
        "allowed": None if allowed is None else list(map(_short, allowed)),
        "f": _short(solution.f) if has_choices else None,
        "ratio": _short(examined.ratio),
        "adversary": _short(odds(examined)),
        "tails": list(map(_short, examined.tail_probability)),
        "stack": list(map(_short, stack)) if stack and has_choices else None,
        "least": conditions.least_charge,
    }


def _decisions(solution: Solution, situations: dict[str, int]) -> list[Any] | None:
    decisions = Presentation.of(solution.instance).decisions(solution)
    if decisions is None:
        return None
    return [
        (situations.setdefault(situation, len(situations)), [(m, round(p, 5)) for m, p in moves])
        for situation, moves in decisions
    ]


def _short(values: Array) -> list[float | None]:
    """Five digits, which is more than a screen shows. No cap becomes null."""
    rounded = values.round(13).tolist()
    return [None if abs(value) == np.inf else float(f"{value:.5g}") or 0 for value in rounded]
