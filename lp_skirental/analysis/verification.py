"""Solve one problem every way that suits its size, and compare."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..core.document import Block, Displayable, Document, Table
from ..core.errors import CannotRun, ProofError, SolverError
from ..core.interrupts import heeding_ctrl_c
from ..core.rationals import magnitude, to_float
from ..core.words import Data, json_float
from ..problems.conditions import Residuals
from ..problems.presentation import QuestionPresentation
from ..problems.question import Question
from ..problems.solution import Solution
from ..problems.solver import QuestionSolver
from ..problems.solving import solve
from ..problems.subjects import Subject, pose
from ..proof.certificate import Certificate
from ..proof.certify import certify

TOLERANCE = 1e-9
"""Floats agree if they differ by at most this much, times OPT."""


@dataclass(frozen=True, kw_only=True)
class Route:
    """One way to the answer. `mass` is that of LP(OPT - 1), by the same method."""

    name: str
    status: str
    opt: float | None = None
    mass: float | None = None
    f_difference: float | None = None
    """The largest difference from the first method's f. None unless the optimum is unique."""
    residuals: Residuals | None = None
    """The worse of the two programs' residuals."""
    seconds: float = 0.0
    problems: tuple[str, ...] = ()
    remark: str | None = None
    """How a float solver differs from the exact answer, where its tolerance allows that."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Verification(Displayable):
    """Every method's answer to one problem, and where they disagree."""

    instance: Question
    routes: tuple[Route, ...]
    skipped: dict[str, str]
    """Each method that did not run, and why."""
    certificate: Certificate | None
    """Present only if the checker accepted it."""
    problems: tuple[str, ...]
    tolerance: float = TOLERANCE
    why_undecided: str | None = None
    """The constraints and the rounded numbers on which the verdict hangs, if it does."""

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
            asdict(route)
            | {
                "opt": json_float(route.opt),
                "residuals": route.residuals and route.residuals._asdict(),
            }
            for route in self.routes
        ]
        return self.instance.as_json() | {
            "ok": self.ok,
            "proved": self.proved,
            "status": self.status,
            "opt": json_float(self.opt),
            "tolerance": self.tolerance,
            "routes": routes,
            "skipped": [{"name": name, "reason": why} for name, why in self.skipped.items()],
            "proof": self.certificate and self.certificate.verdict.as_json(),
            "problems": self.problems,
            "why_undecided": self.why_undecided,
        }

    def describe(self) -> Document:
        with_mass = any(route.mass is not None for route in self.routes)

        def show(route: Route) -> list[str]:
            errors = (route.f_difference, *(route.residuals or [None] * 3))
            opt = route.status if route.opt is None else _twelve_digits(route.opt)
            mass = "-" if route.mass is None else f"{route.mass:.12f}"
            values = [opt, mass] if with_mass else [opt]
            return [route.name, *values, *map(_error_text, errors), _agreement(route)]

        header = [
            "method",
            "OPT",
            *(["mass at OPT-1"] if with_mass else []),
            "f diff",
            "primal",
            "dual",
            "gap",
        ]
        blocks: list[Block] = [str(self.instance)]
        blocks += QuestionPresentation.of(self.instance).further_facts()
        blocks.append(Table([*header, "agrees"], list(map(show, self.routes))))
        if self.skipped:
            blocks.append(Table(("skipped", "why"), list(self.skipped.items())))
        remarks = [(route.name, route.remark) for route in self.routes if route.remark]
        if remarks:
            blocks.append(Table(("differs in floats", "how, and why"), remarks))
        if self.problems:
            return Document([*blocks, Table(["DISAGREEMENT"], [[text] for text in self.problems])])
        if self.why_undecided:
            return Document([*blocks, f"The status is undecided. {self.why_undecided}"])
        agreeing = len(self.routes) - len(remarks)
        who = f"The other {agreeing}" if remarks else f"All {agreeing}"
        if agreeing == 1:
            lines = [["No other method confirms the first."]]
        elif self.status in ("infeasible", "unbounded"):
            lines = [[f"{who} methods agree that it is {self.status}."]]
        else:
            lines = [[f"{who} methods agree within {self.tolerance:.0e} × OPT."]]
            if self.routes[0].f_difference is None and self.instance.allows("ratios"):
                lines.append(["f was not compared, as the optimum may not be unique."])
        if self.certificate is not None:
            lines.append([f"Exact check: {self.certificate.verdict}"])
        return Document([*blocks, Table(None, lines)])


