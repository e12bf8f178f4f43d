"""A plan, in money against the length of the need."""

import numpy as np
from matplotlib.figure import Figure

from ..core.errors import require_type
from ..planning.plan import Plan
from ..planning.scorecards import policies
from .canvas import GREY, canvas, colour, titled

_STYLES = {
    "this plan": (colour(0), "-", 2.2),
    "buy at once": (colour(2), "--", 1.0),
    "never buy": (colour(3), "--", 1.0),
    "buy at break-even": (colour(1), "--", 1.0),
    "best without tails": (colour(5), "-", 1.0),
    "cheapest on the history": (colour(4), ":", 1.6),
}


def plot_plan(plan: Plan) -> Figure:
    """The expected bill of the plan and the rules of thumb, over the chance of having bought.

    Args:
        plan: What `plan` returned.

    Returns:
        A Matplotlib Figure.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_plan(ski.plan(rent=1, buy=10))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    require_type(plan, Plan, "what plan returns")
    problem = plan.problem
    rent = float(plan.problem.rent)
    figure, (bills, timing) = canvas(2, 6.2)
    figure.axes[0].get_gridspec().set_height_ratios([2.2, 1])  # type: ignore[union-attr]
    known = problem.longest_seen
    reach = max(2 * plan.break_even, 1.2 * len(() if plan.f is None else plan.f), known)
    last = problem.term or min(problem.horizon, int(reach) + 1)
    shown = np.unique(np.linspace(0, last - 1, 2000).astype(int))
    for name, f in policies(problem, plan.policy):
        color, linestyle, linewidth = _STYLES[name]
        style = {"color": color, "linestyle": linestyle, "linewidth": linewidth}
        bills.plot(shown + 1, rent * problem.lengths.costs(f)[shown], label=name, **style)  # type: ignore[arg-type]
        if linestyle != "--":
            timing.step(shown + 1, np.cumsum(f)[shown], where="post", **style)  # type: ignore[arg-type]
    best = rent * problem.lengths.offline(np.zeros(1))[shown]
    bills.fill_between(
        shown + 1, best, color=GREY, alpha=0.15, linewidth=0, label="offline optimum"
    )
    bills.set(ylabel="expected bill", ylim=(0, min(bills.get_ylim()[1], 2.4 * best[-1])))
    bills.legend(frameon=False, fontsize=9, loc="upper left")
    if isinstance(plan.draw, int):
        timing.axvline(plan.draw, color="black", linewidth=0.8, label=f"the draw: {plan.draw:,}")
        timing.legend(frameon=False, fontsize=9, loc="lower right")
    timing.set(ylabel="chance of having bought", ylim=(-0.03, 1.03), xlim=(0, last + 0.5))
    timing.set_xlabel(f"length of the need ({problem.unit})", parse_math=False)
    figure.align_ylabels()
    return titled(figure, str(problem))
