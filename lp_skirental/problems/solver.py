"""How a kind of problem is solved and proved. The usual way is its LP, with the dual variables."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import kinds
from ..core.companions import Companion
from ..core.errors import InputError
from ..core.rationals import Array, Number, Value, integer_text, magnitude, quote, to_fraction
from ..core.released import ReleasedSolver, formerly
from ..core.tails import Tail
from ..core.words import Data
from ..lp.adapter import BACKENDS
from .base import Problem
from .conditions import TOLERANCE, Conditions, Residuals
from .play import NEGLIGIBLE
from .question import AnswerOfItsOwn, Question, Task
from .rows import OwnRow, as_general_lp
from .solution import Solution
from .weights import Proof, Weights

if TYPE_CHECKING:
    from ..lp.general import GeneralLP

FORMULATIONS = ("dense", "compact")
_OPTIONAL = ("max_ratio", "term")


class Approach(NamedTuple):
    """A way to solve, for `verify` to compare, and the limit that says when it suits."""

    name: str
    task: Task
    method: str
    formulation: str | None = None
    exact: bool = False
    compiled: bool | None = None
    run: Callable[..., Solution | AnswerOfItsOwn] | None = None
    """For one that `solve` does not offer."""


class CrossCheck(NamedTuple):
    """What a kind has `verify` look at, beside the solution's own conditions."""

    errors: dict[str, Value]
    """By what would be wrong. Each should be 0."""
    residuals: list[Residuals]
    mass: float | None = None


class QuestionSolver(ReleasedSolver, Companion):
    """How any question is solved and proved."""

    job = "solver"
    methods: tuple[str, ...] = ()
    """Its own methods, which `solve` and `prove` use. The first is the default."""
    is_a_family = False
    """Whether it becomes a question to solve only once a sweep has fixed its numbers."""
    problem: Question

    def __init__(self, problem: Question) -> None:
        self.owner = self.problem = problem

    def solve(
        self, method: str, *, exact: bool, compiled: bool | None
    ) -> Solution | AnswerOfItsOwn:
        raise NotImplementedError

    def prove(self, *, exact: bool) -> Proof:
        """With lower = upper if `exact`, else a narrow interval."""
        raise NotImplementedError

    def whole_lp(self, formulation: str | None, rows: Sequence[OwnRow] = ()) -> "GeneralLP":
        """Its program, to export or to dualise."""
        self.problem.require("export")
        raise NotImplementedError

    def without_coins(self) -> Problem:
        """The same problem, for deterministic algorithms."""
        raise InputError("this has no deterministic optimum; leave out deterministic")

    @formerly(level="lambda_prime")
    def mass_problem(self, lambda_prime: Number) -> Problem:
        raise InputError("LP(λ′) belongs to ski rental; for this problem, leave out lambda_prime")

    def as_asked(self) -> tuple[Question, Fraction | None]:
        """The inverse of `mass_problem`."""
        return self.problem, None

    def own_dual(self) -> Question | None:
        """The dual, where it is not that of one whole LP."""
        return None

    def own_bound(
        self, guess: Mapping[Any, Any] | None, at: Mapping[str, Any], sizes: Sequence[int] | None
    ) -> Any:
        """What a guess of the dual solution proves, where that is not about one whole LP."""
        return None

    # ---- For sweeps.

    @property
    def numbers(self) -> list[str]:
        """The names of the single numbers in it, which a sweep can vary."""
        return []

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Question:
        return self.problem

    @property
    def paper_instance(self) -> tuple[int, tuple[Tail, ...]] | None:
        """n and the tails, if the problem is just that. Such problems are solved in batches."""
        return None

    def prices(self, solution: Any) -> dict[str, Value]:
        """The shadow prices, by the names of their constraints."""
        return {}

    def binding_tails(self, solution: Any) -> tuple[int, ...]:
        """Those with a shadow price, counted from 1."""
        return ()

    # ---- For `verify`. Each `solution` is what this solver returns.

    @property
    def approaches(self) -> list[Approach]:
        """The others are compared with the first."""
        raise NotImplementedError

    def cross_check(self, solution: Any, solve: Callable[..., Any]) -> CrossCheck:
        """Further checks of an optimum. `solve` is the approach under test."""
        return CrossCheck({}, [])

    def has_one_policy(self, solution: Any) -> bool | None:
        """Whether every optimum must have this one's f. None if an answer has no f."""
        return None

    def why_floats_differ(self, solution: Any) -> str | None:
        """Why a float solver may give this answer though it is not the exact one, if it may."""
        return None

    # ---- Certificates.

    @property
    def proof_format(self) -> str:
        return f"{kinds.PREFIX}{self.problem.kind}-certificate"

    @property
    def proof_kind(self) -> Data:
        """The keys that tell the checker which kind of certificate it has."""
        return {"format": self.proof_format}

    @property
    def tails(self) -> tuple[Tail, ...]:
        """Those that a certificate must list."""
        return ()

    def written_proof(self, weights: Weights) -> Data:
        raise NotImplementedError

    def read_terms(self, terms: Any) -> dict[int, Fraction]:
        """The coefficients on f of an own constraint, from the terms that a certificate lists."""
        return {int(t) - 1: to_fraction(a, "a coefficient") for t, a in terms.items()}


