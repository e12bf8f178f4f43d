"""One HTML file to explore a problem. For ski rental it runs the greedy itself. For any other
problem it replays optima that are solved here."""

import html
import json
from importlib.resources import files
from string import Template
from typing import NamedTuple

from ..core.atomic import PathLike, write_text
from ..core.limits import LIVE_PAGE, MAX_TAILS
from ..core.rationals import decimal_text
from ..core.tails import Tail, tails_text
from ..core.words import Data
from ..problems.base import Problem
from ..problems.presentation import Presentation
from ..problems.solver import Solver
from ..problems.subjects import as_problem
from .frames import recording

_RATIO = "The ratio is our result divided by the offline optimum."
_PROMISE = "OPT is the best competitive ratio that a randomised algorithm can then have."
_WITH_AN_ADVERSARY = {
    "goal": "OPT",
    "odds": "<b>Adversary.</b> The dual solution: how to draw the scenario.",
    "charges": (
        "Each choice's ratio against that adversary (blue), plus the dual variables z of the "
        "scenarios in which it is bad (orange)."
    ),
}
_WITH_A_PRIOR = {
    "goal": "OPT under the prior",
    "odds": "<b>Prior.</b> The chance of each scenario, as it was given.",
    "charges": (
        "Each choice's mean ratio under the prior (blue), plus the terms of the tail constraints "
        "and of the maximum ratio (orange)."
    ),
}
_LIVE_REMARKS = (
    '<p id="theorem" class="small"></p><p class="small">This page solves in floats, so its numbers '
    'are not proved. This command proves them: <code id="command"></code></p>'
)


class _Contents(NamedTuple):
    problem: str
    story: str
    controls: str
    scripts: tuple[str, ...]
    data: Data
    remarks: str = ""


def save_page(instance: Problem, path: PathLike) -> None:
    """Write an interactive page, as one HTML file. For ski rental it solves as you change n and the
    tails. For any other problem, a slider moves the first tail's δ, or that of a tail at γ = 2.

    Args:
        instance: Any problem.
        path: The file to write.

    Raises:
        InputError: No δ is feasible, or the file cannot be written.
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.save_page(ski.Instance(4), "explore.html")
    """
    instance = as_problem(instance, "page")
    instance.require("page")
    solver = Solver.of(instance)
    tails = instance.tails or (solver.tail(Presentation.of(instance).usual_gamma, 1),)
    plain = solver.paper_instance
    contents = _live(plain[0], tails) if plain else _replayed(instance.with_tails(tails))
    assets = files(__package__) / "assets"

    def asset(*names: str) -> str:
        return "".join((assets / name).read_text(encoding="utf-8") for name in names)

    data = json.dumps(contents.data, separators=(",", ":"), allow_nan=False)
    text = Template(asset("page.html")).substitute(
        _WITH_AN_ADVERSARY if instance.prior is None else _WITH_A_PRIOR,
        problem=html.escape(contents.problem),
        story=html.escape(contents.story),
        controls=asset(contents.controls),
        remarks=contents.remarks,
        style=asset("page.css"),
        script=asset("fractions.js", "charts.js", "explorer.js", "game.js", *contents.scripts),
        data=data.replace("<", r"\u003c"),
    )
    write_text(path, text)


def _live(n: int, tails: tuple[Tail, ...]) -> _Contents:
    story = (
        "We buy on the morning of day t with probability f. If the season ends on day x, we pay x "
        f"when t > x, and otherwise n + t - 1; the offline optimum is x. {_RATIO} Whatever "
        f"happens, each tail constraint holds the chance of a ratio > γ to at most δ. {_PROMISE}"
    )
    data = {
        "start": f"n={n}" + "".join(f"&tail={tail}" for tail in tails),
        "mostDays": LIVE_PAGE.days,
        "mostTailRows": LIVE_PAGE.tail_rows,
        "mostTails": MAX_TAILS,
    }
    scripts = "greedy.js", "ski.js", "live.js"
    return _Contents("ski rental", story, "live.html", scripts, data, _LIVE_REMARKS)


def _replayed(problem: Problem) -> _Contents:
    words = Presentation.of(problem)
    first, *fixed = problem.tails
    held = f", with {tails_text(fixed)} held fixed" if fixed else ""
    goal = _PROMISE
    if problem.prior is not None:
        goal = f"OPT is the best mean {words.goal}. It is no promise for any one scenario."
        if problem.max_ratio is not None:
            goal += f" No scenario's expected ratio may pass {decimal_text(problem.max_ratio)}."
    story = (
        f"{words.story.replace('$', '').replace('f_t', 'f')} {_RATIO} Whatever happens, the chance "
        f"of a ratio {words.beyond} {decimal_text(first.gamma)} must be at most δ{held}. {goal}"
    )
    name = str(problem.with_tails([])).replace(", no tails", "")
    return _Contents(name, story, "replay.html", ("listings.js", "replay.js"), recording(problem))
