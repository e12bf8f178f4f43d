"""Boxes and arrows. Graphviz lays them out, and Matplotlib draws them.

We measure each text ourselves, and tell Graphviz only its size. So nothing overlaps, whatever the
fonts, and no name from a user's file reaches Graphviz.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from ..core.errors import notice
from ..core.rationals import Array
from ..problems.presentation import Diagram
from .canvas import GREY, NotebookFigure, colour, keyed

SLIDE = np.array([13.0, 6.2]) * 72
"""The room on a slide of 16:9, less a title and a key. All lengths here are in points."""
_FONT, _SMALLEST_FONT, _LINE, _PAD, _HEADING = 10, 6, 1.25, 5, 20


class Placed(NamedTuple):
    """A diagram, with the places that Graphviz found for it."""

    diagram: Diagram
    marked: Collection[int]
    size: Array
    boxes: list[tuple[Array, Array]]
    """The middle of each, and its size."""
    arrows: list[tuple[Array, Array, Array, str]]
    """The points of each one's curve, its tip, and the middle and the text of its label."""

    @property
    def fit(self) -> float:
        """By this factor it could grow, and still fit on a slide."""
        return float((SLIDE / (self.size + np.array([0, _HEADING]))).min())


def lay_out(
    diagram: Diagram, marked: Collection[int], directions: Sequence[str] = ("LR", "TB")
) -> Placed:
    """In whichever direction suits a slide best."""
    return max((_placed(diagram, marked, way) for way in directions), key=lambda one: one.fit)


def _size_of(text: str) -> Array:
    lines = text.split("\n")
    font = FontProperties(size=_FONT)
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return np.ceil([max(widths) * 1.04 + 2, len(lines) * _FONT * _LINE])


def _placed(diagram: Diagram, marked: Collection[int], direction: str) -> Placed:
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, rankdir=direction, nodesep=0.14, ranksep=0.3)
    sizes = [_size_of("\n".join(lines)) + 2 * _PAD for lines in diagram.boxes]
    for node, (width, height) in enumerate(sizes):
        graph.add_node(
            node, label="", shape="box", fixedsize=True, width=width / 72, height=height / 72
        )
    labels = defaultdict(list)
    for source, target, label in diagram.arrows:
        labels[source, target].append(label)
    for ends, lines in labels.items():
        width, height = _size_of("\n".join(lines)).astype(int)
        room = f'<TD FIXEDSIZE="TRUE" WIDTH="{width + 4}" HEIGHT="{height}"></TD>'
        blank = f'<<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0"><TR>{room}</TR></TABLE>>'
        graph.add_edge(*ends, label=blank, arrowsize=0.6)
    graph.layout("dot")

    def point(text: str) -> Array:
        return np.array(text.split(",")[-2:], dtype=float)

    def arrow(edge: Any, lines: list[str]) -> tuple[Array, Array, Array, str]:
        tip, *curve = map(point, edge.attr["pos"].replace("\\\n", "").split())
        return np.array(curve), tip, point(edge.attr["lp"]), "\n".join(lines)

    boxes = [(point(graph.get_node(node).attr["pos"]), size) for node, size in enumerate(sizes)]
    arrows = [arrow(graph.get_edge(*ends), lines) for ends, lines in labels.items()]
    return Placed(diagram, marked, point(graph.graph_attr["bb"]) + 2 * _PAD, boxes, arrows)


def draw_graphs(graphs: Sequence[Placed], key: str, *, on_one_slide: bool) -> Figure:
    """One below the other. Unless `on_one_slide`, the picture grows to keep its text readable."""
    scales = [min(1.3, graph.fit) for graph in graphs]
    if not on_one_slide:
        scales = [max(scale, 0.8) for scale in scales]
    elif min(scales) * _FONT < _SMALLEST_FONT:
        notice("on a slide, this picture's text is small; save it as .svg or .pdf to zoom in")
    pairs = list(zip(graphs, scales, strict=True))
    heights = [
        graph.size[1] * scale + (_HEADING if graph.diagram.title else 0) for graph, scale in pairs
    ]
    width = max(7.5 * 72, *(graph.size[0] * scale for graph, scale in pairs))
    figure = keyed(NotebookFigure(figsize=(width / 72, sum(heights) / 72 + 0.5)), key)
    whole = figure.get_size_inches() * 72
    top = whole[1] - 0.5 * 72
    for (graph, scale), height in zip(pairs, heights, strict=True):
        size = graph.size * scale
        top = top - height
        corner = np.array([(width - size[0]) / 2, top])
        _draw(figure.add_axes((*corner / whole, *size / whole)), graph, scale)
    return figure


def _draw(panel: Axes, graph: Placed, scale: float) -> None:
    panel.set(xlim=(-_PAD, graph.size[0] - _PAD), ylim=(-_PAD, graph.size[1] - _PAD))
    panel.set_title(graph.diagram.title, fontsize=10, pad=3, parse_math=False)
    panel.set_axis_off()

    def write(middle: Array, text: str, tint: str) -> None:
        style = {"ha": "center", "va": "center", "linespacing": 1.15, "parse_math": False}
        panel.text(*middle, text, size=_FONT * scale, color=tint, **style)  # type: ignore[call-arg, arg-type]

    for node, (middle, size) in enumerate(graph.boxes):
        edge, thickness = (colour(0), 2) if node in graph.marked else (GREY, 0.8)
        frame = {"facecolor": "white", "edgecolor": edge, "linewidth": thickness * scale}
        panel.add_patch(FancyBboxPatch(middle - size / 2 + 3, *size - 6, "round,pad=3", **frame))  # type: ignore[call-arg, arg-type]
        write(middle, "\n".join(graph.diagram.boxes[node]), "black")
    for curve, tip, middle, label in graph.arrows:
        path = Path(curve, [Path.MOVETO, *[Path.CURVE4] * (len(curve) - 1)])
        panel.add_patch(PathPatch(path, fill=False, edgecolor=GREY, linewidth=0.8 * scale))
        across = (tip - curve[-1])[::-1] * [0.4, -0.4]
        panel.add_patch(
            Polygon([tip, curve[-1] + across, curve[-1] - across], color=GREY, linewidth=0)
        )
        write(middle, label, colour(1))
