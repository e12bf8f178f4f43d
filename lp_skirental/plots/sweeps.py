"""A sweep as a curve or a map, and how the support moves along one."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..core.errors import InputError, LimitError, require_type
from ..core.rationals import Array
from ..core.words import intervals, tail_names
from ..problems.base import Problem
from ..problems.presentation import Presentation
from ..problems.solving import solve
from ..problems.subjects import as_problem
from ..sweeps.results import Sweep, SweepRow
from ..sweeps.varying import Ranges, to_ranges, varied
from .canvas import GREY, canvas, colour, draw_contours, samples, titled

_NO_VALUE = {"infeasible": "////", "error": "xx", "bounded": ".."}
_MOST_ROWS = 2000


def plot_sweep(sweep: Sweep, *, title: str = "") -> Figure:
    """Draw OPT over what a sweep varied. One name gives a curve. Two give a map with contours, over
    a map of the tails that bind. Infeasible places are hatched.

    Args:
        sweep: What `sweep` returned, or `load_sweep`.
        title: The problem that was varied, in words.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: The sweep did not vary one or two numbers of one problem.

    >>> import lp_skirental as ski
    >>> found = ski.sweep(ski.Instance(10, [(2, 0)]), vary={"delta1": "0:0.4:0.05"})
    >>> ski.plots.save_figure(ski.plots.plot_sweep(found), "curve.png")
    """
    require_type(sweep, Sweep, "what sweep or load_sweep returns")
    names = list(sweep.rows[0].values) if len(sweep) else []
    places = {tuple(row.values.values()) for row in sweep}
    if not 1 <= len(names) <= 2 or len(places) < len(sweep):
        raise InputError("a picture needs a sweep of one problem, with one or two numbers varied")
    figure = _curve(sweep.rows, *names) if len(names) == 1 else _map(sweep.rows, *names)
    return titled(
        figure, f"OPT against {' and '.join(names)}" + (f", from: {title}" if title else "")
    )


def _groups(rows: Sequence[SweepRow]) -> dict[tuple[int, ...], tuple[str, str]]:
    """For each set of binding tails, its colour and its name."""
    found = sorted(
        {row.binding for row in rows if row.status == "optimal"}, key=lambda b: (len(b), b)
    )
    spare = iter(range(1 + max((c for tails in found for c in tails), default=0), 10**6))
    return {
        tails: (colour(next(spare) if tails[1:] else sum(tails)), f"binding: {tail_names(tails)}")
        for tails in found
    }


def _edges(values: Array) -> Array:
    """Of the cells around rising values."""
    if len(values) == 1:
        return np.array([values[0] - 0.5, values[0] + 0.5])
    middles = (values[1:] + values[:-1]) / 2
    return np.concatenate(([2 * values[0] - middles[0]], middles, [2 * values[-1] - middles[-1]]))


def _hatched(status: str) -> dict[str, Any]:
    return {"facecolor": "white", "edgecolor": GREY, "hatch": _NO_VALUE[status], "linewidth": 0}


def _missing(rows: Sequence[SweepRow]) -> list[Patch]:
    return [Patch(label=s, **_hatched(s)) for s in _NO_VALUE if any(r.status == s for r in rows)]


def _curve(rows: Sequence[SweepRow], name: str) -> Figure:
    rows = sorted(rows, key=lambda row: row.values[name])
    x, opt = (
        np.array(part, dtype=float)
        for part in zip(*((r.values[name], r.opt) for r in rows), strict=True)
    )
    figure, [panel] = canvas(1, 4.2)
    panel.plot(x, opt, color=GREY, linewidth=1)
    for tails, (tint, label) in _groups(rows).items():
        chosen = np.array([row.binding == tails for row in rows])
        panel.plot(x[chosen], opt[chosen], "o", color=tint, markersize=4, label=label)
    for row, span in zip(rows, pairwise(_edges(x)), strict=True):
        if row.status != "optimal":
            panel.axvspan(*span, **_hatched(row.status))
    panel.set(xlabel=name, ylabel="OPT")
    panel.legend(
        handles=[*panel.get_legend_handles_labels()[0], *_missing(rows)], frameon=False, fontsize=9
    )
    return figure


def _map(rows: Sequence[SweepRow], across: str, up: str) -> Figure:
    (x, i), (y, j) = (
        np.unique([r.values[n] for r in rows], return_inverse=True) for n in (across, up)
    )

    def grid(values: Sequence[object]) -> Array:
        cells = np.full((len(y), len(x)), np.nan)
        cells[j, i] = np.array(values, dtype=float)
        return np.ma.masked_invalid(cells)

    figure, (values, regions) = canvas(2, 8.6, share_x=False)
    opt = grid([row.opt for row in rows])
    groups = _groups(rows)
    edges = (_edges(x), _edges(y))
    for panel in (values, regions):
        panel.set(xlabel=across, ylabel=up)
        for status in _NO_VALUE:
            cells = grid([1 if r.status == status else None for r in rows])
            if not cells.mask.all():  # type: ignore[attr-defined]
                panel.pcolor(
                    *edges,
                    cells,
                    cmap=ListedColormap(["white"]),
                    edgecolor=GREY,
                    linewidth=0,
                    hatch=_NO_VALUE[status],
                )
    if groups:
        figure.colorbar(
            values.pcolormesh(*edges, opt, cmap="cividis", rasterized=True), label="OPT"
        )
        place = {tails: k for k, tails in enumerate(groups)}
        kinds = grid([place[row.binding] if row.status == "optimal" else None for row in rows])
        tints = ListedColormap([tint for tint, _ in groups.values()])
        regions.pcolormesh(
            *edges,
            kinds,
            cmap=tints,
            vmin=-0.5,
            vmax=len(groups) - 0.5,
            alpha=0.55,
            rasterized=True,
        )
        draw_contours(values, x, y, opt)
    handles = [Patch(color=tint, alpha=0.55, label=label) for tint, label in groups.values()]
    figure.legend(
        handles=handles + _missing(rows),
        loc="outside lower center",
        ncols=3,
        frameon=False,
        fontsize=9,
    )
    return figure


def plot_support(instance: Problem, vary: Ranges) -> Figure:
    """Draw how the days with f > 0 move along one number, coloured by the row that caps them.

    Args:
        instance: An `Instance`.
        vary: One name with its values, as for `sweep`.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_support(ski.Instance(50, [(2, 0)]), {"delta1": "0:0.4:0.05"})
    >>> ski.plots.save_figure(figure, "support.png")
    """
    instance = as_problem(instance, "picture")
    ranges = to_ranges(vary)
    if len(ranges) != 1 or not Presentation.of(instance).is_by_day:
        raise InputError("the support is drawn for ski rental, along one varied number")
    [(name, steps)] = ranges.items()
    if len(steps) > _MOST_ROWS:
        raise LimitError(f"{len(steps):,} values are past the limit of {_MOST_ROWS:,}; use fewer")
    figure, [panel] = canvas(1, 4.8)
    steps = sorted(steps)
    edges = _edges(np.array(steps, dtype=float))
    used: dict[str, Patch] = {}
    for (case, _), span in zip(
        varied(instance, {name: steps}).values(), pairwise(edges), strict=True
    ):
        if isinstance(case, InputError):
            raise case
        solution = solve(case)
        if solution.status != "optimal":
            used["infeasible"] = panel.axhspan(*span, label="infeasible", **_hatched("infeasible"))
            continue
        starts = samples(len(solution.f))
        heaviest = [
            start + part.argmax()
            for start, part in zip(starts, np.split(solution.f, starts[1:]), strict=True)
        ]
        rows = np.where(solution.used, 0 if solution.binding is None else solution.binding, -2)[
            heaviest
        ]
        days = np.append(starts, len(solution.f)) + 0.5
        names = Presentation.of(case).row_names()
        for row in np.unique(rows[rows > -2]).tolist():
            runs = [(days[a - 1], days[b] - days[a - 1]) for a, b in intervals(rows == row)]
            panel.broken_barh(runs, (span[0], span[1] - span[0]), color=colour(row), linewidth=0)
            used[names[row]] = Patch(color=colour(row), label=f"capped by: {names[row]}")
    panel.set(xlabel="day", ylabel=name, ylim=(edges[0], edges[-1]))
    figure.legend(
        handles=list(used.values()), loc="outside lower center", ncols=4, frameon=False, fontsize=9
    )
    return titled(
        figure, f"The days on which the optimum may buy, as {name} moves, from: {instance}"
    )
