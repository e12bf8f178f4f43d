"""Checks the answers to the notebooks' exercises: `check("1.1", answer)`.

Each check works its answer out from the definitions or the solver, so reading this file gives
little away. The worked solutions are in solutions.md.
"""

import math
from fractions import Fraction

import numpy as np

import lp_skirental as ski
from lp_skirental import Instance

SMALL = Instance(4, [(2, "1/8")])
THREE_TAILS = [(2, 0.2), (2.5, 0.1), (4, 0.3)]
PRICES = "reserved-server.csv"


def _near(answer, truth):
    return math.isclose(float(Fraction(str(answer))), truth, abs_tol=5e-4)


def _is_optimal_policy(f):
    result = ski.evaluate(f, Instance(2))
    return result.distance_to_opt < 1e-6


def _risk_of_classical(answer):
    instance = Instance(100, [(3, 1)])
    return _near(answer, instance.tail_probabilities(ski.solve(Instance(100)).f).max())


def _adversary_proves(y):
    y, day = np.array(y, dtype=float), np.arange(1, 4)
    alpha = np.where(day[:, None] > day, 1, (3 + day[:, None] - 1) / day)
    return y.min() >= 0 and abs(y.sum() - 1) < 1e-6 and (alpha @ y).min() >= 1.4


def _own_row(answer):
    model = ski.build_model(Instance(100, THREE_TAILS), backend="highs")
    model.add("late_start", sum(model.f[:10]) <= 0)
    return _near(answer, model.solve().opt)


def _server(tail):
    return ski.solve(ski.load_game(PRICES, tails=[tail]))


def _least_safe_gamma(answer):
    gamma = Fraction(str(answer))
    safe = [
        _server((g, 0)).status == "optimal"
        for g in (gamma + Fraction(1, 1000), gamma - Fraction(1, 1000))
    ]
    return safe == [True, False]


_CHECKS = {
    "1.1": (_is_optimal_policy, "Make the ratios of both seasons equal."),
    "1.2": (_risk_of_classical, "Take the largest tail probability over all seasons."),
    "2.1": (_adversary_proves, "Every purchase day must cost at least 1.4 against your y."),
    "2.2": (
        lambda a: _near(a, ski.solve(Instance(4, [(2, "1/10")])).opt),
        "Multiply the change in δ by the shadow price.",
    ),
    "3.1": (
        lambda a: _near(a, ski.solve(SMALL, lambda_prime="1/4").f[0]),
        "Day 1 has two rows: (n - 1) f_1 <= λ′, and f_1 <= δ.",
    ),
    "3.2": (
        lambda a: _near(a, ski.solve(Instance(4)).opt),
        "Without tails, M is a line through 0, so one step of Newton's method is enough.",
    ),
    "4.1": (
        lambda a: a == len(ski.solve(Instance(1000, [(2, 0.15)])).support),
        "Count the runs in the solution's support.",
    ),
    "4.2": (
        lambda a: a == ski.report(Instance(6562, [(3, 0.03)])).theorem1.promised_through,
        "The theorem covers j < 1/(2γδ) - 1.",
    ),
    "5.1": (
        lambda a: _near(a, ski.least_delta(Instance(100), 2, 1.7)),
        "Invert the frontier with least_delta.",
    ),
    "5.2": (_own_row, "Add the row f_1 + ... + f_10 <= 0 to a model."),
    "6.1": (lambda a: _near(a, _server((1.6, 0.1)).opt), "Give the game the tail (1.6, 0.1)."),
    "6.2": (_least_safe_gamma, "With δ = 0, only choices that are never bad may be used."),
}


def check(exercise, answer):
    """Print whether the answer is right. Numbers need three decimals."""
    if answer is None:
        print(f"{exercise}: not answered yet.")
        return
    is_right, hint = _CHECKS[exercise]
    try:
        right = is_right(answer)
    except (TypeError, ValueError) as error:
        right, hint = False, f"That is not the kind of answer asked for ({error})."
    print(f"{exercise}: correct." if right else f"{exercise}: not yet. {hint}")
