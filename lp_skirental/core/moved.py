"""The modules of earlier releases that have moved, and that pickles may name.

Importing one gives a stand-in, which finds each name in the module's new homes.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGE = __name__.partition(".")[0]
_SKI, _RISKS, _RENT = "ski.", "extensions.risks.", "extensions.rent_or_buy."
_MACHINES, _ENDLESS = "extensions.machines.", "extensions.every_length."
_SURE = "extensions.deterministic."


def _alike(old: str, new: str, modules: str) -> dict[str, str]:
    return {f"{old}.{module}": new + module for module in modules.split()}


MOVED = {
    "analysis.evaluation": "analysis.simulation",
    "core.risks": _RISKS + "bounds",
    "greedy.days": _SKI + "fast.days",
    "greedy.risks": _RISKS + "search",
    "greedy.tariff": _RENT + "tariff",
    "planning.remedies": "analysis.remedies",
    "problems.deterministic": f"{_SURE}problem {_SURE}search {_SURE}solver",
    "problems.game": "extensions.games.problem",
    "problems.ski.mass": f"{_SKI}lambda_prime {_SKI}mass_solution",
    "problems.ski.risk_solver": _RISKS + "solver",
    "problems.ski.theorem1": _SKI + "pattern",
    "problems.online.endless.duel": _ENDLESS + "without_coins",
    **_alike("extensions.any_lp", "problems.any_lp.", "problem solution report"),
    **_alike("problems.ski", _SKI, "instance seasons"),
    **_alike("problems.rent_or_buy", _RENT, "lengths problem"),
    **_alike(
        "problems.online",
        _MACHINES,
        "algorithm flow functions machine problem situations solution",
    ),
    **_alike("problems.online.endless", _ENDLESS, "adversary cycles memory offsets solution"),
}
RENAMED = {
    "problems.ski.theorem1.Interval": "DayInterval",
    "problems.online.flow.Decision": "Branching",
    "problems.online.situations.Step": "ScaledMove",
    "problems.online.endless.memory.Node": "MemoryNode",
    "problems.online.endless.offsets.Step": "Transition",
}


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == _PACKAGE and any(f"{key}.".startswith(f"{old}.") for key in MOVED):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(find, module.__name__.partition(".")[2])


def find(old: str, name: str) -> Any:
    for home in MOVED.get(old, "").split() if not name.startswith("__") else ():
        members = vars(import_module(f"{_PACKAGE}.{home}"))
        new = RENAMED.get(f"{old}.{name}", name)
        if new in members:
            return members[new]
    raise AttributeError(f"module '{_PACKAGE}.{old}' has no attribute {name!r}")


def answer_for_moved_modules() -> None:
    """Our finder comes last, so it is asked only for modules that do not exist."""
    sys.meta_path.append(_Finder())
