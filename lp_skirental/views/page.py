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

_SCRIPTS = "fractions.js", "charts.js", "handling.js", "explorer.js", "game.js"
_RATIO = "The ratio is our result divided by the offline optimum."
_PROMISE = "OPT is the best competitive ratio that a randomised algorithm can then have."
_WITH_AN_ADVERSARY = {
    "goal": "OPT",
    "odds": "<b>Adversary.</b> The dual solution: how to draw the scenario.",
    "charges": (
        "Each choice's ratio against that adversary (blue), plus the dual variables z of the "
        "scenarios in which it is bad (grey)."
    ),
    "column": "the adversary picks a column",
    "outcomes": "The last column is how often an optimal adversary picks it.",
}
_CAPTIONS = {
    "adversary": _WITH_AN_ADVERSARY,
    "prior": {
        "goal": "OPT under the prior",
        "odds": "<b>Prior.</b> The chance of each scenario, as it was given.",
        "charges": (
            "Each choice's mean ratio under the prior (blue), plus the dual terms of any "
            "constraints (grey)."
        ),
        "column": "a column is drawn from the prior",
        "outcomes": "The last column is its probability under the prior.",
    },
    "draws": _WITH_AN_ADVERSARY | {"outcomes": "With random draws, one line averages all inputs."},
}
_LIVE_REMARKS = (
    '<p id="theorem" class="small"></p><p class="small">This page solves in floats, so its numbers '
    'are not proved. This command proves them: <code id="command"></code></p>'
)


class _Contents(NamedTuple):
    problem: str
    story: list[str]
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
    words = Presentation.of(instance)
    tails = instance.tails or (solver.tail(words.usual_gamma, 1),)
    plain = solver.paper_instance
    contents = _live(plain[0], tails) if plain else _replayed(instance, tails)
    assets = files(__package__) / "assets"

    def asset(*names: str) -> str:
        return "".join((assets / name).read_text(encoding="utf-8") for name in names)

    data = json.dumps(contents.data, separators=(",", ":"), allow_nan=False)
    text = Template(asset("page.html")).substitute(
        _CAPTIONS[words.picked_by],
        scenario=html.escape(instance.axes[1].noun),
        problem=html.escape(contents.problem),
        story="".join(f"<p>{html.escape(text)}</p>" for text in contents.story),
        controls=asset(contents.controls),
        remarks=contents.remarks,
        style=asset("page.css"),
        script=asset(*_SCRIPTS, *contents.scripts),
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
    return _Contents("ski rental", [story], "live.html", scripts, data, _LIVE_REMARKS)


def _replayed(problem: Problem, tails: tuple[Tail, ...]) -> _Contents:
    """`tails` are the problem's own or, if it has none, one for the slider to add."""
    words = Presentation.of(problem)
    first, *fixed = tails
    held = f", with {tails_text(fixed)} held fixed" if fixed else ""
    risk = f"the chance of a ratio {words.beyond} {decimal_text(first.gamma)} must be at most δ"
    if not problem.tails:
        risk = f"You gave no tail constraint. Below δ = 1, the slider adds one: {risk}."
    else:
        risk = f"The slider moves the first tail constraint: {risk}{held}."
    story = [
        *words.introduction(),
        f"{words.story.replace('$', '').replace('f_t', 'f')} {_RATIO} {_goal(problem)}",
        risk,
    ]
    data = recording(problem.with_tails(tails))
    return _Contents(words.title, story, "replay.html", ("listings.js", "replay.js"), data)


def _goal(problem: Problem) -> str:
    words = Presentation.of(problem)
    if words.picked_by == "adversary":
        return _PROMISE
    if words.picked_by == "draws":
        return (
            "OPT is the best that our expected result can be, over the expected offline optimum. "
            "Every chance counts the draws and our own random choices together."
        )
    goal = f"OPT is the best mean {words.goal}. It is no promise for any one scenario."
    if problem.max_ratio is not None:
        goal += f" No scenario's expected ratio may pass {decimal_text(problem.max_ratio)}."
    return goal
