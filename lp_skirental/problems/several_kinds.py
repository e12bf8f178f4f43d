"""One constructor may serve several kinds, as `Online` does for a horizon and for every length."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from .. import kinds
from ..core.released import move_to_class
from ..core.words import Data
from .question import Question


class SeveralKinds(Question):
    """Its `__new__` picks the class by the constructor's options."""

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        if not arguments and not options:  # pickle and copy know the class, and fill it in later
            return super().__new__(cls)
        chosen = _class_for(cls, cls._kind_for(options))
        problem: Self = super().__new__(chosen)
        if cls not in chosen.__mro__:  # Python calls __init__ only on an instance of `cls`
            chosen.__init__(problem, *arguments, **options)
        return problem

    @classmethod
    @abstractmethod
    def _kind_for(cls, options: Mapping[str, Any]) -> str:
        """The name in `kinds.py` of the kind that has these options, or these fields."""

    def _require_its_class(self) -> None:
        """For what `__new__` cannot see: the options that a user's subclass passes on from a
        constructor of its own, and the fields of a pickle of 0.2, which had one class for all."""
        move_to_class(self, _class_for(type(self), self._kind_for(vars(self))))

    def __setstate__(self, state: Data) -> None:
        vars(self).update(state)
        for stale in ("kind", "limits"):  # 0.2 changed these, and not the class
            vars(self).pop(stale, None)
        self._require_its_class()


@cache
def _class_for(given: Any, name: str) -> Any:
    """The class in the table. A user's subclass keeps its own methods, on top of that."""
    wanted = kinds.problem_class(name)
    users_class = vars(given).get("_users_class", given)
    if kinds.row_of(users_class):
        return wanted
    if wanted in users_class.__mro__:
        return users_class
    inherited = next(base for base in users_class.__mro__ if kinds.row_of(base))
    if inherited not in wanted.__mro__:
        wanted = type(wanted)(wanted.__name__, (wanted, inherited), {})

    def for_pickle(problem: Question) -> tuple[Any, ...]:
        """The class that is made here has no name to be found by, so a pickle holds the user's."""
        return object.__new__, (users_class,), problem.__getstate__()

    members = {
        "_users_class": users_class,
        "__reduce__": for_pickle,
        "__module__": users_class.__module__,
    }
    return type(users_class)(users_class.__name__, (users_class, wanted), members)
