"""The map of two tails: the regions on which OPT is linear."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ..core.errors import InputError
from ..core.rationals import decimal_text
from ..core.words import counted
from ..extensions.every_delta.solution import FrontierMap
from ..problems.presentation import Presentation
from .canvas import canvas, keyed, titled


def draw_map(found: FrontierMap) -> Figure:
    if not found.regions:
        raise InputError(f"no frontier to draw: {found.instance} is infeasible for every δ")
    shapes = [np.array(region.corners, dtype=float) for region in found.regions]
    corners = np.concatenate(shapes)
    # Past the last corner inside the square, the regions only run on in straight strips.
    reach = [min(1, 1.25 * column[column < 1].max(initial=0)) or 1 for column in corners.T]
    planes = np.array([region.opt for region in found.regions], dtype=float)
    centres = np.array([np.minimum(shape, reach).mean(axis=0) for shape in shapes])
    opt = planes[:, 0] + (planes[:, 1:] * centres).sum(axis=1)

    figure, [panel] = canvas(1, 5.6)
    tiles = PolyCollection(shapes, array=opt, cmap="cividis", edgecolors="white")
    tiles.set_linewidth(min(1.0, 6 / len(shapes) ** 0.5))
    if len(found.feasible) < 3:  # only a side of the square is feasible
        tiles.set(edgecolor="face", linewidth=6, clip_on=False)
    figure.colorbar(panel.add_collection(tiles), label="OPT in the middle of the region")
    beyond = Presentation.of(found.instance).beyond
    x, y = (
        f"δ{c}, the cap on P[ratio {beyond} {decimal_text(gamma)}]"
        for c, gamma in enumerate(found.gammas, 1)
    )
    panel.set(xlabel=x, ylabel=y, xlim=(0, reach[0]), ylim=(0, reach[1]), facecolor="#dddddd")
    key = f"{counted(len(shapes), 'region')}. On each, OPT is linear in δ1 and δ2."
    if found.cuts:
        key += " Grey is infeasible."
    if min(reach) < 1:
        key += " The strips run on to 1."
    return titled(keyed(figure, key), f"OPT when two tails are added to: {found.instance}")
