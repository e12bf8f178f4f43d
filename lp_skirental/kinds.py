"""Every kind of problem, and who does each job for it.

The table holds names, so that nothing is imported before it is needed. A user's own kind adds to
it: by its `kind`, by `of=` on its presentation, and by `register_check`.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple


class Kind(NamedTuple):
    """A class is written as `module:Name`, with its module in the `folder`. Where a job has no
    class of its own, the interface's default does it."""

    folder: str
    problem: str
    solver: str | None
    presentation: str | None
    saved_as: str
    """The format of its file, less the prefix lp-skirental-."""
    checks: dict[str, str]
    """For each format of its certificates, the function in `proof/` that checks it."""
    conditions: str | None = None


# fmt: off
KINDS = {
    "any problem": Kind(
        "problems", "base:Competitive", "solver:Solver", "presentation:Presentation", "", {}
    ),
    "ski rental": Kind(
        "ski", "instance:Instance", "solver:SkiSolver", "presentation:SkiPresentation",
        "instance", {"certificate": "checker:check_ski_rental"},
    ),
    "LP(λ′)": Kind(
        "ski", "lambda_prime:MassProblem", "solver:MassSolver", None,
        "instance", {"mass-certificate": "checker:check_mass"},
        conditions="mass_solution:MassConditions",
    ),
    "ski rental with risks": Kind(
        "extensions.risks", "problem:RiskInstance", "solver:RiskSolver",
        "presentation:RiskPresentation",
        "risk", {"risk-certificate": "check_risk:check_risk"},
        conditions="solver:RiskConditions",
    ),
    "table of costs": Kind("problems", "table:Tabular", "table:TableSolver", None, "", {}),
    "game": Kind(
        "extensions.games", "problem:Game", None, "presentation:GamePresentation",
        "game", {"game-certificate": "checker:check_game"},
    ),
    "rent or buy": Kind(
        "extensions.rent_or_buy", "problem:RentOrBuy", "solver:RentOrBuySolver",
        "presentation:RentOrBuyPresentation",
        "rent-or-buy", {"rent-or-buy-certificate": "checker:check_rent_or_buy"},
    ),
    "rent or buy under a prior": Kind(
        "extensions.rent_or_buy", "under_prior:UnderPrior", "prior_solver:PriorSolver", None,
        "rent-or-buy", {},
    ),
    "state machine": Kind(
        "extensions.machines", "problem:Online", "solver:MachineSolver",
        "presentation:MachinePresentation",
        "online", {"online-certificate": "checker:check_online",
                   "online-prior-certificate": "checker:check_online"},
        conditions="solution:FlowConditions",
    ),
    "every length": Kind(
        "extensions.every_length", "problem:EveryLength", "solver:EndlessSolver",
        "presentation:EndlessPresentation",
        "online", {"endless-certificate": "check_endless:check_endless"},
    ),
    "without coins": Kind(
        "extensions.deterministic", "problem:Deterministic", "solver:DeterministicSolver",
        "presentation:DeterministicPresentation",
        "", {"deterministic-certificate": "check_deterministic:check_deterministic"},
    ),
    "every δ": Kind(
        "extensions.every_delta", "problem:EveryDelta", "solver:EveryDeltaSolver", None,
        "", {"frontier-certificate": "check_frontier:check_frontier"},
    ),
    "every n": Kind(
        "extensions.every_price", "problem:EveryPrice", "solver:EveryPriceSolver", None,
        "", {"limit-certificate": "limit_verdict:check"},
    ),
    "LP with indices": Kind(
        "extensions.indexed", "problem:IndexedLP", "solver:IndexedSolver",
        "solver:IndexedPresentation", "", {},
    ),
    "one side of an LP": Kind(
        "problems.any_lp", "bounds:OneSide", "bounds:OneSideSolver", None, "", {}
    ),
    "any LP": Kind(
        "problems.any_lp", "problem:LinearProgram", "solver:LPSolver",
        "presentation:LPPresentation",
        "lp", {"lp-certificate": "lp_verdict:check"},
    ),
}
# fmt: on

PREFIX = "lp-skirental-"
_USERS_CLASSES: dict[str, type] = {}
_USERS_COMPANIONS: dict[type, list[type]] = {}


@cache
def load(folder: str, name: str) -> Any:
    module, _, member = name.partition(":")
    return getattr(import_module(f"{__package__}.{folder}.{module}"), member)


@cache
def problem_class(name: str) -> Any:
    return load(KINDS[name].folder, KINDS[name].problem)


def saved_as(name: str) -> Any:
    """The class that reads problems of this format, or None."""
    known = (key for key, kind in KINDS.items() if name and kind.saved_as == name)
    return _USERS_CLASSES.get(name) or next(map(problem_class, known), None)


def certified_as(certificate: str) -> str:
    """The format of the problem that a certificate of this format holds."""
    name = certificate.removeprefix(PREFIX)
    known = (kind.saved_as for kind in KINDS.values() if name in kind.checks)
    return next(known, name.removesuffix("-certificate"))


def row_of(problem: type) -> Kind | None:
    """None for any class but those in the table."""
    place = f"{problem.__module__}:{problem.__qualname__}"
    return next(
        (k for k in KINDS.values() if place == f"{__package__}.{k.folder}.{k.problem}"), None
    )


def companions(problem: type, job: str) -> Iterator[type]:
    """The classes that may do a job for this class of problem, the nearest first."""
    for base in problem.__mro__:
        yield from (one for one in _USERS_COMPANIONS.get(base, ()) if one.job == job)  # type: ignore[attr-defined]
        row = row_of(base)
        if row and getattr(row, job):
            yield load(row.folder, getattr(row, job))


def add_class(name: str, problem: type) -> None:
    _USERS_CLASSES[name] = problem


def add_companion(problem: type, companion: type) -> None:
    _USERS_COMPANIONS.setdefault(problem, []).insert(0, companion)
