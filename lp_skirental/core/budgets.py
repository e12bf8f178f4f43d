"""A budget for a search, which long loops far below draw on.

It counts work, so that a call gives the same answer however busy the machine is. Only a budget
that the user gave in seconds reads the clock.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

STEPS_A_SECOND = 1_000_000
"""A step is about a microsecond of work on an idle machine."""


class _Spent(Exception):
    pass


class Budget:
    """So many seconds on the clock if it `is_timed`, and else about that much counted work."""

    def __init__(self, seconds: float, *, is_timed: bool) -> None:
        self.is_timed, self._steps = is_timed, 0.0
        self.ran_out = False
        """Whether any share ended before its work did."""
        self._until = self._now() + seconds

    def _now(self) -> float:
        return time.monotonic() if self.is_timed else self._steps / STEPS_A_SECOND

    @property
    def left(self) -> float:
        return self._until - self._now()

    @contextmanager
    def share(self, part: float = 1) -> Iterator[None]:
        """The block ends quietly once it has spent this part of what is left."""
        until = self._until
        token = _IN_FORCE.set(self)
        self._until = self._now() + part * self.left
        try:
            yield
        except _Spent:
            self.ran_out = True
        finally:
            self._until = until
            _IN_FORCE.reset(token)

    def spend(self, steps: float) -> None:
        if self.left <= (0 if self.is_timed else steps / STEPS_A_SECOND):
            raise _Spent
        self._steps += steps


_IN_FORCE: ContextVar[Budget | None] = ContextVar("budget", default=None)


def spend(steps: float = 0) -> None:
    """Pay for work before doing it. This leaves the block of `Budget.share` if too little is
    left. With no steps it only looks at the user's clock."""
    budget = _IN_FORCE.get()
    if budget:
        budget.spend(steps)


def seconds_left() -> float:
    """On the user's clock, for a solver that cannot call `spend`."""
    spend()
    budget = _IN_FORCE.get()
    return max(budget.left, 0) if budget and budget.is_timed else math.inf
