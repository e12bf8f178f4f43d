"""How OPT moves: with δ, with γ and δ together, and with the cap on the worst ratio."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.frontiers import Frontier
from ..analysis.lp_frontiers import LPFrontier
from ..analysis.tradeoffs import tradeoff
from ..core.errors import InputError, require_type
from ..core.rationals import decimal_text
from ..core.tails import tails_text
from ..core.words import number
from ..extensions.every_delta.solution import FrontierMap
from ..problems.base import Problem
from ..problems.presentation import Presentation
from ..problems.solver import Solver
from ..problems.solving import solve
from ..problems.subjects import as_problem
from .canvas import GREY, canvas, colour, draw_contours, titled
from .regions import draw_map

_HEATMAP_N = 10_000  # OPT is then within about 2e-4 of its limit, less than a shade


def plot_frontier(curve: Frontier | FrontierMap | LPFrontier) -> Figure:
    """OPT against δ, beside the paper's interpolation baseline. For two tails, the regions.

    Args:
        curve: What `frontier` returned.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: No δ is feasible.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_frontier(ski.frontier(ski.Instance(10), 2))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    if isinstance(curve, FrontierMap):
        return draw_map(curve)
    if isinstance(curve, LPFrontier):
        return _draw_lp_frontier(curve)
    require_type(curve, Frontier, "what frontier(problem, gamma) returns")
    if not curve.points:
        raise InputError(f"no frontier to draw: {curve.instance} is infeasible for every δ")
    figure, [panel] = canvas(1, 4.0)
    draw_frontier(panel, curve)
    risk = f"P[ratio {Presentation.of(curve.instance).beyond} {decimal_text(curve.gamma)}] ≤ δ"
    return titled(figure, f"The cost of {risk}, when added to: {curve.instance}")


def _draw_lp_frontier(curve: LPFrontier) -> Figure:
    figure, [panel] = canvas(1, 4.0)
    first, last = curve.points[0].value, curve.points[-1].value
    margin = (last - first) / 4 or abs(first) / 2 or Fraction(1)
    values = [first - margin, *(point.value for point in curve.points), last + margin]
    line = [(value, curve.opt(value)) for value in values if curve.opt(value) is not None]
    panel.plot(*np.array(line, dtype=float).T, color=colour(0))
    panel.plot(*np.array(curve.points, dtype=float).T, "o", color=colour(0), markersize=4)
    for value, opt in curve.points if len(curve.points) <= 8 else ():
        label = f"({number(value, 4, longest=9)}, {number(opt, 4, longest=9)})"
        panel.annotate(label, (float(value), float(opt)), (6, -12), textcoords="offset points")
    panel.set_xlabel(curve.vary, parse_math=False)
    panel.set(ylabel="optimum", xlim=(float(values[0]), float(values[-1])))
    return titled(figure, f"The optimum against {curve.vary}")


def draw_frontier(panel: Axes, curve: Frontier) -> None:
    delta, opt = np.array(curve.points, dtype=float).T
    marker = "o" if len(delta) <= 40 else None
    panel.plot(delta, opt, color=colour(0), marker=marker, markersize=3.5, label="optimal policy")
    flat_from = delta[-2] if len(delta) > 1 else 0
    problem = curve.instance
    for label, points in Presentation.of(problem).baselines(curve.gamma).items():
        panel.plot(*points.T, color=colour(1), linestyle="--", label=label)
        panel.axvline(points[-2, 0], color=GREY, linestyle=":", label=f"δ* = {points[-2, 0]:.4f}")
    right = min(1.0, 1.2 * flat_from or 1.0)
    panel.set(xlabel="δ", ylabel="competitive ratio", xlim=(delta[0] - right / 100, right))
    panel.legend(frameon=False, loc="upper center" if problem.sense > 0 else "lower center")


def plot_heatmap(
    instance: Problem,
    *,
    gammas: Sequence[float] | None = None,
    deltas: Sequence[float] | None = None,
) -> Figure:
    """OPT for the problem plus one tail (γ, δ). A larger n is drawn at 10,000, and says so.

    Args:
        instance: Any problem.
        gammas: The values of γ. The default suits the kind of problem.
        deltas: The values of δ. The default is 0 to 0.4.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_heatmap(ski.Instance(10), gammas=[2, 3], deltas=[0, 0.1])
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    instance = as_problem(instance, "heat map")
    drawn = Presentation.of(instance).miniature(_HEATMAP_N)
    steps = 41 if Solver.of(drawn).methods else 13  # an LP for each cell is slower than a greedy
    gs = (
        np.linspace(*Presentation.of(drawn).gamma_range(), steps).round(6)
        if gammas is None
        else np.array(gammas)
    )
    ds = np.linspace(0, 0.4, steps).round(6) if deltas is None else np.array(deltas)
    solved = [[solve(drawn.with_tails([*drawn.tails, (g, d)])).opt for g in gs] for d in ds]
    opt = np.ma.masked_invalid(np.array(solved, dtype=float))
    figure, [panel] = canvas(1, 4.6)
    panel.set(xlabel="γ", ylabel="δ", facecolor="#dddddd")
    mesh = panel.pcolormesh(gs, ds, opt, cmap="cividis", shading="nearest", rasterized=True)
    figure.colorbar(mesh, label="OPT" + (" (grey: infeasible)" if np.ma.is_masked(opt) else ""))
    draw_contours(panel, gs, ds, opt)
    note = "" if drawn.size == instance.size else f" (standing in for {instance})"
    return titled(figure, f"OPT when a tail (γ, δ) is added to: {drawn}{note}")


def plot_tradeoff(game: Problem) -> Figure:
    """Consistency against robustness for a game with a prior, with and without its tails.

    Args:
        game: A problem with a prior.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: The problem has no prior.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_tradeoff(ski.games.forecast(5, {9: 1}))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    game = as_problem(game, "trade-off")
    figure, [panel] = canvas(1, 4.0)
    free = tradeoff(game.with_tails([]))
    panel.plot(*np.array(free).T, color=colour(0), label="no tails")
    capped = tradeoff(game, up_to=free[-1].robustness) if game.tails else ()
    if capped:
        label = tails_text(game.tails)
        panel.plot(*np.array(capped).T, "--o", color=colour(1), markevery=[0], label=label)
    panel.set_xlabel("robustness: the cap on every expected ratio")
    panel.set_ylabel("consistency: expected ratio under the prior")
    panel.legend(frameon=False)
    return titled(figure, "What trusting the forecast buys")
