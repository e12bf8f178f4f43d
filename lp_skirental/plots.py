"""Figures for a paper. Each function returns a Matplotlib Figure, and none touches pyplot."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .analysis.frontiers import Frontier
from .analysis.tightness import report, stopping_rows
from .analysis.tradeoffs import tradeoff
from .atomic import PICTURES, PathLike, replacing
from .closed_forms import interpolation
from .errors import InputError
from .model.game import Game, Problem
from .model.instance import Instance, tails_text
from .model.solution import Solution
from .rationals import decimal_text
from .solving import solve
from .views.canvas import GREY, canvas, colour, draw_curve, draw_masses, draw_strip

__all__ = ["plot_frontier", "plot_heatmap", "plot_solution", "plot_tradeoff", "save_figure"]

_HEATMAP_N = 10_000  # OPT is then within about 2e-4 of its limit, less than a shade


def plot_solution(subject: Problem | Solution) -> Figure:
    """The policy, the expected ratio, the tail probabilities and the adversary, by binding row."""
    examined = report(subject)
    solution, rows = examined.solution, stopping_rows(examined)
    problem = solution.instance
    is_game = isinstance(problem, Game)
    panels = 3 + bool(problem.tails)
    figure, axes = canvas(panels, (2.1 if is_game else 1.6) * panels + 0.7, share_x=not is_game)
    policy, ratio, adversary = axes[0], axes[1], axes[-1]

    f = solution.f.astype(float)
    draw_masses(policy, f, np.full(len(f), -1) if is_game else rows)
    policy.set_ylabel("policy $f_t$")
    draw_curve(ratio, examined.ratio.astype(float), color="black")
    if np.isfinite(cap := float(solution._ratio_cap)):
        ratio.axhline(cap, color=colour(0), linestyle="--", linewidth=0.9)
        ratio.set_ylim(min(1.0, float(examined.ratio.min())), cap + 0.1 * (cap - 1) + 1e-3)
    ratio.set_ylabel("expected ratio")
    for c, (gamma, delta) in enumerate(problem.tails, 1):
        draw_curve(axes[2], examined.tail_probability[c - 1].astype(float), color=colour(c))
        axes[2].axhline(float(delta), color=colour(c), linestyle="--", linewidth=0.9)
        axes[2].set_ylabel(f"P[ratio > {'γ' if len(problem.tails) > 1 else decimal_text(gamma)}]")
    for panel in axes[1:-1]:
        draw_strip(panel, rows)
    weights = examined.adversary if problem.prior is None else np.array(problem.prior)
    draw_masses(adversary, weights.astype(float), np.zeros(len(weights), dtype=int))
    adversary.set_ylabel("adversary $y_x$" if problem.prior is None else "prior")

    _label_axes(axes, problem)
    labels = ["ratio row binds"]
    for c, tail in enumerate(problem.tails[:5], 1):
        labels.append(f"{tails_text((tail,))} {'never ' * (c in examined.never_binding)}binds")
    handles = [Patch(color=colour(row), label=label) for row, label in enumerate(labels)]
    if (rows < 0).any():
        handles.append(Patch(color=colour(-1), alpha=0.3, label="no row is tight"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    figure.align_ylabels()
    return _titled(figure, f"{problem}: OPT = {float(solution.opt):.6f}")


def _label_axes(axes: Any, problem: Problem) -> None:
    if isinstance(problem, Instance):
        axes[-1].set_xlabel("day")
        axes[-1].xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
        axes[-1].ticklabel_format(axis="x", style="plain")
        axes[-1].set_xlim(0.5 - problem.n / 100, 0.5 + problem.n * 1.01)
        return
    for panel in axes:
        names, kind = (
            (problem.choices, "choice") if panel is axes[0] else (problem.scenarios, "scenario")
        )
        shown = np.unique(
            np.linspace(0, len(names) - 1, len(names) if len(names) <= 9 else 7).round()
        )
        labels = [textwrap.fill(names[int(i)], 11, max_lines=2, placeholder="…") for i in shown]
        panel.set_xticks(shown + 1, labels, fontsize=8, parse_math=False)
        panel.set(xlabel=kind, xlim=(0.3, len(names) + 0.7))


def plot_frontier(curve: Frontier) -> Figure:
    """OPT against δ and, for a single tail, the paper's interpolation baseline."""
    if not curve.points:
        raise InputError(f"no frontier to draw: {curve.instance} is infeasible for every δ")
    figure, [panel] = canvas(1, 4.0)
    delta, opt = np.array(curve.points, dtype=float).T
    marker = "o" if len(delta) <= 40 else None
    panel.plot(delta, opt, color=colour(0), marker=marker, markersize=3.5, label="optimal policy")
    flat_from, n = delta[-2] if len(delta) > 1 else 0, curve.instance.n
    if not curve.instance.tails and Instance(n, [(curve.gamma, 0)]).meets_paper_assumptions:
        safe, free = interpolation(n, curve.gamma, 0), interpolation(n, curve.gamma, 1)
        baseline = [0, free.delta_star, 1], [safe.ratio, free.ratio, free.ratio]
        panel.plot(*baseline, color=colour(1), linestyle="--", label="interpolation baseline")
        panel.axvline(
            free.delta_star, color=GREY, linestyle=":", label=f"δ* = {free.delta_star:.4f}"
        )
    right = min(1.0, 1.2 * flat_from or 1.0)
    panel.set(xlabel="δ", ylabel="competitive ratio", xlim=(delta[0] - right / 100, right))
    panel.legend(frameon=False, loc="upper center")
    fixed = f", {tails_text(curve.instance.tails)} fixed" if curve.instance.tails else ""
    return _titled(
        figure, f"The price of P[ratio > {decimal_text(curve.gamma)}] ≤ δ at n = {n}{fixed}"
    )


