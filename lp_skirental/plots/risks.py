"""A policy's risk, whole: the worst chance of a ratio beyond γ, for every γ."""

from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure

from ..analysis.evaluation import Evaluation
from ..core.errors import require_type
from ..core.rationals import quote
from ..problems.presentation import Presentation
from .canvas import GREY, canvas, colour, titled

_STEPS = 240


def plot_risk(evaluation: Evaluation) -> Figure:
    """Draw a policy's worst P[ratio > γ] against γ, beside the optimum's, with the constraints on
    it.

    Args:
        evaluation: What `evaluate` returned.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: It is no evaluation.

    >>> import lp_skirental as ski
    >>> measured = ski.evaluate({5: 0.5, 10: 0.5}, ski.Instance(10, [(2, 0.1)]))
    >>> ski.plots.save_figure(ski.plots.plot_risk(measured), "risk.png")
    """
    require_type(evaluation, Evaluation, "an evaluation, as evaluate(policy, problem) returns")
    problem = evaluation.instance
    words = Presentation.of(evaluation.instance)
    curve = words.tail_curve()
    sense = problem.sense
    marks = [tail.gamma for tail in (*problem.tails, *curve)]
    reach = max(
        words.gamma_range()[1], float(evaluation.worst_ratio) * 1.5, *(g * 1.2 for g in marks)
    )
    low, width = (1, Fraction(np.ceil(reach)) - 1) if sense > 0 else (0, Fraction(1))
    gammas = sorted({*marks, *(low + width * i / _STEPS for i in range(_STEPS + 1))})
    figure, [panel] = canvas(1, 4.2)
    chances = evaluation.play.chances_beyond(gammas, sense)
    # Between two samples the curve shows the worse, so it never understates a risk.
    x = np.array(gammas, dtype=float)
    where = "post" if sense > 0 else "pre"
    panel.step(x, chances, where=where, color="black", linewidth=1.5, label="this policy")  # type: ignore[arg-type]
    if evaluation.optimum is not None and evaluation.optimum.status == "optimal":
        optimal = problem.policy(evaluation.optimum.f)
        best = problem.play(optimal).chances_beyond(gammas, sense)
        if not np.allclose(best, chances, atol=1e-9):
            panel.step(x, best, where=where, color=colour(0), linewidth=1.2, label="the optimum")  # type: ignore[arg-type]
    for c, (gamma, delta) in enumerate(problem.tails, 1):
        label = f"tail ({quote(gamma)}, {quote(delta)})"
        panel.plot(float(gamma), float(delta), "v", color=colour(c), label=label, clip_on=False)
    if curve:
        points = np.array([*map(tuple, curve), (gammas[-1], curve[-1].delta)], dtype=float)
        panel.plot(*points.T, "--", color=GREY, label="the curve of tails")
    for row, other in enumerate(evaluation.play.others, len(problem.tails) + 1):
        if other.cap:
            label = f"{other.label} at most {quote(other.cap)}"
            panel.axvline(float(other.cap), color=colour(row), linestyle=":", label=label)
    panel.set(xlabel="γ", ylabel=f"worst P[ratio {words.beyond} γ]", ylim=(-0.01, 1.02))
    panel.legend(frameon=False, fontsize=8, ncols=1 + len(problem.tails) // 10)
    return titled(figure, f"The risk at every γ: {problem}")
