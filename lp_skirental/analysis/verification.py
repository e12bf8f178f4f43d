"""Solve one problem every way that suits its size, and compare."""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from ..core.document import Block, Displayable, Document, Table
from ..core.errors import ProofError, SolverError
from ..core.limits import Task
from ..core.rationals import magnitude
from ..core.words import Data
from ..lp.adapter import BACKENDS
from ..problems.base import Problem, Way, require_problem
from ..problems.model import Model, question_of
from ..problems.solution import Residuals, Solution
from ..problems.solving import solve
from ..proof.certificate import Certificate
from ..proof.certify import certify
from .tightness import is_unique

TOLERANCE = 1e-9
"""Floats agree if they differ by at most this much, times OPT."""

_WARM = "highs compact, from the greedy's basis"


@dataclass(frozen=True, kw_only=True)
class Route:
    """One way to the answer. `mass` is that of LP(OPT - 1), by the same route."""

    name: str
    status: str
    opt: float | None = None
    mass: float | None = None
    f_difference: float | None = None
    """The largest difference from the first route's f. None unless the optimum is unique."""
    residuals: Residuals | None = None
    """The worse of the two programs' residuals."""
    seconds: float = 0.0
    problems: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False, kw_only=True)
class Verification(Displayable):
    """Every route's answer to one problem, and where they disagree."""

    instance: Problem
    routes: tuple[Route, ...]
    skipped: dict[str, str]
    """Each route that did not run, and why."""
    certificate: Certificate | None
    """Present only if the checker accepted it."""
    problems: tuple[str, ...]
    tolerance: float = TOLERANCE

    def __repr__(self) -> str:
        return f"<Verification of {self.instance}: ok={self.ok}, proved={self.proved}>"

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def proved(self) -> bool:
        """Whether all agree, and exact arithmetic bounds the answer from both sides."""
        proof = self.certificate
        return self.ok and proof is not None and (proof.lower is None) == (proof.upper is None)

    @property
    def status(self) -> str:
        return self.routes[0].status

    @property
    def opt(self) -> float | None:
        return self.routes[0].opt

    def as_json(self) -> Data:
        routes = [
            asdict(route) | {"residuals": route.residuals and route.residuals._asdict()}
            for route in self.routes
        ]
        return self.instance.as_json() | {
            "ok": self.ok,
            "proved": self.proved,
            "status": self.status,
            "opt": self.opt,
            "tolerance": self.tolerance,
            "routes": routes,
            "skipped": [{"name": name, "reason": why} for name, why in self.skipped.items()],
            "proof": self.certificate and self.certificate.verdict.as_json(),
            "problems": self.problems,
        }

    def describe(self) -> Document:
        with_mass = self.instance.has_lambda_prime

        def show(route: Route) -> list[str]:
            errors = (route.f_difference, *(route.residuals or [None] * 3))
            small = ("-" if e is None else "0" if e == 0 else f"{e:.0e}" for e in errors)
            opt = route.status if route.opt is None else f"{route.opt:.12f}"
            mass = "-" if route.mass is None else f"{route.mass:.12f}"
            return [route.name, opt, *[mass] * with_mass, *small, "NO" if route.problems else "yes"]

        header = ["route", "OPT", *["mass at OPT-1"] * with_mass, "f diff", "primal", "dual", "gap"]
        blocks: list[Block] = [str(self.instance)]
        blocks += [Table(None, read)] if (read := self.instance.facts()[1:]) else []
        blocks.append(Table([*header, "agrees"], [*map(show, self.routes)]))
        if self.skipped:
            blocks.append(Table(("skipped", "why"), list(self.skipped.items())))
        if self.problems:
            return Document([*blocks, Table(["DISAGREEMENT"], [[text] for text in self.problems])])
        lines = [[f"All {len(self.routes)} routes agree within {self.tolerance:.0e} × OPT."]]
        if self.status == "infeasible":
            lines = [[f"All {len(self.routes)} routes agree that it is infeasible."]]
        elif self.routes[0].f_difference is None:
            lines.append(["f was not compared, as the optimum may not be unique."])
        if self.certificate is not None:
            lines.append([f"Exact check: {self.certificate.verdict}"])
        return Document([*blocks, Table(None, lines)])