def plot_heatmap(
    instance: Instance,
    *,
    gammas: Sequence[float] | None = None,
    deltas: Sequence[float] | None = None,
) -> Figure:
    """OPT for the instance plus one tail (γ, δ). A larger n is drawn at 10,000, and says so."""
    gs = np.linspace(2, 4, 41).round(6) if gammas is None else np.array(gammas)
    ds = np.linspace(0, 0.4, 41).round(6) if deltas is None else np.array(deltas)
    n = min(instance.n, _HEATMAP_N)
    solved = [[solve(Instance(n, [*instance.tails, (g, d)])).opt for g in gs] for d in ds]
    opt = np.ma.masked_invalid(np.array(solved, dtype=float))
    figure, [panel] = canvas(1, 4.6)
    panel.set(xlabel="γ", ylabel="δ", facecolor="#dddddd")
    mesh = panel.pcolormesh(gs, ds, opt, cmap="cividis", shading="nearest", rasterized=True)
    figure.colorbar(mesh, label="OPT" + " (grey: infeasible)" * bool(np.ma.is_masked(opt)))
    if min(opt.shape) > 1 and opt.count() and np.ptp(opt.compressed()) > 1e-6:
        levels = opt.min() + np.ptp(opt.compressed()) * np.array([0.01, 0.08, 0.22, 0.5])
        lines = panel.contour(gs, ds, opt, levels=levels, colors="white", linewidths=0.7)
        panel.clabel(lines, fmt="%.3f", fontsize=8)
    fixed = f", {tails_text(instance.tails)} fixed" if instance.tails else ""
    stand_in = f" (standing in for n = {instance.n})" if n < instance.n else ""
    return _titled(figure, f"OPT under a tail (γ, δ) at n = {n}{stand_in}{fixed}")


def plot_tradeoff(game: Game) -> Figure:
    """Consistency against robustness for a game with a prior, with and without its tails."""
    figure, [panel] = canvas(1, 4.0)
    free = tradeoff(game.with_tails([]))
    panel.plot(*np.array(free).T, color=colour(0), label="no tails")
    if game.tails and (capped := tradeoff(game, up_to=free[-1].robustness)):
        label = tails_text(game.tails)
        panel.plot(*np.array(capped).T, "--o", color=colour(1), markevery=[0], label=label)
    panel.set_xlabel("robustness: the cap on every expected ratio")
    panel.set_ylabel("consistency: expected ratio under the prior")
    panel.legend(frameon=False)
    return _titled(figure, "What trusting the forecast buys")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write PNG, SVG or PDF, atomically. PDFs embed TrueType fonts, as publishers ask."""
    with replacing(path, PICTURES) as scratch, rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch, dpi=200)


def _titled(figure: Figure, title: str) -> Figure:
    figure.suptitle(textwrap.fill(title, 80, max_lines=3), fontsize=10.5)
    return figure
