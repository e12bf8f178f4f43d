"""An online problem of many decisions."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...core import limits
from ...core.document import Document, Table
from ...core.errors import InputError, LimitError, SkiRentalError
from ...core.rationals import Array, Number, Value, fraction_text, quote, to_fraction, to_whole
from ...core.released import formerly
from ...core.tails import Tail, TailLike, tails_text, to_tails
from ...core.words import Data, table_rows
from ...lp.program import Columns, Rows, picks
from ..axis import Axis, Names
from ..base import Problem
from ..game import to_cap
from ..play import Play
from ..policy import Policy
from ..presentation import Presentation
from ..programs import Parts
from ..statements import entries, lines
from . import runs
from .algorithm import COLUMNS, Algorithm, from_flows
from .draws import DrawsLike, to_draws, to_prior
from .endless.cycles import for_every_length
from .endless.offsets import close_up
from .flow import Flow
from .functions import Function, Stepper
from .machine import Draws, Input, Machine, Rules, measure
from .measuring import up_to
from .situations import Situations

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
_FREE_INPUTS = (
    " An input that is free offline has no ratio unless we pay nothing on it too. So the algorithm "
    "must do that, even on inputs that the prior leaves out, and this can raise OPT."
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Online(Problem):
    """A problem of many decisions, as a state machine. The adversary fixes the input in advance.
    OPT is the best strict competitive ratio of any randomised algorithm that meets the tails.

    Args:
        start: The first state. A state is any hashable value.
        requests: All that can be asked.
        moves: A function from a state and a request to the ways to serve it, each (name, cost, next
            state).
        closing: A function from a state to what is paid if the input ends there.
        horizon: The most requests in an input, or "any" for inputs of every length.
        maximise: Whether the costs are gains. Ratios are then at most 1, and a tail bounds P[ratio
            < γ].
        draws: For random requests, {request: probability} for each step. The ratio is then E[ours]
            / E[offline], and a tail counts the draws and our coins together.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        prior: {input: probability}, where an input is a tuple of requests. The goal is then the
            best expected ratio under it. A prediction is one input with the probability 1.
        max_ratio: With a prior, the worst expected ratio that any input may have.
        additive: For every length: allow a constant on top of the ratio times the offline cost.
        deterministic: For every length: allow no coins. `solve` has this option for any problem.
        budget: For every length: how many seconds to spend on making the bounds meet. Without it
            the work is counted, and not timed, so the answer is the same on every run.
        title: What results call it.

    Raises:
        InputError: A state has no move, or one of your functions fails.
        LimitError: The machine is too large. A horizon that is only too long for the LP is refused
            when it is solved, with the longest one that fits.

    >>> import lp_skirental as ski
    >>> def moves(owned, day):
    ...     return [("ski", 0, True)] if owned else [("rent", 1, False), ("buy", 3, True)]
    >>> skis = ski.Online(start=False, requests=["snow"], moves=moves, horizon=9)
    >>> ski.solve(skis, exact=True).opt
    Fraction(27, 19)
    """

    kind = "online"
    formulations = ("compact",)
    limits = limits.FOR_MACHINES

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
        self._size: int | LimitError
        if is_any(horizon):
            self._for_every_length(has_prior=prior is not None)
        else:
            self._up_to(horizon, prior)

    def _up_to(self, horizon: Number | None, prior: Mapping[Any, Number] | None) -> None:
        drawn = self.draws
        if horizon is None and drawn is None:
            raise InputError("give the horizon: the most requests that an input can have, or any")
        length = len(drawn or ()) if horizon is None else to_whole(horizon, "the horizon")
        if drawn and length != len(drawn):
            raise InputError(f"the horizon is {length}, but the draws have {len(drawn)} steps")
        if drawn and prior is not None:
            raise InputError("draws are a prior already; give either draws or a prior")
        if self.additive:
            raise InputError(
                "at a horizon, a constant would cover any cost; additive needs the horizon any"
            )
        if self.deterministic:
            raise InputError(
                "at a horizon, give deterministic=True to solve, and not to the problem"
            )
        predicted = None if prior is None else to_prior(self.machine, prior, length)
        vars(self).update(horizon=length, predicted=predicted)
        shortcuts = {"with_paid": bool(self.tails), "skips_idle": self.skips_idle}
        try:
            vars(self)["_size"] = measure(self.machine, length, drawn, **shortcuts)
        except LimitError as error:  # it has no LP, but an algorithm can still be measured on it
            if length > limits.MAX_MEASURED:
                raise
            try:
                self.machine.explore(length, drawn)
            except SkiRentalError:
                raise error from None
            vars(self)["_size"] = error

    def _for_every_length(self, *, has_prior: bool) -> None:
        for given, name in (
            (self.maximise, "gains"),
            (self.draws, "draws"),
            (has_prior, "a prior"),
        ):
            if given:
                raise InputError(f"the horizon any cannot take {name}; give a number of requests")
        if self.additive and self.tails:
            raise InputError(
                "a tail is about the strict ratio of a run, so it cannot go with additive"
            )
        states = close_up(self.machine)
        vars(self).update(horizon="any", limits=limits.FOR_EVERY_LENGTH, _size=len(states))

    @property
    def is_endless(self) -> bool:
        """Whether it is about inputs of every length. The `horizon` is then "any"."""
        return is_any(self.horizon)

    @property
    def skips_idle(self) -> bool:
        """Under draws or a prior, even a request that changes nothing tells us something."""
        return not (self.draws or self.predicted)

    @cached_property
    def _must_match_free_inputs(self) -> bool:
        """Under a prior this is a guard that nobody asked for, so results say where it applies."""
        is_costly = self.predicted is not None and not self.maximise
        return is_costly and self.machine.can_overpay(self.horizon)

    def changed(self, **options: Any) -> Self:
        """The same machine, with other values for some of the options."""
        same: Data = {name: getattr(self, name) for name in _OPTIONS}
        prior = {self._names(p): odds for p, odds in (self.predicted or {}).items()}
        given: Data = {"draws": self._named_draws(), "prior": prior or None}
        given["budget"] = self.budget if self.is_timed else None
        return type(self)(moves=self.machine, **same | given | options)

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return self.changed(tails=tails)

    def with_prior(
        self,
        prior: Iterable[Number] | Mapping[Any, Number] | None,
        *,
        max_ratio: Number | None = None,
    ) -> Self:
        if prior is not None and not isinstance(prior, Mapping):
            inputs = (self._names(one.input) for one in self.flow.scenarios)
            prior = {requests: p for requests, p in zip(inputs, prior, strict=True) if p}
        return self.changed(prior=prior, max_ratio=max_ratio)

    @cached_property
    def prior(self) -> tuple[Fraction, ...] | None:  # type: ignore[override]
        if not (odds := self.predicted):
            return None
        return tuple(odds.get(one.input, Fraction(0)) for one in self.flow.scenarios)

    def _names(self, requests: Input) -> tuple[str, ...]:
        return tuple(self.machine.requests[r] for r in requests)

    def _named_draws(self) -> list[dict[str, Fraction]] | None:
        requests = self.machine.requests
        return [{requests[r]: p for r, p in step.items()} for step in self.draws or ()] or None

    def __eq__(self, other: object) -> bool:
        """A saved machine may know more states than its horizon can meet."""

        def essence(problem: Online) -> tuple[object, ...]:
            said = problem.statement() | {"moves": None, "closing": None}
            return (
                problem.tails,
                said,
                problem.machine.within(problem.size if problem.is_endless else problem.horizon),
            )

        return type(other) is type(self) and essence(self) == essence(other)

    def __hash__(self) -> int:
        return hash((self.title, self.horizon, self.tails))

    def __repr__(self) -> str:
        return f"<Online: {self}>"

    def __str__(self) -> str:
        length = f"{self.horizon} drawn requests" if self.draws else f"horizon {self.horizon}"
        parts = [self.title, length, *(["gains"] if self.maximise else []), tails_text(self.tails)]
        parts += ["up to a constant"] if self.additive else []
        parts += ["deterministic"] if self.deterministic else []
        parts += ["with a prior"] if self.predicted else []
        side = "at least" if self.maximise else "at most"
        parts += [f"every ratio {side} {quote(self.max_ratio)}"] if self.max_ratio else []
        parts += ["paying nothing on inputs that are free offline"] * self._must_match_free_inputs
        return ", ".join(parts)

    @property
    def sense(self) -> int:
        return -1 if self.maximise else 1

    @property
    def size(self) -> int:
        if isinstance(self._size, LimitError):
            raise LimitError(*self._size.args)
        return self._size

    # ---- Its program.

    @cached_property
    def situations(self) -> Situations:
        self.require("compact")
        self.size  # noqa: B018 (it refuses a horizon that is too long)
        return Situations(
            self.machine, self.horizon, self.sense, self.draws, skips_idle=self.skips_idle
        )

    @cached_property
    def flow(self) -> Flow:
        return Flow(self.situations, [tail.gamma for tail in self.tails])

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        flow, empty = self.flow, "the draws" if self.draws else "(none)"
        inputs = Names(
            len(flow.scenarios), lambda x: self.machine.text(flow.scenarios[x].input) or empty
        )
        moves = Axis("move", flow.width, Names(flow.width, flow.name), details=COLUMNS)
        return moves, Axis("input", len(inputs), inputs)

    @property
    def offline(self) -> tuple[Fraction, ...]:
        unit = self.situations.scale * self.flow.bad_unit
        return tuple(Fraction(best, unit) for best in self.flow.offline.tolist())

    def parts(self, formulation: str) -> Parts:
        flow, tails = self.flow, []
        for c, (tail, bad) in enumerate(zip(self.tails, flow.bad, strict=True), 1):
            live, row = np.unique(bad.row, return_inverse=True)
            tails.append(
                Rows(
                    f"tail{c}", live, {"f": bad._replace(row=row)}, "<=", tail.delta, flow.bad_unit
                )
            )
        balance = Rows(
            "flow", np.arange(len(flow.decisions)), {"f": flow.balance}, "==", 0, defines=True
        )
        policy, start = Columns("f", flow.width), picks(np.array([flow.width - 1]))
        return Parts(
            (policy,), {"f": flow.cost}, flow.offline, tuple(tails), links=(balance,), total=start
        )

    def places(self, requests: Iterable[object], move: str) -> list[int]:
        """For own rows: the i whose f[i] sum to the chance of `move` on the last of `requests`."""
        return self.flow.places(tuple(map(self.machine.request, requests)), move)

    def ratios(self, f: Array) -> Array:
        return np.asarray(
            self.flow.cost.times(f, self.shape[1]) / self.flow.offline.astype(f.dtype)
        )

    def tail_probabilities(self, f: Array) -> Array:
        rows = [bad.times(f, self.shape[1]) / self.flow.bad_unit for bad in self.flow.bad]
        return np.array(rows, dtype=f.dtype).reshape(len(rows), self.shape[1])

    def live_rows(self) -> Array:
        live = [np.isin(np.arange(self.shape[1]), bad.row) for bad in self.flow.bad]
        return np.array(live, dtype=bool).reshape(len(live), self.shape[1])

    def charges(self, y: Array, z: Array) -> Array:
        flow = self.flow
        fines = (
            bad.transposed.times(row / flow.bad_unit, flow.width)
            for bad, row in zip(flow.bad, z, strict=True)
        )
        return sum(fines, flow.cost.transposed.times(y / flow.offline.astype(y.dtype), flow.width))

    @formerly(prices="charges")
    def best_response(self, charges: Array) -> tuple[Value, Array]:
        return self.flow.best_response(charges)

    def imbalance(self, f: Array) -> Value:
        errors = np.append(self.flow.balance.times(f, len(self.flow.decisions)), f[-1] - 1)
        worst: Value = abs(errors).max()
        return worst

    # ---- Its algorithms.

    def policy(self, probabilities: Iterable[Number] | Mapping[Any, Number]) -> Policy:
        """From the program's f, from {(input, state, paid, move): probability}, or from a
        function."""
        if callable(probabilities):
            return Function(probabilities, self)
        if isinstance(probabilities, Mapping):
            return self._from_rows(probabilities)
        f = np.array(list(probabilities), dtype=float)
        if f.shape != (self.flow.width,) or not self.imbalance(f) < 1e-6:
            raise InputError(f"the policy is no flow; give {{({', '.join(COLUMNS)}): probability}}")
        return from_flows(self.flow, f, self.horizon)

    def _from_rows(self, cells: Mapping[Any, Number]) -> Algorithm:
        rules = runs.read_rules(self.situations, cells)
        return Algorithm(self.machine, self.horizon, rules, skips_idle=self.skips_idle)

    def play(self, policy: Policy) -> Play:
        if isinstance(policy, Function):
            steps = Stepper(policy, self.machine, self.sense)
            if self.is_endless:
                return for_every_length(steps, self.tails, additive=self.additive)
            return up_to(steps, self.horizon, self.tails, self.draws, self.predicted)
        if not isinstance(policy, Algorithm):
            raise InputError("a state machine is played by an algorithm, not by a list of days")
        ours = self._from_rows({row[:-1]: row[-1] for row in policy.rows()})
        return runs.play(self.situations, ours, [tail.gamma for tail in self.tails], self.axes[1])

    # ---- As plain data, and in words.

    def statement(self) -> Data:
        draws = [
            [str(count), request, fraction_text(chance)]
            for count, step in enumerate(self._named_draws() or (), 1)
            for request, chance in step.items()
        ]
        head = {"title": self.title, "horizon": self.horizon, "maximise": self.maximise}
        said = head | self.machine.statement()
        if self.is_endless:
            return said | {"additive": self.additive, "deterministic": self.deterministic}
        if not self.predicted:
            return said | {"draws": draws or None}
        prior = [[[*self._names(p)], fraction_text(odds)] for p, odds in self.predicted.items()]
        return said | {
            "prior": prior,
            "max_ratio": self.max_ratio and fraction_text(self.max_ratio),
        }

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
            str(given["start"]), [*map(str, given["requests"])], moves, dict(closing)
        )
        draws = [steps.get(count, {}) for count in range(1, len(steps) + 1)] or None
        options = {key: given[key] for key in plain if key in given}
        if (odds := given.get("prior")) is not None:
            if not all(isinstance(line, list) and len(line) == 2 for line in odds):
                raise InputError("prior needs lines of [input, probability]")
            options["prior"] = {p if isinstance(p, str) else tuple(p): chance for p, chance in odds}
            if len(options["prior"]) < len(odds):
                raise InputError("an input appears twice in the prior; keep one")
        return cls(moves=machine, draws=draws, **options)

    def as_json(self) -> Data:
        read: Data = {"states": len(self.machine.states), "requests": self.machine.requests}
        read |= (
            {"additive": self.additive, "deterministic": self.deterministic}
            if self.is_endless
            else {}
        )
        read |= (
            {"pays_nothing_on_free_inputs": self._must_match_free_inputs} if self.predicted else {}
        )
        return {"horizon": self.horizon, "maximise": self.maximise} | read | super().as_json()

    @property
    def scope(self) -> str:
        """What OPT does and does not say."""
        if self.draws:
            return "OPT is the best E[ours] / E[offline] of any algorithm that knows these draws."
        if self.is_endless:
            who = "deterministic" if self.deterministic else "randomised"
            what = "ratio, up to an additive constant," if self.additive else "strict ratio"
            return f"OPT is the best {what} of any {who} algorithm, on inputs of every length."
        if self.predicted:
            return (
                "OPT is the best expected ratio under the prior. The maximum ratio and the tails "
                f"guard only inputs of up to {self.horizon} requests."
                + _FREE_INPUTS
                * self._must_match_free_inputs
            )
        return (
            f"OPT is the best strict ratio of any randomised algorithm on inputs of up to "
            f"{self.horizon} requests, fixed in advance. So on longer inputs no algorithm does "
            "better than OPT, and the best may do worse."
        )

    def describe(self) -> Document:
        rows = table_rows(self.machine.statement()["moves"], list, 20)
        table = Table(
            ("state", "request", "move", "gain" if self.maximise else "cost", "next"), rows
        )
        return Document([Table(None, Presentation.of(self).facts()), table])


def is_any(horizon: object) -> bool:
    return isinstance(horizon, str) and horizon.strip().lower() == "any"
