"""What a state machine is, whether its inputs have a horizon or not."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self

from ...core.document import Document, Table
from ...core.errors import InputError
from ...core.rationals import Number, quote, to_fraction, to_whole
from ...core.tails import Tail, TailLike, to_tails
from ...core.words import Data, table_rows
from ...problems.base import Competitive, to_cap
from ...problems.presentation import Presentation
from ...problems.several_kinds import SeveralKinds
from ...problems.statements import entries, lines
from .draws import DrawsLike, to_draws
from .machine import Draws, Input, Machine, Rules

_OPTIONS = (
    "horizon",
    "maximise",
    "tails",
    "max_ratio",
    "title",
    "additive",
    "deterministic",
)
_USUAL_BUDGET = 20


@dataclass(frozen=True, init=False, repr=False, eq=False)
class StateMachine(SeveralKinds, Competitive):
    kind = "online"
    formulations: ClassVar[tuple[str, ...]] = ("compact",)

    machine: Machine
    horizon: int
    maximise: bool
    draws: Draws | None
    tails: tuple[Tail, ...]
    title: str
    additive: bool
    deterministic: bool
    budget: float
    is_timed = False
    """Whether the budget is on the clock. If not, it stands for about as much counted work."""
    predicted: Mapping[Input, Fraction] | None
    """The prior, by input."""
    max_ratio: Fraction | None

    def __init__(
        self,
        *,
        start: Hashable = None,
        requests: Iterable[object] = (),
        moves: Rules | Machine,
        closing: Callable[[Any], Number] | None = None,
        horizon: Number | None = None,
        maximise: bool = False,
        draws: DrawsLike | None = None,
        tails: Iterable[TailLike] = (),
        prior: Mapping[Any, Number] | None = None,
        max_ratio: Number | None = None,
        additive: bool = False,
        deterministic: bool = False,
        budget: Number | None = None,
        title: str = "a state machine",
    ) -> None:
        flags = {"maximise": maximise, "additive": additive, "deterministic": deterministic}
        for name, flag in flags.items():
            if not isinstance(flag, bool):
                raise InputError(f"{name} is {quote(flag)}; write true or false")
        seconds = float(_USUAL_BUDGET if budget is None else to_fraction(budget, "the budget"))
        if seconds <= 0:
            raise InputError(f"the budget is {quote(budget)}; write a number of seconds above 0")
        machine = moves if isinstance(moves, Machine) else Machine(start, requests, moves, closing)
        drawn = None if draws is None else to_draws(machine, draws)
        fields: Data = flags | {"machine": machine, "draws": drawn, "budget": seconds}
        fields |= {"tails": to_tails(tails, gains=maximise), "title": str(title), "predicted": None}
        fields["is_timed"] = budget is not None
        fields["max_ratio"] = (
            None if max_ratio is None else to_cap(max_ratio, prior, gains=maximise)
        )
        vars(self).update(fields)
        vars(self)["horizon"] = "any" if is_any(horizon) else horizon
        self._require_its_class()
        self._complete(horizon, prior)

    @classmethod
    def _kind_for(cls, options: Mapping[str, Any]) -> str:
        return "every length" if is_any(options.get("horizon")) else "state machine"

    @abstractmethod
    def _complete(self, horizon: Number | None, prior: Mapping[Any, Number] | None) -> None:
        """Check the options that depend on the horizon, and find the size."""

    @property
    def is_endless(self) -> bool:
        """Whether it is about inputs of every length. The `horizon` is then "any"."""
        return is_any(self.horizon)

    @property
    def skips_idle(self) -> bool:
        """Under draws or a prior, even a request that changes nothing tells us something."""
        return not (self.draws or self.predicted)

    def changed(self, **options: Any) -> Any:
        """The same machine, with other values for some of the options. With another horizon, it
        may be of another class."""
        same: Data = {name: getattr(self, name) for name in _OPTIONS}
        prior = {self._names(p): odds for p, odds in (self.predicted or {}).items()}
        given: Data = {"draws": self._named_draws(), "prior": prior or None}
        given["budget"] = self.budget if self.is_timed else None
        return type(self)(moves=self.machine, **same | given | options)

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        changed: Self = self.changed(tails=tails)
        return changed

    def with_prior(
        self, prior: Mapping[Any, Number] | None, *, max_ratio: Number | None = None
    ) -> Self:
        changed: Self = self.changed(prior=prior, max_ratio=max_ratio)
        return changed

    def _names(self, requests: Input) -> tuple[str, ...]:
        return tuple(self.machine.requests[r] for r in requests)

    def _named_draws(self) -> list[dict[str, Fraction]] | None:
        requests = self.machine.requests
        return [{requests[r]: p for r, p in step.items()} for step in self.draws or ()] or None

    @property
    def sense(self) -> int:
        return -1 if self.maximise else 1

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _essence(self) == _essence(other)

    def __hash__(self) -> int:
        return hash((self.title, self.horizon, self.tails))

    def __repr__(self) -> str:
        return f"<Online: {self}>"

    def statement(self) -> Data:
        head = {"title": self.title, "horizon": self.horizon, "maximise": self.maximise}
        return head | self.machine.statement()

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        lists = ["requests", "moves", "closing", "draws", "prior"]
        plain = ["title", "horizon", "maximise", "max_ratio", "additive", "deterministic"]
        given = entries(statement, ["start", *lists[:2]], [*plain, *lists[2:]], lists=lists)
        closing = lines(given, "closing", ("state", "cost"), unique=1)
        moves = lines(given, "moves", ("state", "request", "move", "cost", "next"), unique=3)
        steps: dict[int, dict[str, str]] = {}
        for step, request, chance in lines(
            given, "draws", ("step", "request", "probability"), unique=2
        ):
            steps.setdefault(to_whole(step, "a step"), {})[request] = chance
        machine = Machine.from_rows(
            str(given["start"]), list(map(str, given["requests"])), moves, dict(closing)
        )
        draws = [steps.get(count, {}) for count in range(1, len(steps) + 1)] or None
        options = {key: given[key] for key in plain if key in given}
        odds = given.get("prior")
        if odds is not None:
            if not all(isinstance(line, list) and len(line) == 2 for line in odds):
                raise InputError("prior needs lines of [input, probability]")
            options["prior"] = {p if isinstance(p, str) else tuple(p): chance for p, chance in odds}
            if len(options["prior"]) < len(odds):
                raise InputError("an input appears twice in the prior; keep one")
        return cls(moves=machine, draws=draws, **options)

    def as_json(self) -> Data:
        read = {"states": len(self.machine.states), "requests": self.machine.requests}
        return {"horizon": self.horizon, "maximise": self.maximise} | read | super().as_json()

    def describe(self) -> Document:
        rows = table_rows(self.machine.statement()["moves"], list, 20)
        table = Table(
            ("state", "request", "move", "gain" if self.maximise else "cost", "next"), rows
        )
        return Document([Table(None, Presentation.of(self).facts()), table])


def _essence(problem: StateMachine) -> tuple[object, ...]:
    """A saved machine may know more states than its horizon can meet."""
    said = problem.statement()
    reach = problem.size if problem.is_endless else problem.horizon
    return problem.tails, said | {"moves": None, "closing": None}, problem.machine.within(reach)


def is_any(horizon: object) -> bool:
    return isinstance(horizon, str) and horizon.strip().lower() == "any"
