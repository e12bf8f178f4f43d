"""A primal and a dual objective, as they rise step by step."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..core.rationals import Array
from .canvas import GREY, canvas, colour, titled


def draw_objectives(curves: Mapping[str, Array], offline: float, faults: Sequence[int]) -> Figure:
    figure, [panel] = canvas(1, 3.6)
    styles = (("o-", colour(0)), ("s-", colour(1)), ("--", colour(1)))
    for (name, values), (style, tint) in zip(curves.items(), styles, strict=False):
        panel.plot(values, style, color=tint, markersize=4 if len(values) < 50 else 0, label=name)
    panel.axhline(offline, color=GREY, linestyle=":", label="offline optimum of the whole input")
    if faults:
        panel.plot(
            faults, curves["primal"][faults], "x", color="black", markersize=10, label="fault"
        )
    panel.set(xlabel="step", ylabel="objective")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.legend(frameon=False)
    return titled(figure, "The two objectives, as the constraints arrive")
