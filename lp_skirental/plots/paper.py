"""The paper's three figures, and the continuous optimum."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.frontiers import frontier
from ..core.errors import InputError, require_type
from ..core.rationals import Array
from ..core.tails import tails_text
from ..core.words import counted
from ..paper.closed_forms import interpolation
from ..paper.continuous import ContinuousOptimum
from ..paper.substitution import moments
from ..problems.solving import solve
from ..ski.instance import Instance
from .canvas import GREY, canvas, colour, draw_masses, titled
from .curves import draw_frontier
from .solutions import plot_solution

_N = 1000


def paper_figures() -> dict[str, Figure]:
    """By caption."""
    first, (top, *pair) = canvas(3, 7.5, share_x=False)
    draw_frontier(top, frontier(Instance(_N), 2, tolerance=1e-5))
    for panel, delta in zip(pair, (0.18, 0.19), strict=True):
        _policy(panel, Instance(_N, [(2, delta)]))
        baseline = interpolation(_N, 2, delta).f
        panel.plot(
            np.arange(1, _N + 1), baseline, "--", color="black", linewidth=1, label="interpolation"
        )
        panel.set(yscale="log", ylim=(1e-4, 1))
        panel.legend(frameon=False, loc="upper left")
    second, panels = canvas(3, 6.0)
    for panel, tails in zip(panels, ([], [(2, 0.25)], [(2, 0.15)]), strict=True):
        _policy(panel, Instance(_N, tails))
    return {
        "OPT against δ beside the interpolation baseline, and both policies at two values of δ. "
        "Blue days are capped by the ratio constraint, and orange days by the tail.": first,
        "The optimal policy without a tail, and as the tail tightens.": second,
        "At δ = 0.31, the ratio constraint and the tail take turns to bind.": plot_solution(
            Instance(_N, [(2, 0.31)])
        ),
    }


def _policy(panel: Axes, instance: Instance) -> None:
    solution = solve(instance)
    draw_masses(panel, solution.f, np.asarray(solution.binding))
    panel.set(xlabel="day", ylabel="policy $f_t$")
    runs = counted(len(solution.support), "interval")
    panel.set_title(f"{instance}: OPT = {solution.opt:.4f}, {runs}", fontsize=10)


def plot_limit(optimum: ContinuousOptimum, *, n: int = 201) -> Figure:
    """The density and its distribution function, over the optimum for a finite n.

    Args:
        optimum: What `limit` returned.
        n: The finite n to draw under it.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: The tails cannot be met.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_limit(ski.limit([(2, 0.31)]))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    require_type(optimum, ContinuousOptimum, "what limit returns")
    if optimum.opt is None:
        raise InputError(f"nothing to draw: the {tails_text(optimum.tails)} cannot be met")
    figure, (density, total) = canvas(2, 5.6)
    finite = solve(Instance(n, optimum.tails))
    days = np.arange(n + 1) / n
    if finite.status == "optimal":
        density.stairs(
            n * finite.f, days, fill=True, color=GREY, alpha=0.35, label=f"n = {n}, times n"
        )
        total.stairs(finite.f.cumsum(), days, color=GREY, baseline=None, label=f"n = {n}")
    heights: list[Array] = []
    for piece in (piece for piece in optimum.pieces if piece.rate):
        t = np.linspace(piece.start, piece.end, 40)
        row = int(piece.row.strip("raotil") or 0)
        heights.append(piece.density * np.exp((piece.rate or 0) * (t - piece.start)))
        density.plot(t, heights[-1], color=colour(row), label=f"{piece.row} binds")
    for time, _ in optimum.atoms:
        density.axvline(time, color="black", linewidth=0.8, linestyle=":", label="atom")
    if heights:
        lowest = np.min(heights)
        highest = min(np.max(heights), 10 * n)
        if highest > 30 * lowest:
            density.set(yscale="log", ylim=(lowest / 2, 4 * highest))
    t = np.linspace(0, 1, 4001)
    total.plot(
        t,
        moments(optimum.pieces, optimum.atoms, t)[0],
        color="black",
        linewidth=1.1,
        label="the limit",
    )
    density.set(ylabel="density")
    total.set(xlabel="time, where buying costs 1", ylabel="chance of having bought")
    for panel in (density, total):
        handles, labels = panel.get_legend_handles_labels()
        shown = dict(zip(labels, handles, strict=True))
        panel.legend(shown.values(), shown.keys(), frameon=False, fontsize=9, loc="upper left")
    return titled(figure, f"Continuous time, {tails_text(optimum.tails)}: OPT = {optimum.opt:.8f}")
