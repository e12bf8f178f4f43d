"""An online problem of many decisions."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...core import limits
from ...core.errors import InputError, LimitError, SkiRentalError
from ...core.rationals import Array, Number, Value, fraction_text, quote, to_whole
from ...core.released import formerly
from ...core.tails import tails_text
from ...core.words import Data
from ...lp.program import Columns, Rows, picks
from ...problems.axis import Axis, Names
from ...problems.base import Problem
from ...problems.play import Play
from ...problems.policy import Policy
from ...problems.programs import Parts
from ...problems.question import Task
from . import rules
from .algorithm import COLUMNS, Algorithm, from_flows
from .base import StateMachine
from .draws import to_prior
from .flow import Flow
from .functions import Function, Stepper, TableStepper
from .machine import measure
from .measuring import on_every_input, up_to
from .situations import Situations

_LIMITS: dict[Task, limits.Limit] = {
    "solve to compare": limits.Limit(
        "OPT beside a given algorithm", 100_000, 500_000, "", limits.VARIABLES
    ),
    "exact frontier": limits.MACHINE_FRONTIER,
    "map": limits.MACHINE_MAP,
    "all corners": limits.MACHINE_FRONTIER,
    "explain": limits.MACHINE_PAGE,
    "page": limits.MACHINE_PAGE,
}
_FREE_INPUTS = (
    " An input that is free offline has no ratio unless we pay nothing on it too. So the algorithm "
    "must do that, even on inputs that the prior leaves out, and this can raise OPT."
)


class Online(StateMachine, Problem):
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
            / E[offline], and a tail counts the draws and our own random choices together.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        prior: {input: probability}, where an input is a tuple of requests. The goal is then the
            best expected ratio under it. A prediction is one input with the probability 1.
        max_ratio: With a prior, the worst expected ratio that any input may have.
        additive: For every length: allow a constant on top of the ratio times the offline cost.
        deterministic: For every length: allow only deterministic algorithms. `solve` has this
            option for any problem.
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

    limits = _LIMITS
    _size: int | LimitError

    def _complete(self, horizon: Number | None, prior: Mapping[Any, Number] | None) -> None:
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

    @cached_property
    def _must_match_free_inputs(self) -> bool:
        """Under a prior this is a guard that nobody asked for, so results say where it applies."""
        is_costly = self.predicted is not None and not self.maximise
        return is_costly and self.machine.can_overpay(self.horizon)

    def with_prior(
        self,
        prior: Iterable[Number] | Mapping[Any, Number] | None,
        *,
        max_ratio: Number | None = None,
    ) -> Self:
        if prior is not None and not isinstance(prior, Mapping):
            inputs = (self._names(one.input) for one in self.flow.scenarios)
            prior = {requests: p for requests, p in zip(inputs, prior, strict=True) if p}
        return super().with_prior(prior, max_ratio=max_ratio)

    @cached_property
    def prior(self) -> tuple[Fraction, ...] | None:  # type: ignore[override]
        odds = self.predicted
        if not odds:
            return None
        return tuple(odds.get(one.input, Fraction(0)) for one in self.flow.scenarios)

    def __str__(self) -> str:
        length = f"{self.horizon} drawn requests" if self.draws else f"horizon {self.horizon}"
        parts = [self.title, length]
        if self.maximise:
            parts.append("gains")
        parts.append(tails_text(self.tails))
        if self.predicted:
            parts.append("with a prior")
        if self.max_ratio:
            side = "at least" if self.maximise else "at most"
            parts.append(f"expected ratio always {side} {quote(self.max_ratio)}")
        if self._must_match_free_inputs:
            parts.append("paying nothing on inputs that are free offline")
        return ", ".join(parts)

    @property
    def size(self) -> int:
        if isinstance(self._size, LimitError):
            raise LimitError(*self._size.args)
        return self._size

    # ---- Its program.

    @cached_property
    def situations(self) -> Situations:
        self.size  # noqa: B018 (it refuses a horizon that is too long)
        return Situations(
            self.machine, self.horizon, self.sense, self.draws, skips_idle=self.skips_idle
        )

    @cached_property
    def flow(self) -> Flow:
        return Flow(self.situations, [tail.gamma for tail in self.tails])

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        flow = self.flow
        empty = "the draws" if self.draws else "(none)"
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
        policy = Columns("f", flow.width)
        start = picks(np.array([flow.width - 1]))
        return Parts(
            (policy,), {"f": flow.cost}, flow.offline, tuple(tails), links=(balance,), total=start
        )

    def places(self, requests: Iterable[object], move: str) -> list[int]:
        """For own constraints: the i whose f[i] sum to the chance of `move` on the last of
        `requests`."""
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
        table = rules.read_rules(self.situations, cells)
        return Algorithm(self.machine, self.horizon, table, skips_idle=self.skips_idle)

    def play(self, policy: Policy) -> Play:
        if isinstance(policy, Function):
            steps = Stepper(policy.rule, self.machine, self.sense)
            return up_to(steps, self.horizon, self.tails, self.draws, self.predicted)
        if not isinstance(policy, Algorithm):
            raise InputError("a state machine is played by an algorithm, not by a list of days")
        ours = policy
        is_ours = policy.machine is self.machine and policy.horizon == self.horizon
        if not is_ours or policy.skips_idle != self.skips_idle or self.draws:
            ours = self._from_rows({row[:-1]: row[-1] for row in policy.rows()})
        return on_every_input(
            TableStepper(ours, self.sense), self.situations, self.tails, self.axes[1]
        )

    # ---- As plain data, and in words.

    def statement(self) -> Data:
        draws = [
            [str(count), request, fraction_text(chance)]
            for count, step in enumerate(self._named_draws() or (), 1)
            for request, chance in step.items()
        ]
        said = super().statement()
        if not self.predicted:
            return said | {"draws": draws or None}
        prior = [[list(self._names(p)), fraction_text(odds)] for p, odds in self.predicted.items()]
        return said | {
            "prior": prior,
            "max_ratio": self.max_ratio and fraction_text(self.max_ratio),
        }

    def as_json(self) -> Data:
        free = {"pays_nothing_on_free_inputs": self._must_match_free_inputs}
        return super().as_json() | (free if self.predicted else {})

    @property
    def scope(self) -> str:
        """What OPT does and does not say."""
        if self.draws:
            return "OPT is the best E[ours] / E[offline] of any algorithm that knows these draws."
        if self.predicted:
            return (
                "OPT is the best expected ratio under the prior. The maximum ratio and the tails "
                f"cover only inputs of up to {self.horizon} requests."
                + (_FREE_INPUTS if self._must_match_free_inputs else "")
            )
        return (
            "OPT is the best strict competitive ratio of any randomised algorithm on inputs of "
            f"up to {self.horizon} requests, fixed in advance. So on longer inputs no algorithm "
            "does better than OPT, and the best may do worse."
        )
