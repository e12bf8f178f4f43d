"""Each result as JSON data. Scripts rely on these keys: add to them, and never take away."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.game import Game, Problem
from ..model.solution import Solution
from ..model.tail import Tail
from ..rationals import Array, Value, fraction_text

if TYPE_CHECKING:
    from ..analysis.evaluation import Evaluation
    from ..analysis.frontiers import Frontier
    from ..analysis.importance import TailAnalysis
    from ..analysis.tightness import Report
    from ..analysis.verification import Verification
    from ..sweeps.results import Sweep

Data = dict[str, Any]

_DAYS_IN_A_REPORT = 100_000


def both(name: str, value: Value) -> Data:
    """A number as a float and, where it is exact, as text such as "223/133"."""
    exact = fraction_text(value) if isinstance(value, Fraction) else None
    return {name: None if value is None else float(value), f"{name}_exact": exact}


def _floats(values: Array) -> Any:
    floats = values.astype(float)
    return floats.tolist() if np.isfinite(floats).all() else None


def _tail(tail: Tail) -> Data:
    return {"gamma": fraction_text(tail.gamma), "delta": fraction_text(tail.delta)}


def problem_data(problem: Problem) -> Data:
    tails = [_tail(tail) for tail in problem.tails]
    if isinstance(problem, Game):
        return {"choices": problem.choices, "scenarios": problem.scenarios, "tails": tails}
    return {"n": problem.n, "tails": tails}


def _solution(solution: Solution) -> Data:
    solved, exact = solution.status == "optimal", solution.exact
    data = problem_data(solution.instance) | {"method": solution.method, "status": solution.status}
    data |= both("opt", solution.opt)
    if solution.lambda_prime is not None:
        data |= both("lambda_prime", solution.lambda_prime) | both("mass", solution.mass)
    if isinstance(solution.instance, Game):
        data["worst_ratio"] = solution.instance.ratios(solution.f).max() if solved else None
    return data | {
        "shadow_prices": [float(price) for price in solution.shadow_prices] if solved else None,
        "shadow_prices_exact": [*map(fraction_text, solution.shadow_prices)] if exact else None,
        "support": solution.support if solved else None,
        "f": _floats(solution.f) if solved else None,
        "f_exact": [*map(fraction_text, solution.f)] if exact else None,
    }


def _verification(result: Verification) -> Data:
    routes = [
        vars(route) | {"residuals": route.residuals and route.residuals._asdict()}
        for route in result.routes
    ]
    return problem_data(result.instance) | {
        "ok": result.ok,
        "proved": result.proved,
        "status": result.status,
        "opt": result.opt,
        "tolerance": result.tolerance,
        "routes": routes,
        "skipped": [{"name": name, "reason": why} for name, why in result.skipped.items()],
        "proof": result.certificate and result.certificate.verdict.as_json(),
        "problems": result.problems,
    }


def _report(report: Report) -> Data:
    solution = report.solution
    columns = {
        "f": solution.f,
        "ratio": report.ratio,
        "ratio_slack": report.ratio_slack,
        "ratio_multiplier": solution.ratio_duals,
        "tail_probability": report.tail_probability,
        "tail_slack": report.tail_slack,
        "tail_multiplier": solution.tail_duals,
    }
    days = None
    if len(report.ratio) <= _DAYS_IN_A_REPORT:
        days = {name: _floats(values) for name, values in columns.items()}
        days |= {
            "ratio_tight": report.ratio_tight.tolist(),
            "tail_tight": report.tail_tight.tolist(),
        }
    return problem_data(solution.instance) | {
        "method": solution.method,
        "status": solution.status,
        **both("opt", solution.opt),
        "shadow_prices": [float(price) for price in solution.shadow_prices],
        "support": report.support,
        "feasible": report.feasible,
        "characterization_holds": report.characterization_holds,
        "complementary_slackness": report.complementary_slackness,
        "unique": report.unique,
        "never_binding": report.never_binding,
        "notes": report.notes,
        "theorem1": report.theorem1 and asdict(report.theorem1),
        "runs": [vars(run) for run in report.runs],
        "adversary": days and days["ratio_multiplier"],
        "days": days,
    }


def _frontier(curve: Frontier) -> Data:
    return problem_data(curve.instance) | {
        "gamma": fraction_text(curve.gamma),
        "status": "optimal" if curve.points else "infeasible",
        "tolerance": curve.tolerance,
        "points": [both("delta", delta) | both("opt", opt) for delta, opt in curve.points],
    }


def _tails(analysis: TailAnalysis) -> Data:
    solution = analysis.solution
    tails = [
        _tail(effect.tail)
        | both("shadow_price", effect.shadow_price)
        | both("opt_without", effect.opt_without)
        | {"redundant": effect.redundant}
        for effect in analysis.effects
    ]
    return problem_data(solution.instance) | {
        "tails": tails,
        "status": solution.status,
        **both("opt", solution.opt),
        "essential": analysis.essential,
        "conflict": analysis.conflict,
    }


def _evaluation(result: Evaluation) -> Data:
    return problem_data(result.instance) | {
        "worst_ratio": result.worst_ratio,
        "worst_day": result.worst_day,
        "feasible": result.feasible,
        "opt": result.opt,
        "distance_to_opt": result.distance_to_opt,
        "quantiles": result.quantiles,
        "cvar": result.cvar,
        "violations": [violation._asdict() for violation in result.violations],
    }


def _sweep(sweep: Sweep) -> Data:
    return {"resumed": sweep.resumed, "results": [vars(row) for row in sweep]}


# By name, so that showing one kind of result does not import the code for all the others.
_VIEWS: dict[str, Callable[[Any], Data]] = {
    "Solution": _solution,
    "Verification": _verification,
    "Report": _report,
    "Frontier": _frontier,
    "TailAnalysis": _tails,
    "Evaluation": _evaluation,
    "Sweep": _sweep,
}


def as_data(result: object) -> Data:
    return _VIEWS[type(result).__name__](result)
