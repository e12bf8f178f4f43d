"""The part of the page that students play with: the table of ratios, and the adversary's game."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..core.rationals import fraction_text
from ..core.words import Data
from ..problems.base import Problem
from ..problems.conditions import Conditions
from ..problems.presentation import Presentation
from ..problems.solving import solve
from .rows import ratios_and_marks

_MOST_CHOICES, _MOST_TAILS, _MINIATURE = 12, 12, 5


def board(problems: Sequence[Problem]) -> Data:
    """The problems differ only in one δ. The `note` says if a smaller one stands in, or none."""
    whole, note = problems[-1], ""
    if Conditions.of(solve(whole.with_tails([]))).charge_stack() is None or whole.sense < 0:
        return {
            "note": "The table of ratios and the game need a problem of one decision, with costs."
        }
    if len(whole.tails) > _MOST_TAILS:
        return {"note": f"The table of ratios and the game take at most {_MOST_TAILS} tails."}
    choices, scenarios = (f"{axis.size:,} {axis.noun}s" for axis in whole.axes)
    if max(whole.shape) > _MOST_CHOICES:
        problems = [Presentation.of(problem).miniature(_MINIATURE) for problem in problems]
        size = scenarios if Presentation.of(whole).is_by_day else f"{choices} and {scenarios}"
        note = f"Your problem has {size}, which is too many for a table or for sliders. "
        if max(problems[-1].shape) > _MOST_CHOICES:
            return {
                "note": note + f"The table of ratios and the game need at most {_MOST_CHOICES}."
            }
        small = Presentation.of(problems[-1]).title
        note += f"So this table and the game below are about a smaller one: {small}."
    problem = problems[-1]
    ratio, bad = ratios_and_marks(problem)
    table = {
        "note": note,
        "names": [list(map(axis.name, range(axis.size))) for axis in problem.axes],
        "nouns": [axis.noun for axis in problem.axes],
        "ratios": [list(map(fraction_text, row)) for row in ratio],
        "bad": bad.astype(int).tolist(),
    }
    if problem.prior is not None:
        return table | {"note": f"{note} With a prior there is no adversary to play."}
    return table | {"games": list(map(_game, problems))}


def _game(problem: Problem) -> Data:
    """In fractions, so that the page can prove bounds exactly."""
    solution = solve(problem, exact=True)
    if solution.status != "optimal":
        return {"title": str(problem)}
    best = np.vstack([solution.ratio_duals, solution.tail_duals])
    return {
        "title": str(problem),
        "opt": fraction_text(Fraction(solution.opt)),
        "deltas": [fraction_text(tail.delta) for tail in problem.tails],
        "best": list(map(fraction_text, best.flat)),
    }
