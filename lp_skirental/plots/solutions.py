"""One optimum: the policy, its constraints, the adversary, and the dual constraints that prove
it."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..analysis.tightness import Report, report_on_ratios
from ..core.rationals import Array, decimal_text, zero_like
from ..core.tails import tails_text
from ..problems.axis import Axis
from ..problems.conditions import Conditions
from ..problems.presentation import Presentation
from ..problems.solution import Solution
from ..problems.subjects import Subject, any_lp, as_problem, is_about_ratios, pose
from ..ski.bursts import Burst, sequence_text
from .canvas import canvas, colour, draw_curve, draw_masses, draw_strip, samples, titled
from .listings import draw_listing
from .trees import plot_tree
from .two_variables import draw_lp


def plot_solution(subject: Subject) -> Figure:
    """Draw the policy, the expected ratio, the tail probabilities and the adversary, coloured by
    the constraint that binds. The last panel has the left-hand side of each dual constraint, which
    touches μ where f > 0. Choices and scenarios that have names are listed, one to a line.

    For an LP of two variables, draw its feasible region, its optimum, and the objective as a
    combination of the tight constraints. Or show that it is infeasible, or unbounded.

    Args:
        subject: A problem, a solution, a model, or an LP of two variables.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: The problem is infeasible.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_solution(ski.Instance(10, [(2, 0.1)]))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    if isinstance(subject, Solution) and Presentation.of(subject.instance).diagrams(subject):
        return plot_tree(subject)
    if not is_about_ratios(subject):
        posed = pose(subject, "picture")
        if posed.question.allows("ratios") or not posed.question.allows("export"):
            as_problem(subject, "picture")  # it refuses, and says why
        return draw_lp(any_lp(posed.whole_lp()))
    examined = report_on_ratios(subject)
    solution, rows = examined.solution, examined.stopping_rows
    problem = solution.instance
    stack = Conditions.of(solution).charge_stack()
    title = f"{problem}: OPT = {float(solution.opt):.6f}"
    if Presentation.of(problem).is_listed:
        return titled(draw_listing(examined), title)
    shared = Presentation.of(problem).is_by_day
    optional = [bool(problem.tails), examined.adversary is not None, bool(stack)]
    panels = 2 + len(examined.others[:4]) + optional.count(True)
    named = _legend(examined)
    height = (1.55 if shared else 2.0) * panels + 0.5 + 0.2 * math.ceil(len(named) / 3)
    is_labelled = len(examined.bursts) > 1
    figure, axes = canvas(panels, height + (0.6 if is_labelled else 0), share_x=shared)
    policy, *by_scenario = axes[:-1] if stack else axes

    f = solution.f.astype(float)
    draw_masses(policy, f, rows if shared else np.full(len(f), -1))
    policy.set_ylabel("policy $f_t$")
    if is_labelled:
        _label_bursts(policy, examined.bursts, len(f))
    _draw_rows(by_scenario, examined)
    if stack:
        _draw_charges(axes[-1], solution, *stack)
    for panel in axes[-1:] if shared else axes:
        _label(panel, problem.axes[panel in by_scenario])

    handles = [Patch(color=colour(row), label=label) for row, label in named.items()]
    if (rows < 0).any():
        handles.append(Patch(color=colour(-1), alpha=0.3, label="no constraint is tight"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    figure.align_ylabels()
    return titled(figure, title)


def _label_bursts(panel: Axes, bursts: Sequence[Burst], n: int) -> None:
    """Where labels would collide, the earlier burst keeps its own."""
    days: list[float] = []
    labels = []
    for burst in bursts:
        middle = (burst.first + burst.last) / 2
        if not days or middle - days[-1] > n / 30:
            days.append(middle)
            numbers = [name.removeprefix("tail") for name in burst.sequence]
            labels.append(sequence_text(numbers) or "first")
    top = panel.secondary_xaxis("top")
    top.set_xticks(days, labels, fontsize=7, rotation=45, ha="left", rotation_mode="anchor")
    top.set_xlabel(
        "each burst, with the numbers of the tail constraints that it echoes", fontsize=8
    )
    top.spines["top"].set_visible(False)


def _legend(examined: Report) -> dict[int, str]:
    """Every constraint that colours a day is named. Of many tails, the others are left out."""
    problem = examined.solution.instance
    used = set(np.unique(examined.stopping_rows).tolist())
    named = {0: "ratio constraint binds"}
    for c, tail in enumerate(problem.tails, 1):
        if c in used or len(problem.tails) <= 24:
            verb = "never binds" if c in examined.never_binding else "binds"
            named[c] = f"{tails_text((tail,))} {verb}"
    others = enumerate(examined.others, len(problem.tails) + 1)
    return named | {row: f"{other.name} binds" for row, other in others if row in used}


def _draw_rows(panels: list[Axes], examined: Report) -> None:
    solution, problem = examined.solution, examined.solution.instance
    ratio, *risk = panels if examined.adversary is None else panels[:-1]
    ratios, goal = (
        a.astype(float) for a in (examined.ratio, Conditions.of(solution).objective_values())
    )
    draw_curve(ratio, ratios, color="black")
    is_other = not np.allclose(goal, ratios)
    if is_other:
        draw_curve(ratio, goal, color=colour(0))
    cap = float(Conditions.of(solution).ratio_cap)
    if np.isfinite(cap):
        ratio.axhline(cap, color=colour(0), linestyle="--", linewidth=0.9)
        ends = min(1.0, cap, ratios.min()), max(1.0, cap)
        room = 0.1 * (ends[1] - ends[0]) + 1e-3
        bottom = ends[0] - room if problem.sense < 0 else ends[0]
        ratio.set_ylim(bottom, ends[1] + room)
    ratio.set_ylabel("mean ratio, and\nits CVaR in blue" if is_other else "expected ratio")
    for c, (gamma, delta) in enumerate(problem.tails, 1):
        draw_curve(risk[0], examined.tail_probability[c - 1].astype(float), color=colour(c))
        risk[0].axhline(float(delta), color=colour(c), linestyle="--", linewidth=0.9)
        limit = "γ" if len(problem.tails) > 1 else decimal_text(gamma)
        risk[0].set_ylabel(f"P[ratio {Presentation.of(problem).beyond} {limit}]")
    others = zip(risk[1:] if problem.tails else risk, examined.others, strict=False)
    for row, (panel, other) in enumerate(others, len(problem.tails) + 1):
        draw_curve(panel, other.values.astype(float), color=colour(row))
        panel.axhline(float(other.cap), color=colour(row), linestyle="--", linewidth=0.9)
        panel.set_ylabel(textwrap.fill(other.label, 14))
    for panel in (ratio, *risk):
        draw_strip(panel, examined.stopping_rows)
    if examined.adversary is None:
        return
    adversary = panels[-1]
    weights = examined.adversary if problem.prior is None else np.array(problem.prior)
    draw_masses(adversary, weights.astype(float), np.zeros(len(weights), dtype=int))
    adversary.set_ylabel("adversary $y_x$" if problem.prior is None else "prior")


def _draw_charges(panel: Axes, solution: Solution, ratio: Array, fines: Array) -> None:
    shown = samples(len(ratio))
    least = float(Conditions.of(solution).least_charge)
    low = ratio[shown].astype(float)
    high = (ratio + fines)[shown].astype(float)
    for bottom, top, row, name in (
        (zero_like(low), low, 0, "expected ratio"),
        (low, high, 1, "z of its bad cases"),
    ):
        if len(shown) <= 60:
            panel.bar(
                shown + 1, top - bottom, 0.8, bottom, color=colour(row), alpha=0.75, label=name
            )
        else:
            panel.fill_between(
                shown + 1, bottom, top, color=colour(row), alpha=0.75, linewidth=0, label=name
            )
    panel.axhline(least, color="black", linestyle="--", linewidth=0.9, label=f"μ = {least:.4f}")
    floor = min(1.0, low.min()) - 0.1 * (least - 1)
    panel.set(
        ylabel="dual constraint",
        ylim=(floor, min(high.max(), 2 * least) + 0.5 * (least - floor) + 1e-3),
    )
    panel.legend(ncols=3, frameon=False, fontsize=8, loc="upper right", borderaxespad=0)


def _label(panel: Axes, axis: Axis) -> None:
    if axis.ordered:
        ending = f" (the last stands for {axis.last})" if axis.last else ""
        panel.set(xlabel=axis.noun + ending, xlim=(0.5 - axis.size / 100, 0.5 + axis.size * 1.01))
        panel.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
        panel.ticklabel_format(axis="x", style="plain")
        return
    shown = np.unique(np.linspace(0, axis.size - 1, axis.size if axis.size <= 9 else 7).round())
    labels = [textwrap.fill(axis.name(int(i)), 11, max_lines=2, placeholder="…") for i in shown]
    panel.set_xticks(shown + 1, labels, fontsize=8, parse_math=False)
    panel.set(xlabel=axis.noun, xlim=(0.3, axis.size + 0.7))
