"""Names of release 0.1 that have moved. Each still answers, and a subclass that overrides one
keeps its effect. They are left out of `dir()` and of the docs."""

from abc import ABCMeta
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from operator import methodcaller
from types import new_class
from typing import Any, ClassVar, TypeVar, cast

from .companions import REGISTERED, Companion

Function = TypeVar("Function", bound=Callable[..., Any])


def formerly(**renamed: str) -> Callable[[Function], Function]:
    """Let a function take its arguments under their released names too, given as old="new"."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            old = {new: options.pop(name) for name, new in renamed.items() if name in options}
            return function(*arguments, **options, **old)

        call.renamed = renamed  # type: ignore[attr-defined]
        return cast(Function, call)

    return decorate


class _Moved:
    """A name that now belongs to the companion for a `job`."""

    def __init__(self, job: str, name: str) -> None:
        self.job, self.name = job, name

    def __get__(self, owner: object, kind: type) -> Any:
        if owner is None:
            return self
        companion = _job(self.job).of(owner)
        # An override that calls super() must get the companion's own answer, and not itself.
        forwarding = [c for c in type(companion).__mro__ if "_forwards" in vars(c)]
        found = super(forwarding[-1], companion) if forwarding else companion
        return getattr(found, self.name)


def _job(name: str) -> type[Companion]:
    return next(job for job in Companion.__subclasses__() if job.__name__ == name)


def _moved(**jobs: str) -> dict[str, Any]:
    """Each job lists names, as `name` or `old:new`."""
    pairs = ((job, pair.partition(":")) for job, names in jobs.items() for pair in names.split())
    return {old: _Moved(job, new or old) for job, (old, _, new) in pairs}


class _Hiding(ABCMeta):
    def __dir__(cls) -> Iterable[str]:
        return _current(super().__dir__(), cls)


def _current(names: Iterable[str], kind: Any) -> list[str]:
    return [name for name in names if name not in kind._former and name not in kind._renamed]


class Released(metaclass=_Hiding):
    _former: ClassVar[dict[str, Any]] = {}
    _renamed: ClassVar[dict[str, str]] = {}

    def __dir__(self) -> Iterable[str]:
        return _current(super().__dir__(), self)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name, value in vars(cls).get("_former", {}).items():
            setattr(cls, name, value)
        for old, new in cls._renamed.items():
            for given, other in ((old, new), (new, old)):
                if given in vars(cls) and other not in vars(cls):
                    setattr(cls, other, vars(cls)[given])
        if "_former" not in vars(cls):
            _forward_overrides(cls)


def _forward_overrides(kind: Any) -> None:
    """Give the subclass companions that ask it, wherever it answers a moved name itself."""

    def asking(old: str) -> property:
        return property(lambda companion: getattr(companion.owner, old))

    forwards: dict[str, dict[str, object]] = {}
    for old, moved in kind._former.items():
        if isinstance(moved, _Moved) and not isinstance(getattr(kind, old), _Moved):
            forwards.setdefault(moved.job, {"_forwards": True})[moved.name] = asking(old)
    if getattr(kind, "solver", None) is not kind._former.get("solver"):
        own = forwards.setdefault("Solver", {"_forwards": True})
        for name in ("methods", "solve", "prove", "least_delta"):
            own[name] = property(_from_own_solver(name))
    for name, members in forwards.items():
        inherited = (c for base in kind.__mro__[:0:-1] for c in REGISTERED.get(base, [])[::-1])
        for companion in [job := _job(name), *(c for c in inherited if issubclass(c, job))]:
            new_class(name, (companion,), {"of": kind}, methodcaller("update", members))


def _from_own_solver(name: str) -> Callable[[Any], Any]:
    return lambda companion: getattr(companion.owner.solver, name, ())


def _solver(problem: object) -> Any:
    """None where only an LP solves it."""
    solver: Any = _job("Solver").of(problem)
    plain = next(c for c in type(solver).__mro__ if "_forwards" not in vars(c))
    solver = solver if plain is type(solver) else plain(problem)
    return solver if solver.methods else None


def _recast(solution: Any, kind: type) -> Any:
    shared = {part.name for part in fields(kind)} & {part.name for part in fields(solution)}
    return kind(**{name: getattr(solution, name) for name in shared})


class RenamedCharges(Released):
    _renamed: ClassVar[dict[str, str]] = {"prices": "charges"}


class ReleasedProblem(RenamedCharges):
    _former: ClassVar[dict[str, Any]] = {"solver": property(_solver)} | _moved(
        Presentation="facts story notes sections baselines beyond usual_gamma gamma_range "
        "why_infeasible stand_in:miniature rooms:allowances has_one_axis:is_by_day",
        Solver="adopt:finish pins_down:is_unique with_lambda_prime:mass_problem origin:as_asked "
        "has_lambda_prime:has_mass_problem require_own_rows written_proof proof_header "
        "proof_format read_terms to_tail:tail",
    )


class ReleasedSolution(Released):
    _renamed: ClassVar[dict[str, str]] = {
        name: f"_{name}"
        for name in ("headlines", "policy_blocks", "require_optimal", "require_provable")
    }
    _former: ClassVar[dict[str, Any]] = {"recast": _recast} | _moved(
        Conditions="dual_bound infeasibility imbalance ratio_cap multipliers reduced_costs priced "
        "level:least_charge price_parts:charge_parts price_stack:charge_stack"
    )


class ReleasedSolver(Released):
    _renamed: ClassVar[dict[str, str]] = {
        "ways": "approaches",
        "climber": "greedy",
    }
    _former: ClassVar[dict[str, Any]] = {"level": property(lambda solver: solver.lambda_prime)}
