"""A state machine on inputs of every length. `Online` makes one, at the horizon "any"."""

from collections.abc import Callable, Mapping
from typing import Any

from ...core.errors import InputError
from ...core.rationals import Number
from ...core.tails import tails_text
from ...core.words import Data
from ...problems.play import Play
from ...problems.policy import Policy
from ...problems.question import LP_TASKS
from ..machines.base import StateMachine
from ..machines.functions import Function, Stepper
from ..machines.problem import Online
from .cycles import for_every_length
from .offsets import reachable_states

_NO_LP = (
    "this needs the LP of a horizon; give one, or use solve, verify, explain, evaluate or sweep"
)


@Online.register
class EveryLength(StateMachine):
    """It has no one LP, and so no choices or scenarios to number."""

    _cannot = dict.fromkeys((*LP_TASKS, "analysis", "policy table"), _NO_LP)
    _size: int

    def _complete(self, horizon: Number | None, prior: Mapping[Any, Number] | None) -> None:
        for given, name in (
            (self.maximise, "gains"),
            (self.draws, "draws"),
            (prior is not None, "a prior"),
        ):
            if given:
                raise InputError(f"the horizon any cannot take {name}; give a number of requests")
        if self.additive and self.tails:
            raise InputError(
                "a tail is about the strict ratio of a run, so it cannot go with additive"
            )
        vars(self)["_size"] = len(reachable_states(self.machine))

    @property
    def size(self) -> int:
        return self._size

    def up_to(self, horizon: Number) -> Online:
        """The same machine and tails at a horizon, where the ratio is strict, and the algorithm
        randomised."""
        shorter: Online = self.changed(horizon=horizon, additive=False, deterministic=False)
        return shorter

    def policy(self, probabilities: Callable[..., Any]) -> Policy:
        """From a function."""
        if not callable(probabilities):
            raise InputError(_NO_LP)
        return Function(probabilities, self)

    def play(self, policy: Policy) -> Play:
        if not isinstance(policy, Function):
            raise InputError(_NO_LP)
        steps = Stepper(policy.rule, self.machine, self.sense)
        return for_every_length(steps, self.tails, additive=self.additive)

    @property
    def _options(self) -> dict[str, bool]:
        return {"additive": self.additive, "deterministic": self.deterministic}

    def statement(self) -> Data:
        return super().statement() | self._options

    def as_json(self) -> Data:
        return super().as_json() | self._options

    def __str__(self) -> str:
        parts = [self.title, "horizon any", tails_text(self.tails)]
        if self.additive:
            parts.append("up to a constant")
        if self.deterministic:
            parts.append("deterministic")
        return ", ".join(parts)

    @property
    def scope(self) -> str:
        """What OPT does and does not say."""
        who = "deterministic" if self.deterministic else "randomised"
        what = (
            "competitive ratio, up to an additive constant,"
            if self.additive
            else "strict competitive ratio"
        )
        return f"OPT is the best {what} of any {who} algorithm, on inputs of every length."
