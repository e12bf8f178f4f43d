"""The paper's greedy, as the solver of an instance or of its LP(λ′)."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, Number, magnitude, quote, to_fraction
from ..core.released import formerly
from ..core.tails import Tail
from ..problems.base import Problem
from ..problems.conditions import Conditions
from ..problems.lp_solutions import to_solution
from ..problems.model import Model, question_of
from ..problems.solution import Solution, recast
from ..problems.solver import Approach, CrossCheck, Solver
from ..problems.weights import Weights, weigh
from .fast import search
from .fast.cover import deficient_cover
from .fast.days import Rental
from .instance import Instance
from .lambda_prime import MassProblem
from .mass_solution import MassSolution
from .rounding import by_directed_rounding, by_farkas


class SkiSolver(Solver):
    methods = ("greedy", "bisection")
    proof_format = "lp-skirental-certificate"
    lambda_prime: Fraction | None = None

    def __init__(self, problem: Instance) -> None:
        self.owner = self.problem = self.instance = problem
        self.rental = problem.rental

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        if exact and method == "bisection":
            raise InputError("bisection works in floats; for an exact answer, use another method")
        found: search.Found | None
        if self.lambda_prime is not None:
            found = search.most_mass(self.rental, self.lambda_prime, exact=exact, compiled=compiled)
        elif deficient_cover(self.rental) is None:
            found = search.least_ratio(self.rental, method=method, exact=exact, compiled=compiled)
        else:
            found = None
        return self._solution(method, found)

    def _solution(self, method: str, found: search.Found | None) -> Solution:
        if found is None:
            return Solution(instance=self.problem, method=method, status="infeasible")
        solution = Solution(
            instance=self.problem,
            method=method,
            status="optimal",
            opt=found.value,
            f=found.f,
            ratio_duals=found.y,
            tail_duals=found.z,
            other_duals={} if found.charge is None else {"total": -found.charge},
            binding=found.binding,
            steps=found.steps,
        )
        return self.finish(solution)

    def opt_and_prices(self) -> tuple[Fraction, list[Fraction]] | None:
        if self.rental.n == 1 or self.lambda_prime is not None or deficient_cover(self.rental):
            return None
        return search.opt_and_prices(self.rental)

    def prove(self, *, exact: bool) -> Weights:
        cover = deficient_cover(self.rental) if self.lambda_prime is None else None
        if cover:
            return by_farkas(self.rental, cover)
        if not exact and self.rental.n > 1:
            return by_directed_rounding(self.rental, self.lambda_prime)
        self.problem.require("exact")
        solution = self.solve("greedy", exact=True, compiled=None)
        return weigh(solution.f, Conditions.of(solution).multipliers, self.problem.offline)

    def least_delta(self, gamma: Fraction) -> Fraction | None:
        """Raise δ until the cheapest cover costs 1, and repeat until no cover costs less."""
        n, tails = self.rental
        low = Fraction(0)
        while cover := deficient_cover(Rental(n, (*tails, Tail(gamma, low)))):
            fixed = [tails[part.tail].delta for part in cover if part.tail < len(tails)]
            if len(fixed) == len(cover):
                return None
            low = Fraction(1 - sum(fixed), len(cover) - len(fixed))
        return low

    @property
    def paper_instance(self) -> Rental | None:
        return self.rental if self.lambda_prime is None else None

    def is_unique(self, priced: Array, usable: Callable[[], Array]) -> bool:
        return bool(priced.any(axis=0).all())  # day x's rows end in column x: a triangle

    @property
    def has_mass_problem(self) -> bool:  # type: ignore[override]
        return self.rental.n > 1 and self.lambda_prime is None

    @formerly(level="lambda_prime")
    def mass_problem(self, lambda_prime: Number) -> Problem:
        guess = to_fraction(lambda_prime, "λ′")
        if self.rental.n == 1:
            raise InputError("LP(λ′) is unbounded at n = 1, where OPT = 1; use n of 2 or more")
        if not 0 <= guess <= 10**12:
            raise InputError(f"λ′ is {quote(guess)}, but it is a guess of OPT - 1; write 0 to 1e12")
        return MassProblem(self.instance, guess)

    @property
    def approaches(self) -> list[Approach]:
        found = [
            Approach("greedy, compiled", "solve", "greedy", compiled=True),
            Approach("bisection", "solve", "bisection"),
            Approach("greedy, exact", "verify exact", "greedy", exact=True),
        ]
        if self.rental.n > 1:
            found.append(
                Approach("greedy as printed", "verify printed", "greedy", run=self.as_printed)
            )
        found += super().approaches
        found.append(Approach("highs, the dual", "verify dense", "highs", run=self._by_the_dual))
        if self.problem.allows("verify compact") or deficient_cover(self.rental):
            return found
        name = "highs compact, from the greedy's basis"
        return [*found, Approach(name, "warm start", "highs", run=self._from_own_basis)]

    def as_printed(self, *, lambda_prime: Number | None = None) -> Solution:
        from . import dual

        if lambda_prime is not None:
            return SkiSolver.of(self.mass_problem(lambda_prime)).as_printed()
        if self.lambda_prime is None:
            return self._solution("greedy as printed", dual.least_ratio(*self.rental))
        return self._solution("greedy as printed", dual.most_mass(*self.rental, self.lambda_prime))

    def _by_the_dual(self, *, lambda_prime: Number | None = None) -> Solution:
        """The dual's variables are the dual variables, and the dual variables of its constraints
        are f."""
        from ..lp.deciding import solve_by_the_dual

        question = question_of(self.problem, lambda_prime)
        program = question.program("dense")
        return to_solution(question, program, solve_by_the_dual(program), "highs, the dual")

    def _from_own_basis(self, *, lambda_prime: float | None = None) -> Solution:
        greedy = self.solve("greedy", exact=False, compiled=None)
        return from_greedy_basis(greedy, lambda_prime=lambda_prime)

    def cross_check(self, solution: Solution, solve: Callable[..., Solution]) -> CrossCheck:
        """LP(OPT - 1) must have the mass 1."""
        if not self.has_mass_problem:
            return super().cross_check(solution, solve)
        second = solve(lambda_prime=max(solution.opt - 1, 0))
        if second.status != "optimal":
            raise SolverError("it calls LP(OPT - 1) infeasible, though f = 0 is feasible")
        errors = {"the mass of LP(OPT - 1) differs from 1": magnitude(second.value - 1)}
        return CrossCheck(errors, [second.residuals()], float(second.value))


class MassSolver(SkiSolver):
    proof_format = "lp-skirental-mass-certificate"

    def __init__(self, problem: MassProblem) -> None:
        super().__init__(problem.instance)
        self.owner = self.problem = problem
        self.lambda_prime = problem.lambda_prime

    @property
    def numbers(self) -> list[str]:
        return []

    def as_asked(self) -> tuple[Problem, Fraction | None]:
        return self.instance, self.lambda_prime

    def finish(self, solution: Solution) -> Solution:
        guess = self.lambda_prime if solution.exact else float(self.lambda_prime or 0)
        moved = replace(solution, instance=self.instance, lambda_prime=guess, mass=solution.opt)
        return replace(recast(moved, MassSolution), opt=None, asked=self.lambda_prime)  # type: ignore[arg-type]


def from_greedy_basis(greedy: Solution, *, lambda_prime: float | None = None) -> Solution:
    """Let HiGHS price the greedy's basis. It pivots only if that basis is not optimal."""
    guess = None if lambda_prime is None else Fraction(lambda_prime)
    model = Model(question_of(greedy.instance, guess), "highs", "compact")
    model.start_from(np.asarray(greedy.binding))
    return model.solve()
