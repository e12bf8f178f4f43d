"""The mathematics that every kind of problem answers.

Each problem is the same game. We mix over choices t, the adversary picks a scenario x, and a tail
constraint (γ, δ) caps the chance of a ratio beyond γ. The dual has variables y for the ratio
constraints, z for the tail constraints, and one constraint for each choice. The code calls the
left-hand side of that constraint the choice's *charge*. The least charge, less Σ δ z, bounds OPT.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, ClassVar, Self

from ..core.document import Document
from ..core.errors import InputError, require_type
from ..core.rationals import Array, Number, Value, magnitude, quote, to_fraction
from ..core.released import ReleasedProblem, formerly
from ..core.tails import Tail, TailLike, tails_text, to_tails
from ..core.words import Data
from ..lp.program import Program
from .axis import Axis
from .play import Play
from .policy import Policy
from .programs import Parts, forecast, min_max
from .question import Question


class Competitive(ReleasedProblem, Question):
    """A question about competitive ratios, under tails."""

    tails: tuple[Tail, ...]
    prior: tuple[Fraction, ...] | None = None
    """With a prior over the scenarios, the goal is the expected ratio under it."""
    max_ratio: Fraction | None = None

    @property
    def sense(self) -> int:
        """1 for costs, -1 for gains."""
        return 1

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        """The same problem, with these tails in place of its own."""
        return replace(self, tails=tails)  # type: ignore[type-var]

    def as_json(self) -> Data:
        """What a result says of its problem."""
        return {"tails": [tail.as_json() for tail in self.tails]}

    @property
    def _tail_count(self) -> int:
        return len(self.tails)


class Problem(Competitive):
    """The mathematics that every kind of problem answers. To add a kind, start from `Tabular`.

    A method that takes an array keeps its arithmetic, which is floats or exact numbers. Choices
    and scenarios count from 0 in arrays. A method raises InputError if the kind cannot do what
    it asks.

    >>> import lp_skirental as ski
    >>> problem = ski.Instance(10, [(2, 0.1)])
    >>> isinstance(problem, ski.Problem), problem.shape
    (True, (10, 10))
    """

    formulations: ClassVar[tuple[str, ...]]
    """The default comes last."""

    def __post_init__(self) -> None:
        """A kind that is a dataclass takes its tails as users write them."""
        object.__setattr__(self, "tails", to_tails(self.tails, gains=self.sense < 0))

    # ---- What it is.

    @property
    @abstractmethod
    def axes(self) -> tuple[Axis, Axis]:
        """The choices, and the scenarios."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.axes[0].size, self.axes[1].size

    @property
    @abstractmethod
    def offline(self) -> Sequence[Fraction | int]:
        """The offline optimum, in each scenario."""

    def with_prior(
        self, prior: Iterable[Number] | None, *, max_ratio: Number | None = None
    ) -> Self:
        """The same problem, with this probability for each scenario, or with no prior."""
        raise InputError("this kind of problem takes no prior")

    # ---- Its programs.

    @abstractmethod
    def parts(self, formulation: str) -> Parts: ...

    def program(self, formulation: str) -> Program:
        if self.prior is None:
            return min_max(self.parts(formulation), self.sense)
        return forecast(self.parts(formulation), self.sense, self.prior, self.max_ratio)

    # ---- What a policy earns, and what multipliers charge.

    @abstractmethod
    def ratios(self, f: Array) -> Array:
        """The expected ratio in each scenario."""

    @abstractmethod
    def tail_probabilities(self, f: Array) -> Array:
        """The chance of a ratio beyond γ, for each tail and each scenario."""

    @abstractmethod
    def live_rows(self) -> Array:
        """For each tail and scenario, whether anything is bad. If not, the constraint reads 0 <=
        δ."""

    @abstractmethod
    def charges(self, y: Array, z: Array) -> Array:
        """Σ_x y_x ratio(t, x) + Σ z_cx [t is bad for (c, x)], for each choice t."""

    @formerly(prices="charges")
    def best_response(self, charges: Array) -> tuple[Value, Array]:
        """The least mean of these left-hand sides under any policy, and what each choice adds to
        it."""
        return charges.min(), charges - charges.min()

    def imbalance(self, f: Array) -> Value:
        """How far f is from being a policy, apart from its signs."""
        excess: Value = f.sum() - 1
        return magnitude(excess)

    @abstractmethod
    def play(self, policy: Policy) -> Play: ...

    def policy(self, probabilities: Iterable[Number] | Mapping[Any, Number]) -> Policy:
        """The policy with these probabilities on the choices. A key is a choice, counted from 1,
        or the tuple of its `details`."""
        return Policy(probabilities)

    # ---- As plain data.

    @classmethod
    @abstractmethod
    def from_statement(cls, statement: Data) -> Self: ...

    def describe(self) -> Document:
        said = [f"{name} = {value}" for name, value in self.statement().items()]
        return Document([", ".join([self.kind, *said, tails_text(self.tails)])])

    @property
    def size(self) -> int:
        """What its limits count."""
        return self.shape[0] * self.shape[1]


class Variant(Problem):
    """Another question about a problem, such as its best deterministic ratio. That problem answers
    whatever the variant does not."""

    @property
    @abstractmethod
    def _original(self) -> Problem: ...

    def __getattr__(self, name: str) -> Any:
        """What only the original's kind has, such as `n`."""
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._original, name)

    @property
    def size(self) -> int:
        return self._original.size

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self._original.axes

    @property
    def offline(self) -> Sequence[Fraction | int]:
        return self._original.offline

    def parts(self, formulation: str) -> Parts:
        return self._original.parts(formulation)

    def ratios(self, f: Array) -> Array:
        return self._original.ratios(f)

    def tail_probabilities(self, f: Array) -> Array:
        return self._original.tail_probabilities(f)

    def live_rows(self) -> Array:
        return self._original.live_rows()

    def charges(self, y: Array, z: Array) -> Array:
        return self._original.charges(y, z)

    @formerly(prices="charges")
    def best_response(self, charges: Array) -> tuple[Value, Array]:
        return self._original.best_response(charges)

    def imbalance(self, f: Array) -> Value:
        return self._original.imbalance(f)

    def play(self, policy: Policy) -> Play:
        return self._original.play(policy)

    def policy(self, probabilities: Iterable[Number] | Mapping[Any, Number]) -> Policy:
        return self._original.policy(probabilities)

    def from_statement(self, statement: Data) -> Any:  # type: ignore[override]
        return self._original.from_statement(statement)


def to_cap(max_ratio: Number, prior: object, *, gains: bool = False) -> Fraction:
    if prior is None:
        raise InputError("a maximum ratio needs a prior; without one, OPT is the competitive ratio")
    cap = to_fraction(max_ratio, "the maximum ratio")
    if gains and not 0 < cap <= 1:
        raise InputError(
            f"the least expected ratio allowed is {quote(cap)}; for gains, write above 0, up to 1"
        )
    if not gains and cap < 1:
        raise InputError(f"the maximum ratio is {quote(cap)}; write 1 or more")
    return cap


def require_problem(question: Question) -> Problem:
    question.require("ratios")
    return require_type(question, Problem, "a problem, such as an Instance or a Game")  # type: ignore[type-abstract]
