"""An optimum whose choices and scenarios have names. Each gets a line, with its name in full."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ..analysis.highlights import odds, telling_choices, telling_scenarios
from ..analysis.tightness import Report
from ..core.rationals import decimal_text
from ..problems.conditions import Conditions
from ..problems.presentation import Decision, Presentation
from .canvas import GREY, NotebookFigure, colour

_MOST_LINES, _MOST_TAILS = 24, 3
_LETTERS, _LINE, _MARGIN = 44, 0.15, 0.85  # a name wraps at so many letters; the others are inches
_FILLS = ("#9ecae9", "#f7c59f", "#a8dcc6", "#e8bcd6", "#f2e49b", "#d0d0d0")


def draw_listing(report: Report) -> Figure:
    solution, problem = report.solution, report.solution.instance
    decisions = Presentation.of(problem).decisions(solution)
    choices = telling_choices(report, _MOST_LINES)
    scenarios = telling_scenarios(report, _MOST_LINES)
    if decisions is None:
        above = [problem.axes[0].name(t) for t in choices]
    else:
        above = [decision.situation for decision in decisions[:_MOST_LINES]] or ["no choice arises"]
    labels = [_wrapped(above), _wrapped([problem.axes[1].name(x) for x in scenarios])]
    heights = [
        _MARGIN + len(names) * (0.08 + _LINE * max(name.count("\n") + 1 for name in names))
        for names in labels
    ]
    figure = NotebookFigure(figsize=(8.5, sum(heights) + 0.5), layout="constrained")
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=heights)[:, 0]
    if decisions is None:
        _draw_choices(top, report, choices, labels[0])
    else:
        _draw_decisions(top, decisions, labels[0])
    _draw_scenarios(bottom, report, scenarios, labels[1])
    return figure


def _wrapped(names: Sequence[str]) -> list[str]:
    return [textwrap.fill(name, _LETTERS, max_lines=4, placeholder=" …") for name in names]


def _panels(part: SubFigure, count: int, labels: list[str], title: str) -> list[Axes]:
    panels = list(part.subplots(1, count, sharey=True, squeeze=False)[0])
    panels[0].set_yticks(range(len(labels)), labels, fontsize=8, parse_math=False)
    panels[0].set_ylim(len(labels) - 0.5, -0.5)
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
        panel.tick_params(axis="x", labelsize=8)
        panel.locator_params(axis="x", nbins=4)
        panel.xaxis.label.set_fontsize(9)
    part.suptitle(title, x=0.01, ha="left", fontsize=10, fontweight="bold")
    return panels


def _share(shown: int, size: int, which: str) -> str:
    return "" if shown >= size else f" (the {shown} of {size:,} that {which})"


def _draw_decisions(part: SubFigure, decisions: list[Decision], labels: list[str]) -> None:
    share = _share(len(labels), len(decisions), "come first")
    [panel] = _panels(part, 1, labels, f"The algorithm's decisions{share}")
    shown = decisions[:_MOST_LINES]
    moves = list(dict.fromkeys(move for decision in shown for move, _ in decision.moves))
    bars = {}
    for line, decision in enumerate(shown):
        left = 0.0
        for move, exact in decision.moves:
            chance = float(exact)
            fill = _FILLS[moves.index(move) % len(_FILLS)]
            bars[move] = panel.barh(line, chance, 0.8, left, color=fill, edgecolor="white")
            fits = [
                text
                for text in (f"{move}: {chance:.0%}", f"{chance:.0%}")
                if len(text) < 70 * chance
            ]
            for text in fits[:1]:
                panel.text(
                    left + chance / 2,
                    line,
                    text,
                    size=8,
                    ha="center",
                    va="center",
                    parse_math=False,
                )
            left += chance
    panel.set(xlim=(0, 1), xlabel="chance of each move, once in that situation")
    if 0 < len(bars) <= len(_FILLS):
        key = panel.legend(bars.values(), bars, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
        key.set_frame_on(False)
        for text_of_move in key.get_texts():
            text_of_move.set_parse_math(False)


def _draw_choices(part: SubFigure, report: Report, shown: list[int], labels: list[str]) -> None:
    solution = report.solution
    lines = range(len(shown))
    stack = Conditions.of(solution).charge_stack()
    share = _share(len(shown), len(solution.f), "are likeliest")
    policy, *charges = _panels(part, 2 if stack else 1, labels, f"Our choices{share}")
    policy.barh(lines, solution.f[shown].astype(float), color=GREY)
    policy.set_xlabel("probability")
    if stack:
        ratio, fines = (values[shown].astype(float) for values in stack)
        least = float(Conditions.of(solution).least_charge)
        charges[0].barh(lines, ratio, color=colour(0))
        charges[0].barh(lines, fines, left=ratio, color=colour(1))
        charges[0].axvline(least, color="black", linestyle="--", linewidth=0.9)
        charges[0].set_xlim(0, 1.08 * max((ratio + fines).max(), least))
        charges[0].set_xlabel(f"dual constraint: ratio (blue) plus z (orange); μ = {least:.4f}")


def _draw_scenarios(part: SubFigure, report: Report, shown: list[int], labels: list[str]) -> None:
    solution = report.solution
    problem = report.solution.instance
    lines = range(len(shown))
    by_weight = sorted(range(len(problem.tails)), key=lambda c: c + 1 in report.never_binding)
    tails = sorted(by_weight[:_MOST_TAILS])
    title = f"The {problem.axes[1].noun}s{_share(len(shown), len(report.ratio), 'matter most')}"
    if len(tails) < len(problem.tails):
        title += f", with {len(tails)} of the {len(problem.tails)} tails"
    ratio, *risks, adversary = _panels(part, 2 + len(tails), labels, title)
    ratio.plot(report.ratio[shown].astype(float), lines, "o", color=colour(0), markersize=5)
    ratio.grid(axis="y", color="#e6e6e6")
    ratio.set_xlabel("expected ratio")
    cap = float(Conditions.of(solution).ratio_cap)
    if np.isfinite(cap):
        ratio.axvline(cap, color=colour(0), linestyle="--", linewidth=0.9)
        ratio.set_xlabel(
            f"expected ratio\n(dashed: {'OPT' if problem.prior is None else 'its cap'})"
        )
    for c, panel in zip(tails, risks, strict=True):
        gamma, delta = problem.tails[c]
        panel.barh(lines, report.tail_probability[c, shown].astype(float), color=colour(c + 1))
        panel.axvline(float(delta), color="black", linestyle="--", linewidth=0.9)
        beyond = Presentation.of(problem).beyond
        panel.set_xlabel(f"P[ratio {beyond} {decimal_text(gamma)}]\n(dashed: δ)")
        panel.set_xlim(0, max(1.1 * float(delta), 0.05))
    adversary.barh(lines, odds(report)[shown], color=GREY)
    adversary.set_xlabel("the adversary's\nprobability" if problem.prior is None else "the prior")
