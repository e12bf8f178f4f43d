"""Time against n, for every route."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from lp_skirental import Instance, certify, plots, solve
from lp_skirental.plots.canvas import GREY, canvas, colour
from lp_skirental.ski.solver import from_greedy_basis

from .measure import side_by_side
from .targets import TAIL, ours, require_agreement

SIZES = (10, 30, 100, 300, 1000, 3000, 10**4, 10**5, 10**6, 10**7)
Route = tuple[Callable[[int], float], int, str, str]


def _routes() -> dict[str, Route]:
    """For each route: the call, the largest n drawn, a colour and a line style."""

    def call(n: int, **options: object) -> float:
        return ours(n, **options)()

    routes: dict[str, Route] = {}
    for form, most, shade in (("dense", 1000, colour(1)), ("compact", 3000, colour(4))):
        for name, line in (("highs", "-"), ("cvxpy", "--"), ("pulp", ":")):
            routes[f"{name} {form}"] = (
                partial(call, method=name, formulation=form),
                most,
                shade,
                line,
            )
    return routes | {
        "highs, from the greedy's basis": (
            lambda n: from_greedy_basis(solve(Instance(n, [TAIL]))).opt,
            10**5,
            colour(3),
            "-",
        ),
        "exact greedy": (partial(call, exact=True), 3000, colour(2), "-"),
        "interval certificate": (
            lambda n: float(certify(Instance(n, [TAIL]), exact=False).lower),
            10**6,
            colour(2),
            "--",
        ),
        "bisection": (partial(call, method="bisection"), 10**7, colour(0), "--"),
        "greedy": (call, 10**7, colour(0), "-"),
    }


def draw(path: Path) -> None:
    figure, [panel] = canvas(1, 4.2)
    for name, (route, most, shade, line) in _routes().items():
        route(SIZES[0])
        sizes, seconds = [n for n in SIZES if n <= most], []
        for n in sizes:
            rounds = 1 if n == most < SIZES[-1] else 5  # the slow routes end in seconds
            [result] = side_by_side(partial(route, n), rounds=rounds, memory=False)
            require_agreement(result.answer, ours(n)())
            seconds.append(result.median)
        panel.loglog(sizes, seconds, line, color=shade, marker=".", label=name)
    # Only the last entry is kept: with the previous sums still alive, fresh pages would be timed.
    calls = (lambda ones=ones: np.cumsum(ones)[-1] for ones in map(np.ones, SIZES))
    sums = side_by_side(*calls, rounds=9, memory=False)
    panel.loglog(SIZES, [result.median for result in sums], ":", color=GREY, label="numpy.cumsum")
    panel.set(xlabel="n", ylabel="seconds", title="Time to solve, with the tail (2, 0.18)")
    panel.grid(color="#eeeeee")
    figure.legend(loc="outside right center", frameon=False, fontsize=8, handlelength=3.5)
    plots.save_figure(figure, path)