class Solver(QuestionSolver):
    """For a problem with ratios. Every member has a default. With no `methods` of its own, the LP
    solves it, proves it, and finds its least δ."""

    has_mass_problem = False
    problem: Problem

    # ---- With a method of its own.

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Solution:
        raise NotImplementedError

    def least_delta(self, gamma: Fraction) -> Value | None:
        """The least δ at which one more tail (γ, δ) can be met, if any. A float is rounded up."""
        raise NotImplementedError

    def opt_and_prices(self) -> tuple[Fraction, Sequence[Fraction]] | None:
        """The exact OPT and shadow prices, if the kind has them sooner than a whole solution."""
        return None

    # ---- Around any method.

    @property
    def suits_one_lp(self) -> bool:
        """Whether a curve of optima is best traced on one LP, and not by a solve for each point."""
        return not self.methods

    def tail(self, gamma: Number, delta: Number) -> Tail:
        return Tail(gamma, delta, gains=self.problem.sense < 0)

    def finish(self, solution: Solution) -> Solution:
        """A kind may hand out a subclass of Solution that knows more."""
        return solution

    def whole_lp(self, formulation: str | None, rows: Sequence[OwnRow] = ()) -> "GeneralLP":
        name = choose_formulation(self.problem, formulation, compact="export")
        return as_general_lp(self.problem.program(name), rows)

    def require_own_rows(self) -> None:
        """Refuse if constraints added to the program would not mean what they say."""

    def is_unique(self, priced: Array, usable: Callable[[], Array]) -> bool:
        """Whether only one policy on the `usable` choices keeps the `priced` constraints tight."""
        return False

    def has_one_policy(self, solution: Solution) -> bool:
        """The constraints with a positive dual variable are tight at every optimum, and they may
        fix f."""
        if solution.ratio_duals is None or solution.rows or solution.unprovable:
            return False
        conditions = Conditions.of(solution)
        priced = conditions.priced()
        priced[1:] &= solution.instance.live_rows()
        return self.is_unique(priced, lambda: conditions.reduced_costs() <= TOLERANCE)

    def policy_of(self, solution: Solution) -> object:
        """What `evaluate` plays, given a solution of this problem."""
        return self.problem.policy(solution.f.astype(float))

    def pure(self, usable: Array) -> Array:
        """A policy that tosses no coin, on the `usable` choices."""
        return np.asarray(np.arange(len(usable)) == usable.argmax(), dtype=int)

    def without_coins(self) -> Problem:
        problem: Problem = kinds.problem_class("without coins")(self.problem)
        return problem

    def least_gamma(self, tail: Tail) -> Fraction | None:
        """The least γ at which one more tail with this δ can be met, where the kind can tell."""
        return None

    def as_asked(self) -> tuple[Problem, Fraction | None]:
        return self.problem, None

    @property
    def approaches(self) -> list[Approach]:
        tasks: dict[str, Task] = {"dense": "verify dense", "compact": "verify compact"}
        return [
            Approach(f"{backend} {form}", tasks[form], backend, form)
            for form in self.problem.formulations
            for backend in BACKENDS
        ]

    # ---- For sweeps.

    def prices(self, solution: Solution) -> dict[str, Value]:
        return {f"tail{c}": price for c, price in enumerate(solution.shadow_prices, 1)}

    def binding_tails(self, solution: Solution) -> tuple[int, ...]:
        return priced_tails(solution.shadow_prices)

    @property
    def numbers(self) -> list[str]:
        given = ((k, v) for k, v in self.problem.statement().items() if not isinstance(v, list))
        return [k for k, v in given if re.fullmatch(r"[\d./]+", str(v)) or k in _OPTIONAL]

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Problem:
        changed = type(self.problem).from_statement(self.problem.statement() | dict(numbers))
        return changed.with_tails(self.problem.tails)

    def saved(self) -> Data:
        """The statement, as a problem's own file holds it."""
        return self.problem.statement()

    # ---- Certificates.

    @property
    def tails(self) -> tuple[Tail, ...]:
        return self.problem.tails

    def written_proof(self, weights: Weights) -> Data:
        return self.proof_header(weights) | weights.listed_rows() | weights.listed()

    def written_part(self, weights: Weights) -> Data:
        """The tails and the weights, for a certificate that holds several proofs."""
        written = self.written_proof(weights)
        stated = {"format", "version", *self.problem.statement()}
        return {key: value for key, value in written.items() if key not in stated}

    def proof_header(self, weights: Weights) -> Data:
        """Own constraints raise the version, since an older checker would ignore them."""
        header = {"format": self.proof_format, "version": 2 if weights.rows else 1}
        statement = self.problem.statement()
        tails = self.problem.tails
        objective = {"u": [integer_text(weights.u)]} if "prior" in statement else {}
        return header | statement | objective | {"tails": [tail.as_json() for tail in tails]}


def without_coins(question: Question) -> Problem:
    return QuestionSolver.of(question).without_coins()


def priced_tails(shadow_prices: Sequence[Value]) -> tuple[int, ...]:
    return tuple(c for c, price in enumerate(shadow_prices, 1) if magnitude(price) > NEGLIGIBLE)


def choose_formulation(problem: Problem, name: str | None, *, compact: Task = "compact") -> str:
    """Apply the default, and refuse a formulation that cannot take the problem."""
    if name is not None and name not in FORMULATIONS:
        raise InputError(f"the formulation is {quote(name)}; choose dense or compact")
    problem.require("multipliers")
    name = name or problem.formulations[-1]
    if name not in problem.formulations:
        raise InputError(f"this problem has no {name} formulation; use {problem.formulations[-1]}")
    problem.require("dense" if name == "dense" else compact)
    return name