@heeding_ctrl_c()
def verify(instance: Subject) -> Verification:
    """Compare the problem's own solver, every LP method that suits its size, and a proof.

    The methods must agree on status, OPT and (where it is unique) f. Each must be primal and dual
    feasible with no gap. In ski rental the same goes for LP(OPT - 1), whose mass must be 1.

    Args:
        instance: Any problem, a model, or an LP of CVXPY, PuLP or highspy.

    Returns:
        A `Verification`. It is `ok` if all methods agree, and `proved` if the exact check passed
        too.

    Raises:
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> result = ski.verify(ski.Instance(10, [(2, 0.1)]))
    >>> result.ok, result.proved
    (True, True)
    """
    instance = pose(instance, "verification").as_one()
    instance.require("solve")
    solvers, skipped = _plan(instance)
    routes, reference, unique = [], None, False
    for name, solver in solvers.items():
        start = time.perf_counter()
        try:
            solution = solver()
            if reference is None:
                reference = solution
                unique = bool(QuestionSolver.of(instance).has_one_policy(solution))
            route = _compare(
                Route(name=name, status=solution.status), solution, solver, reference, unique
            )
            if route.problems:
                route = _unless_excused(
                    route, QuestionSolver.of(instance).why_floats_differ(solution)
                )
        except CannotRun as error:
            skipped[name] = str(error)
            continue
        except SolverError as error:
            route = Route(name=name, status="error", problems=(str(error),))
        routes.append(replace(route, seconds=time.perf_counter() - start))

    problems = [f"{route.name}: {problem}" for route in routes for problem in route.problems]
    certificate = None
    why_undecided = reference.why_undecided if reference else None
    if why_undecided:
        skipped["exact check"] = "there is no verdict to prove"
    elif instance.allows("certificate"):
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
        why_undecided=why_undecided,
    )


def _unless_excused(route: Route, excuse: str | None) -> Route:
    if excuse is None:
        return route
    return replace(route, problems=(), remark=f"{route.problems[0]}; {excuse}")


def _error_text(error: float | None) -> str:
    if error is None:
        return "-"
    return f"{error:.0e}" if error else "0"


def _agreement(route: Route) -> str:
    if route.problems:
        return "NO"
    return "see below" if route.remark else "yes"


def _twelve_digits(value: float) -> str:
    return f"{value:.12f}" if not value or 1e-3 <= abs(value) < 1e9 else f"{value:.12e}"


def _plan(problem: Question) -> tuple[dict[str, Callable[..., Any]], dict[str, str]]:
    """The methods to run, and the reasons for those left out."""
    solvers, skipped = {}, {}
    for name, task, method, form, exact, compiled, run in QuestionSolver.of(problem).approaches:
        options: Data = {
            "method": method,
            "formulation": form,
            "exact": exact,
            "compiled": compiled,
        }
        if problem.allows(task):
            solvers[name] = run or partial(solve, problem, **options)
        else:
            skipped[name] = problem.excess(task)
    return solvers, skipped


def _compare(
    route: Route,
    solution: Solution,
    solver: Callable[..., Solution],
    reference: Solution,
    unique: bool,
) -> Route:
    route = replace(route, opt=None if solution.opt is None else to_float(solution.opt))
    if solution.status != reference.status:
        problem = f"it says {solution.status}, where the first method says {reference.status}"
        return replace(route, problems=(problem,))
    if solution.status in ("infeasible", "unbounded", "undecided"):
        return route

    errors = {}
    if solution.status == "optimal":
        gap = Fraction(solution.opt) - Fraction(reference.opt)
        errors["OPT differs from the first method's"] = magnitude(gap)
    if unique:
        difference = float(np.abs(solution.f.astype(float) - reference.f).max())
        errors["f differs from the first method's"] = difference
        route = replace(route, f_difference=difference)
    more = QuestionSolver.of(solution.instance).cross_check(
        solution if solution.exact else reference, solver
    )
    route = replace(route, mass=more.mass)
    errors = errors | more.errors
    parts = zip(solution.residuals(), *more.residuals, strict=True)
    worst = Residuals(*(None if None in part else np.max(part).item() for part in parts))
    names = (
        "a primal constraint is broken",
        "a dual constraint is broken",
        "the dual bound misses the optimum",
    )
    errors |= {name: error for name, error in zip(names, worst, strict=True) if error is not None}
    allowed = TOLERANCE * max(1.0, abs(to_float(reference.opt or 0)))
    problems = (f"{what} by {to_float(e):.1e}" for what, e in errors.items() if not e <= allowed)
    return replace(route, residuals=worst, problems=tuple(problems))


def _against_proof(route: Route, certificate: Certificate) -> Iterator[str]:
    if (certificate.status == "infeasible") != (route.status == "infeasible"):
        yield f"exact check: {route.name} says {route.status}, against the certificate"
    elif route.opt is not None:
        for name, bound in (("lower", certificate.lower), ("upper", certificate.upper)):
            if bound is None:
                continue
            proved = to_float(bound)
            if not math.isclose(route.opt, proved, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
                yield f"exact check: the {name} bound is {proved!r}, far from {route.opt!r}"
