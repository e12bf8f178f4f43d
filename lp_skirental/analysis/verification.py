"""Solve one problem every way that suits its size, and compare."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from .. import limits
from ..display import Displayable
from ..errors import ProofError, SolverError
from ..lp import BACKENDS, FORMULATIONS, require_problem
from ..model.game import Game, Problem
from ..model.instance import Instance
from ..model.solution import Residuals, Solution
from ..proof.certificate import Certificate
from ..proof.certify import certify
from ..solving import solve
from .tightness import is_unique

TOLERANCE = 1e-9
"""Floats agree if they differ by at most this much, times OPT."""

# Well below the routes' own limits, so that a verification takes seconds.
_SUITS = {
    "exact": limits.Limit("exact arithmetic in verify", 1_000, 10_000, ""),
    "dense": limits.Limit("dense LPs in verify", 300, 3_000, ""),
    "compact": limits.Limit("cold compact LPs in verify", 3_000, 10_000, ""),
}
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


def verify(instance: Problem) -> Verification:
    """Compare the compiled greedy with every LP route that suits the size, and with a proof.

    The routes must agree on status, OPT and (where it is unique) f. Each must be primal and dual
    feasible with no gap, in the min-max program and in LP(OPT - 1), whose mass must be 1.
    For a game, the LP routes are compared with each other.
    """
    require_problem(instance)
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
            fields = _compare(solution, solver, reference, unique)
        except SolverError as error:
            fields = {"status": "error", "problems": (str(error),)}
        routes.append(Route(name=name, seconds=time.perf_counter() - start, **fields))

    problems = [f"{route.name}: {problem}" for route in routes for problem in route.problems]
    certificate = None
    if isinstance(instance, Game) or limits.CERTIFICATE.allows(instance.n, len(instance.tails)):
        try:
            certificate = certify(instance)
            problems += _against_proof(routes[0], certificate)
        except (ProofError, SolverError) as error:
            problems.append(f"exact check: {error}")
    else:
        skipped["exact check"] = limits.CERTIFICATE.excess(instance.n, len(instance.tails))
    return Verification(
        instance=instance,
        routes=tuple(routes),
        skipped=skipped,
        certificate=certificate,
        problems=tuple(problems),
    )


def _plan(problem: Problem) -> tuple[dict[str, Callable[..., Solution]], dict[str, str]]:
    """The routes to run, each a function of λ′, and the reasons for those left out."""
    run = partial(solve, problem)
    if isinstance(problem, Game):
        return {f"{name} dense": partial(run, method=name) for name in BACKENDS}, {}
    size = problem.n, len(problem.tails)
    limits.FLOAT.require(*size)
    candidates: list[tuple[str, limits.Limit, Callable[..., Solution]]] = [
        ("greedy, compiled", limits.FLOAT, partial(run, compiled=True)),
        ("bisection", limits.FLOAT, partial(run, method="bisection")),
        ("greedy, exact", _SUITS["exact"], partial(run, exact=True)),
    ]
    for form in FORMULATIONS:
        for name in BACKENDS:
            solver = partial(run, method=name, formulation=form)
            candidates.append((f"{name} {form}", _SUITS[form], solver))
    if not _SUITS["compact"].allows(*size):
        candidates.append((_WARM, limits.WARM, from_greedy_basis))
    return (
        {name: solver for name, limit, solver in candidates if limit.allows(*size)},
        {name: limit.excess(*size) for name, limit, _ in candidates if not limit.allows(*size)},
    )


def from_greedy_basis(greedy: Solution, *, lambda_prime: float | None = None) -> Solution:
    """Let HiGHS price the greedy's basis. It pivots only if that basis is not optimal."""
    from ..lp.formulations import build
    from ..lp.via_highs import HighsModel

    level = None if lambda_prime is None else Fraction(lambda_prime)
    model = HighsModel(build(greedy.instance, "compact", level))
    model.start_from(np.asarray(greedy.binding))
    return model.solve()


def _compare(
    solution: Solution, solver: Callable[..., Solution], reference: Solution, unique: bool
) -> dict[str, Any]:
    if solution.status != reference.status:
        problem = f"it says {solution.status}, where {reference.method} says {reference.status}"
        opt = None if solution.opt is None else float(solution.opt)
        return {"status": solution.status, "opt": opt, "problems": (problem,)}
    if solution.status == "infeasible":
        return {"status": "infeasible"}

    fields: dict[str, Any] = {"status": "optimal", "opt": float(solution.opt)}
    errors = {f"OPT differs from that of {reference.method}": abs(fields["opt"] - reference.opt)}
    if unique:
        fields["f_difference"] = float(np.abs(solution.f.astype(float) - reference.f).max())
        errors[f"f differs from that of {reference.method}"] = fields["f_difference"]
    residuals = [solution.residuals()]
    if isinstance(solution.instance, Instance) and solution.instance.n > 1:
        level = (solution if solution.exact else reference).opt - 1
        second = solver(lambda_prime=max(level, 0))
        if second.status != "optimal":
            raise SolverError("it calls LP(OPT - 1) infeasible, though f = 0 is feasible")
        fields["mass"] = float(second.mass)
        errors["the mass of LP(OPT - 1) differs from 1"] = abs(fields["mass"] - 1)
        residuals.append(second.residuals())
    worst = fields["residuals"] = Residuals(*np.max(residuals, axis=0).tolist())
    errors["a primal row is broken"], errors["a dual row is broken"] = worst.primal, worst.dual
    errors["the dual bound misses the optimum"] = worst.gap
    allowed = TOLERANCE * max(1.0, reference.opt)
    fields["problems"] = tuple(
        f"{what} by {error:.1e}" for what, error in errors.items() if not error <= allowed
    )
    return fields


def _against_proof(route: Route, certificate: Certificate) -> Iterator[str]:
    if (certificate.status == "infeasible") != (route.status == "infeasible"):
        yield f"exact check: {route.name} says {route.status}, against the certificate"
    elif route.opt is not None:
        for name, bound in (("lower", certificate.lower), ("upper", certificate.upper)):
            if bound is not None and not abs(route.opt - bound) <= TOLERANCE * max(1, route.opt):
                yield f"exact check: the {name} bound is {float(bound)!r}, far from {route.opt!r}"
