"""What the plots share: the figure, the colours, and drawing a million days faithfully."""

import colorsys
import io
import re
import textwrap
from itertools import pairwise

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from ..core.atomic import PICTURES, PathLike, replacing
from ..core.rationals import Array

# Okabe and Ito's palette for colour-blind readers. The ratio row is blue; the tails follow.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#777777"
_BUCKETS = 1500
_BARS_UP_TO = 60


class NotebookFigure(Figure):
    """Shows itself in Jupyter without pyplot, and so without global state."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=90)
        return picture.getvalue()


def canvas(panels: int, height: float, *, share_x: bool = True) -> tuple[Figure, list[Axes]]:
    figure = NotebookFigure(figsize=(7.0, height), layout="constrained")
    axes = figure.subplots(panels, 1, sharex=share_x, squeeze=False)[:, 0]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, list(axes)


def titled(figure: Figure, title: str) -> Figure:
    whole = re.sub(r"(\([\d./]+,) ", "\\1\xa0", title)  # a tail stays on one line
    figure.suptitle(textwrap.fill(whole, 80, max_lines=3), fontsize=10.5, parse_math=False)
    return figure


def keyed(figure: Figure, key: str) -> Figure:
    """Say below a diagram how to read it."""
    lines = textwrap.fill(key, int(15 * figure.get_figwidth()))
    figure.set_figheight(figure.get_figheight() + 0.16 * (lines.count("\n") + 2))
    figure.supxlabel(lines, x=0.01, ha="left", fontsize=8, color="#444444", parse_math=False)
    return figure


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write PNG, SVG or PDF, atomically. PDFs embed TrueType fonts, as publishers ask.

    Args:
        figure: Any Matplotlib Figure.
        path: Its suffix is .png, .svg or .pdf.

    Raises:
        InputError: The file cannot be written. An older one is then left as it was.

    >>> import lp_skirental as ski
    >>> ski.plots.save_figure(ski.plots.plot_solution(ski.Instance(4)), "picture.pdf")
    """
    with replacing(path, PICTURES) as scratch, rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch, dpi=200)


def colour(row: int) -> str:
    """Of the ratio row (0), of tail c, or of no row (-1). No two rows share one."""
    if row < len(_COLOURS):
        return GREY if row < 0 else _COLOURS[row]
    # Steps of the golden angle keep hues far apart, and the shade changes too.
    saturation, value = ((0.9, 0.45), (0.45, 0.95), (1.0, 0.8))[row % 3]
    return to_hex(colorsys.hsv_to_rgb(row * 0.381966 % 1, saturation, value))


def samples(size: int) -> Array:
    """The first day of each bucket."""
    return np.linspace(0, size, min(size, _BUCKETS), endpoint=False).astype(int)


def draw_masses(panel: Axes, values: Array, rows: Array) -> None:
    """Bars, coloured by `rows`. A bucket of days shows its highest, so that no spike is lost."""
    starts = samples(len(values))
    edges = np.append(starts, len(values)) + 0.5
    for row in np.unique(rows).tolist():
        heights = np.maximum.reduceat(np.where(rows == row, values, 0), starts)
        if len(values) <= _BARS_UP_TO:
            panel.bar(starts + 1, heights, width=0.8, color=colour(row), linewidth=0)
        else:
            panel.stairs(heights, edges, fill=True, color=colour(row), linewidth=0)
            spikes = np.flatnonzero(heights > 3 * np.roll(heights, 1))
            panel.vlines(edges[spikes] + 0.5, 0, heights[spikes], color=colour(row), linewidth=0.7)
    positive = values[values > 1e-14 * values.max()] if values.max() > 0 else np.ones(1)
    low = np.quantile(positive, 0.1)
    if positive.max() > 50 * low:
        panel.set_yscale("log")
        panel.set_ylim(low / 4, positive.max() * 2)


def draw_curve(panel: Axes, values: Array, color: str) -> None:
    """A line through each bucket's lowest and highest value, in the order that they occur."""
    days = np.arange(len(values))
    if len(values) > 2 * _BUCKETS:
        starts = samples(len(values))
        buckets = zip(starts, np.split(values, starts[1:]), strict=True)
        extremes = [start + i for start, part in buckets for i in (part.argmin(), part.argmax())]
        days = np.unique([0, *extremes, len(values) - 1])
    marker = "o" if len(values) <= _BARS_UP_TO else None
    panel.plot(days + 1, values[days], marker=marker, markersize=3, linewidth=1.3, color=color)


def draw_strip(panel: Axes, rows: Array) -> None:
    """Tint the background by the binding row."""
    starts = samples(len(rows))
    edges = np.append(starts, len(rows)) + 0.5
    shown = rows[starts]
    changes = np.flatnonzero(np.diff(shown, prepend=-2, append=-2))
    for first, after in pairwise(changes):
        tint = colour(int(shown[first]))
        panel.axvspan(edges[first], edges[after], color=tint, alpha=0.1, linewidth=0)


def draw_contours(panel: Axes, x: Array, y: Array, values: Array) -> None:
    """Closer together near the least value, where OPT flattens out."""
    known = np.ma.compressed(values)
    if min(values.shape) > 1 and len(known) and np.ptp(known) > 1e-6:
        heights = known.min() + np.ptp(known) * np.array([0.01, 0.08, 0.22, 0.5])
        lines = panel.contour(x, y, values, levels=heights, colors="white", linewidths=0.7)
        panel.clabel(lines, fmt="%.3f", fontsize=8)
