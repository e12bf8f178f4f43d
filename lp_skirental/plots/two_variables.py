"""An LP of two variables: its feasible region, and why its optimum is one."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..core.errors import InputError
from ..core.linear_text import exact, plus, times
from ..extensions.every_delta.geometry import Corner, Plane, Shape, clip, height
from ..lp.conflicts import conflict
from ..lp.deciding import Decided
from ..lp.duality import HalfRow, half_rows, multipliers, reduced_costs, sign_of
from ..lp.general import ONE, ZERO, GeneralLP
from ..lp.listing import goal, left_side
from ..problems.any_lp.problem import LinearProgram
from ..problems.any_lp.solver import LPSolver
from ..problems.optimum import require_decided
from .canvas import GREY, canvas, colour, titled

_MOST_CONSTRAINTS, _MOST_NAMED = 100, 10


def draw_lp(problem: LinearProgram) -> Figure:
    lp = problem.lp
    if len(lp.variables) != 2 or len(lp.rows) > _MOST_CONSTRAINTS:
        raise InputError(
            f"a picture takes an LP of two variables and up to {_MOST_CONSTRAINTS} constraints, "
            f"and this is {problem}; use report, or frontier with vary"
        )
    found = LPSolver.of(problem).found
    require_decided(found.why_undecided, "picture")
    halves = [*half_rows(lp), *_signs(lp)]
    window = _window(halves, found)
    figure, [panel] = canvas(1, 6.6)
    (left, bottom), _, (right, top), _ = np.array(window, dtype=float)
    panel.set(xlim=(left, right), ylim=(bottom, top))
    if 1 / 3 < (right - left) / (top - bottom) < 3:  # then right angles look right
        panel.set_aspect("equal")
    panel.set_xlabel(lp.variables[0].name, parse_math=False)
    panel.set_ylabel(lp.variables[1].name, parse_math=False)
    colours = _draw_constraints(panel, lp, halves, window, found)
    if found.status == "optimal":
        verdict = _draw_optimum(panel, lp, found, window, colours)
    elif found.status == "unbounded":
        verdict = _draw_ray(panel, lp, found, window)
    else:
        verdict = _draw_conflict(panel, lp, found, halves, window, colours)
    if panel.get_legend_handles_labels()[0]:
        legend = figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=10)
        for text in legend.get_texts():
            text.set_parse_math(False)
    panel.set_title(verdict, fontsize=10.5, parse_math=False, wrap=True)
    return titled(figure, " ".join(goal(lp)))


def _signs(lp: GeneralLP) -> list[HalfRow]:
    senses: dict[int, Literal["<=", ">="]] = {1: ">=", -1: "<="}
    return [
        HalfRow(f"the sign of {v.name}", {j: ONE}, senses[sign_of(v)], ZERO, j, True, "")
        for j, v in enumerate(lp.variables)
        if sign_of(v)
    ]


def _planes(half: HalfRow) -> list[Plane]:
    """Each is at least 0 where the constraint holds."""
    room = (half.rhs, -half.terms.get(0, ZERO), -half.terms.get(1, ZERO))
    turns = (1, -1) if half.sense == "=" else (half.turn,)
    return [tuple(turn * a for a in room) for turn in turns]


def _window(halves: Sequence[HalfRow], found: Decided) -> Shape:
    """Round the corners of the region or, if there are none, round all crossings of two lines."""
    lines = [_planes(half)[0] for half in halves if half.terms]
    crossings = []
    for (a, b, c), (d, e, f) in combinations(lines, 2):
        if b * f != c * e:
            crossings.append(((c * d - a * f) / (b * f - c * e), (a * e - b * d) / (b * f - c * e)))
    planes = [plane for half in halves for plane in _planes(half)]
    points = [p for p in crossings if all(height(plane, p) >= 0 for plane in planes)]
    if len(set(points)) < 3:
        nearest = [(-a * b / (b * b + c * c), -a * c / (b * b + c * c)) for a, b, c in lines]
        points = crossings or nearest
    points += [(found.x[0], found.x[1])] if found.x else []
    spans = [(min(side), max(side)) for side in zip(*points or [(ZERO, ZERO)], strict=True)]
    widest = max(high - low for low, high in spans) or ONE
    (left, right), (bottom, top) = (
        (low - (high - low or widest) * 2 / 5, high + (high - low or widest) * 3 / 5)
        for low, high in spans
    )
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _within(window: Shape, planes: Sequence[Plane]) -> np.ndarray:
    for plane in planes:
        window = clip(window, plane)
    return np.array(window, dtype=float).reshape(-1, 2).T


def _line(window: Shape, plane: Plane) -> np.ndarray:
    return _within(window, [plane, tuple(-a for a in plane)])


def _draw_constraints(
    panel: Axes, lp: GeneralLP, halves: Sequence[HalfRow], window: Shape, found: Decided
) -> dict[str, str]:
    """Returns the colour of each."""
    region = _within(window, [plane for half in halves for plane in _planes(half)])
    if found.x:
        has_area = region.shape[1] > 2
        panel.fill(
            *region,
            facecolor="#dce9f3",
            edgecolor="#9dbfdb",
            linewidth=0 if has_area else 9,
            label="feasible region",
        )
    colours = {}
    named = {half.name for half in half_rows(lp)}
    for k, half in enumerate(halves):
        is_named = half.name in named and len(named) <= _MOST_NAMED
        colours[half.name] = colour(k) if is_named else GREY
        text = f"{left_side(half.terms, lp.variables)} {half.sense} {exact(half.rhs)}"
        label = f"{half.name.lstrip('_')}: {text}" if is_named else None
        points = _line(window, _planes(half)[0]) if half.terms else np.empty((2, 0))
        panel.plot(
            *points, color=colours[half.name], linewidth=1.6 if is_named else 0.9, label=label
        )
    return colours


def _draw_optimum(
    panel: Axes, lp: GeneralLP, found: Decided, window: Shape, colours: dict[str, str]
) -> str:
    """The direction in which the objective improves is a sum of the tight constraints' outward
    normals, each times its dual variable. So no step inside the region can improve it."""
    point = tuple(found.x or ())
    costs = [variable.cost for variable in lp.variables]
    _draw_level(panel, lp, point, window)
    where = f"({exact(point[0])}, {exact(point[1])})"
    panel.plot(
        *np.array(point, dtype=float), "o", color="black", zorder=5, label=f"optimum {where}"
    )
    halves = half_rows(lp)
    weights = [
        half.turn * w
        for half, w in zip(halves, multipliers(lp, found.y or [], halves), strict=True)
    ]
    reduced = reduced_costs(lp, found.y or [])
    parts = [(half, weight) for half, weight in zip(halves, weights, strict=True) if weight]
    for half in _signs(lp):
        if lp.sign * reduced[half.place] * half.turn < 0:
            parts.append((half, -lp.sign * reduced[half.place]))
    if not parts:
        return f"Every feasible point has the value {exact(found.value or ZERO)}."
    arrows = [
        np.array([weight * half.terms.get(j, ZERO) for j in (0, 1)], dtype=float)
        for half, weight in parts
    ]
    tips = np.cumsum(arrows, axis=0)
    size = np.ptp(np.array(window, dtype=float), axis=0)
    scale = 0.2 / (abs(tips) / size).max()
    start = np.array(point, dtype=float)
    _arrow(panel, start, start + scale * tips[-1], "black", 2.4)
    for (half, _), arrow, tip in zip(parts, arrows, tips, strict=True):
        _arrow(panel, start + scale * (tip - arrow), start + scale * tip, colours[half.name], 1.5)
    terms = (
        times(-lp.sign * weight, f"({left_side(half.terms, lp.variables)})")
        for half, weight in parts
    )
    objective = left_side(dict(enumerate(costs)), lp.variables)
    return (
        f"The optimum is {exact(found.value or ZERO)}. The tight constraints add up to the "
        f"objective:\n{objective} = {plus(terms)}"
    )


def _draw_level(panel: Axes, lp: GeneralLP, point: Corner, window: Shape) -> None:
    a, b = (variable.cost for variable in lp.variables)
    if a or b:
        line = _line(window, (-a * point[0] - b * point[1], a, b))
        label = f"objective = {exact(lp.value(point))}"
        panel.plot(*line, "--", color="black", linewidth=1.2, label=label)


def _arrow(panel: Axes, start: np.ndarray, end: np.ndarray, shade: str, width: float) -> None:
    style = {"arrowstyle": "-|>", "color": shade, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", tuple(end), tuple(start), arrowprops=style)


def _draw_ray(panel: Axes, lp: GeneralLP, found: Decided, window: Shape) -> str:
    start, ray = np.array(found.x, dtype=float), np.array(found.ray, dtype=float)
    size = np.ptp(np.array(window, dtype=float), axis=0)
    _draw_level(panel, lp, tuple(found.x or ()), window)
    panel.plot(*start, "o", color="black")
    _arrow(panel, start, start + 0.19 * ray / (abs(ray) / size).max(), "black", 2.4)
    direction = ", ".join(map(exact, found.ray or ()))
    return f"Unbounded: along the ray ({direction}), the objective improves for ever."


def _draw_conflict(
    panel: Axes,
    lp: GeneralLP,
    found: Decided,
    halves: Sequence[HalfRow],
    window: Shape,
    colours: dict[str, str],
) -> str:
    rows = conflict(lp, found)
    bounds = [plane for half in halves if half.is_bound for plane in _planes(half)]
    for half in halves:
        if not half.is_bound and half.place in rows:
            side = _within(window, [*bounds, *_planes(half)])
            panel.fill(*side, color=colours[half.name], alpha=0.25, linewidth=0)
    names = ", ".join(lp.rows[i].name for i in rows) or "the bounds"
    return (
        f"Infeasible, by a conflict among {names}.\nEach shade shows what one of them allows, "
        "within the variables' bounds."
    )
