"""Names of earlier releases that have moved. Each still answers, and a subclass that overrides one
keeps its effect. They are left out of `dir()` and of the docs."""

from abc import ABCMeta
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from fractions import Fraction
from functools import wraps
from operator import methodcaller
from types import new_class
from typing import Any, ClassVar, TypeVar, cast

from .. import kinds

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


def move_to_class(problem: object, kind: type) -> None:
    """Only a user's subclass or an old pickle ever has the wrong class."""
    if type(problem) is not kind:
        object.__setattr__(problem, "__class__", kind)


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


def _job(name: str) -> Any:
    return kinds.load("problems", f"{name.lower()}:{name}")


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


def with_overrides(companion: Any, kind: Any) -> Any:
    """The companion, made to ask its problem wherever that answers a moved name itself."""

    def asking(old: str) -> property:
        return property(lambda companion: getattr(companion.owner, old))

    members: dict[str, object] = {}
    for old, moved in getattr(kind, "_former", {}).items():
        is_ours = isinstance(moved, _Moved) and moved.job.lower() == companion.job
        if is_ours and not isinstance(getattr(kind, old), _Moved):
            members[moved.name] = asking(old)
    if companion.job == "solver" and getattr(kind, "solver", _OWN_SOLVER) is not _OWN_SOLVER:
        for name in ("methods", "solve", "prove", "least_delta"):
            members[name] = property(_from_own_solver(name))
    fill = methodcaller("update", members | {"_forwards": True})
    return new_class(companion.__name__, (companion,), {}, fill) if members else companion


def _from_own_solver(name: str) -> Callable[[Any], Any]:
    return lambda companion: getattr(companion.owner.solver, name, ())


def _solver(problem: object) -> Any:
    """None where only an LP solves it."""
    solver: Any = _job("Solver").of(problem)
    plain = next(c for c in type(solver).__mro__ if "_forwards" not in vars(c))
    solver = solver if plain is type(solver) else plain(problem)
    return solver if solver.methods else None


_OWN_SOLVER = property(_solver)


def _recast(solution: Any, kind: type) -> Any:
    shared = {part.name for part in fields(kind)} & {part.name for part in fields(solution)}
    return kind(**{name: getattr(solution, name) for name in shared})


class RenamedCharges(Released):
    _renamed: ClassVar[dict[str, str]] = {"prices": "charges"}


class ReleasedProblem(RenamedCharges):
    _former: ClassVar[dict[str, Any]] = {"solver": _OWN_SOLVER} | _moved(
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
        "plain": "paper_instance",
        "own_deterministic": "without_coins",
    }
    _former: ClassVar[dict[str, Any]] = {"level": property(lambda solver: solver.lambda_prime)}


class ReleasedCompanion:
    @classmethod
    def suits(cls, owner: Any) -> bool:
        """In 0.2 a user's presentation could decline some problems of its class."""
        return True


class ReleasedInstance:
    """In 0.2 every instance had the members of one with CVaR or a curve of tails."""

    tail_curve: tuple[Any, ...] = ()
    cvar: tuple[Any, ...] = ()
    minimise_cvar: Fraction | None = None

    @property
    def other_risks(self) -> dict[str, Any]:
        return {}

    @property
    def risks(self: Any) -> Any:
        risks = kinds.load("extensions.risks", "search:Risks")
        return risks(self.n, self.tails, (), (), Fraction(0))


class ReleasedMassProblem:
    level = property(lambda self: self.lambda_prime)

    def parts(self: Any, formulation: str) -> Any:
        return replace(
            self.instance.parts(formulation), ratio=self.program(formulation).rows[0].terms
        )
