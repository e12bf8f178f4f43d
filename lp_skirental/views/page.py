"""One HTML file to explore an instance. Every number in it is solved here, in Python."""

import html
import json
from fractions import Fraction
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from .. import limits
from ..analysis.frontiers import frontier
from ..analysis.tightness import report, rooms
from ..atomic import PathLike, write_text
from ..errors import InputError
from ..model.instance import Instance, tails_text
from ..model.tail import Tail
from ..rationals import Array, decimal_text, quote
from ..solving import solve

_MOST_STOPS = 60
_STEPS = [Fraction(1, parts) for parts in (1000, 500, 200, 100, 50)]


def save_page(instance: Instance, path: PathLike) -> None:
    """Write the interactive page. Its slider moves the first tail's δ; with no tail, at γ = 2."""
    if not isinstance(instance, Instance):
        raise InputError(f"{quote(instance)} is not an Instance; the page needs one")
    limits.PAGE.require(instance.n, len(instance.tails))
    (gamma, own), *fixed = instance.tails or [Tail(2, 1)]
    curve = frontier(instance.with_tails(fixed), gamma, tolerance=1e-5)
    if not curve.points:
        raise InputError(f"no page: {instance} is infeasible for every δ of its first tail")
    deltas = _stops(curve.points[0].delta, curve.points[-2:][0].delta, own)
    data = {
        "n": instance.n,
        "gammas": [decimal_text(value) for value in (gamma, *(tail.gamma for tail in fixed))],
        "start": deltas.index(own),
        "frontier": curve.points,
        "frames": [_frame(instance.with_tails([(gamma, delta), *fixed])) for delta in deltas],
    }
    assets = files(__package__) / "assets"
    held = f", with {tails_text(tuple(fixed))} held fixed" if fixed else ""
    text = Template((assets / "page.html").read_text(encoding="utf-8")).substitute(
        n=instance.n,
        gamma=html.escape(decimal_text(gamma)),
        held=html.escape(held),
        style=(assets / "page.css").read_text(encoding="utf-8"),
        script=(assets / "page.js").read_text(encoding="utf-8"),
        data=json.dumps(data, separators=(",", ":"), allow_nan=False),
    )
    write_text(path, text)


def _stops(first: float, flat_from: float, own: Fraction) -> list[Fraction]:
    """Round values of δ, from where the frontier begins to just past where it goes flat."""
    top = min(1.0, max(1.1 * flat_from, first + 0.01))
    step = next(step for step in _STEPS if top - first <= _MOST_STOPS * step)
    return sorted({own, *(i * step for i in range(int(first / step), int(top / step) + 1))})


def _frame(instance: Instance) -> dict[str, Any]:
    solution = solve(instance)
    frame = {
        "label": decimal_text(instance.tails[0].delta),
        "deltas": [float(tail.delta) for tail in instance.tails],
        "opt": solution.opt,
    }
    if solution.status == "infeasible":
        return frame
    examined = report(solution)
    return frame | {
        "price": solution.shadow_prices[0],
        "binding": np.asarray(solution.binding).tolist(),
        "f": _short(solution.f),
        "bought": _short(np.cumsum(solution.f)),
        "ratio": _short(examined.ratio),
        "adversary": _short(examined.adversary),
        "tails": [_short(row) for row in examined.tail_probability],
        "rooms": [_short(row) for row in rooms(examined)],
    }


def _short(values: Array) -> list[float | None]:
    """Five digits, which is more than a screen shows. No cap becomes null."""
    rounded = values.round(13).tolist()
    return [None if value == np.inf else float(f"{value:.5g}") or 0 for value in rounded]
