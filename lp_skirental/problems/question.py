"""Whatever can be solved and proved. It states itself, and knows how large it may be.

How it is solved and proved belongs to its `Solver`, and how it reads to its `Presentation`.
"""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Literal, TypeAlias

from .. import kinds
from ..core.document import Displayable
from ..core.errors import InputError
from ..core.limits import Limit
from ..core.words import Data

Task: TypeAlias = Literal[
    "solve", "exact", "exact by default", "dense", "compact", "warm start", "export", "vipr",
    "certificate", "analysis", "exact frontier", "all corners", "map", "explain", "page",
    "verify exact", "verify printed", "verify dense", "verify compact", "proof by default",
    "multipliers", "solve to compare", "policy table", "ratios", "method",
]  # fmt: skip
"""What may be asked of a question."""

LP_TASKS: tuple[Task, ...] = (
    "dense", "compact", "export", "vipr", "explain", "page", "multipliers",
)  # fmt: skip


class Question(Displayable):
    kind: ClassVar[str]
    limits: ClassVar[Mapping[Task, Limit]] = {}
    _cannot: ClassVar[Mapping[Task, str]] = {}
    """What it cannot do at any size, and what to do instead."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" in vars(cls) and not cls.__module__.startswith("lp_skirental."):
            kinds.add_class(cls.kind, cls)

    @abstractmethod
    def statement(self) -> Data:
        """All but the tails, with numbers as exact text. Saved problems and proofs hold it."""

    @abstractmethod
    def as_json(self) -> Data:
        """What a result says of its problem."""

    # ---- How large it may be.

    @property
    @abstractmethod
    def size(self) -> int:
        """What its limits count."""

    @property
    def _tail_count(self) -> int:
        return 0

    def allows(self, task: Task) -> bool:
        limit = self.limits.get(task)
        return task not in self._cannot and (not limit or limit.allows(self.size, self._tail_count))

    def excess(self, task: Task) -> str:
        return self._cannot.get(task) or self.limits[task].excess(self.size, self._tail_count)

    def require(self, task: Task) -> None:
        if task in self._cannot:
            raise InputError(self._cannot[task])
        if task in self.limits:
            self.limits[task].require(self.size, self._tail_count)

    def __getstate__(self) -> Data:
        """What was worked out once can be worked out again, so a pickle leaves it out."""
        return {
            name: value
            for name, value in vars(self).items()
            if name != "_companions" and type(getattr(type(self), name, 0)) is not cached_property
        }


class AnswerOfItsOwn(Displayable):
    """The answer to a question that has no policy, and so no `Solution`."""

    instance: Question

    @property
    def question(self) -> Question:
        """What it answers, and so what `certify` proves."""
        return self.instance