def verify(instance: Problem) -> Verification:
    """Compare the problem's own solver, every LP route that suits its size, and a proof.

    The routes must agree on status, OPT and (where it is unique) f. Each must be primal and dual
    feasible with no gap. In ski rental the same goes for LP(OPT - 1), whose mass must be 1.
    """
    require_problem(instance)
    instance.require("solve")
    solvers, skipped = _plan(instance)
    routes, reference, unique = [], None, False
    for name, solver in solvers.items():
        if name == _WARM and (reference is None or reference.binding is None):
            skipped[name] = "the greedy found no basis to start from"
            continue
        start = time.perf_counter()
        try:
            solver = partial(solver, reference) if name == _WARM else solver
            solution = solver()
            if reference is None:
                reference, unique = solution, is_unique(solution)
            route = _compare(
                Route(name=name, status=solution.status), solution, solver, reference, unique
            )
        except SolverError as error:
            route = Route(name=name, status="error", problems=(str(error),))
        routes.append(replace(route, seconds=time.perf_counter() - start))

    problems = [f"{route.name}: {problem}" for route in routes for problem in route.problems]
    certificate = None
    if instance.allows("certificate"):
        try:
            certificate = certify(instance)
            problems += _against_proof(routes[0], certificate)
        except (ProofError, SolverError) as error:
            problems.append(f"exact check: {error}")
    else:
        skipped["exact check"] = instance.excess("certificate")
    return Verification(
        instance=instance,
        routes=tuple(routes),
        skipped=skipped,
        certificate=certificate,
        problems=tuple(problems),
    )


def _plan(problem: Problem) -> tuple[dict[str, Callable[..., Solution]], dict[str, str]]:
    """The routes to run, each a function of λ′, and the reasons for those left out."""
    ways = list(problem.solver.ways if problem.solver else ())
    for form in problem.formulations:
        task: Task = "verify dense" if form == "dense" else "verify compact"
        ways += [Way(f"{name} {form}", task, name, form) for name in BACKENDS]
    solvers: dict[str, Callable[..., Solution]] = {
        name: partial(
            solve, problem, method=method, formulation=form, exact=exact, compiled=compiled
        )
        for name, task, method, form, exact, compiled in ways
        if problem.allows(task)
    }
    skipped = {way.name: problem.excess(way.task) for way in ways if way.name not in solvers}
    if "warm start" in problem.limits and not problem.allows("verify compact"):
        if problem.allows("warm start"):
            solvers[_WARM] = from_greedy_basis
        else:
            skipped[_WARM] = problem.excess("warm start")
    return solvers, skipped


def from_greedy_basis(greedy: Solution, *, lambda_prime: float | None = None) -> Solution:
    """Let HiGHS price the greedy's basis. It pivots only if that basis is not optimal."""
    level = None if lambda_prime is None else Fraction(lambda_prime)
    model = Model(question_of(greedy.instance, level), "highs", "compact")
    model.start_from(np.asarray(greedy.binding))
    return model.solve()


def _compare(
    route: Route,
    solution: Solution,
    solver: Callable[..., Solution],
    reference: Solution,
    unique: bool,
) -> Route:
    route = replace(route, opt=None if solution.opt is None else float(solution.opt))
    if solution.status != reference.status:
        problem = f"it says {solution.status}, where {reference.method} says {reference.status}"
        return replace(route, problems=(problem,))
    if solution.status == "infeasible":
        return route

    errors = {
        f"OPT differs from that of {reference.method}": magnitude(solution.opt - reference.opt)
    }
    if unique:
        difference = float(np.abs(solution.f.astype(float) - reference.f).max())
        errors[f"f differs from that of {reference.method}"] = difference
        route = replace(route, f_difference=difference)
    residuals = [solution.residuals()]
    if solution.instance.has_lambda_prime:
        level = (solution if solution.exact else reference).opt - 1
        second = solver(lambda_prime=max(level, 0))
        if second.status != "optimal":
            raise SolverError("it calls LP(OPT - 1) infeasible, though f = 0 is feasible")
        route = replace(route, mass=float(second.value))
        errors["the mass of LP(OPT - 1) differs from 1"] = magnitude(second.value - 1)
        residuals.append(second.residuals())
    worst = Residuals(*np.max(residuals, axis=0).tolist())
    errors["a primal row is broken"], errors["a dual row is broken"] = worst.primal, worst.dual
    errors["the dual bound misses the optimum"] = worst.gap
    allowed = TOLERANCE * max(1.0, reference.opt)
    problems = (f"{what} by {float(e):.1e}" for what, e in errors.items() if not e <= allowed)
    return replace(route, residuals=worst, problems=tuple(problems))


def _against_proof(route: Route, certificate: Certificate) -> Iterator[str]:
    if (certificate.status == "infeasible") != (route.status == "infeasible"):
        yield f"exact check: {route.name} says {route.status}, against the certificate"
    elif route.opt is not None:
        for name, bound in (("lower", certificate.lower), ("upper", certificate.upper)):
            if bound is not None and not abs(route.opt - bound) <= TOLERANCE * max(1, route.opt):
                yield f"exact check: the {name} bound is {float(bound)!r}, far from {route.opt!r}"
