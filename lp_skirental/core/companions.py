"""Objects that each do one job for a problem, such as solving it or wording it."""

from functools import cache
from typing import Any, ClassVar, Self

from .. import kinds
from .released import ReleasedCompanion, with_overrides


class Companion(ReleasedCompanion):
    """Each direct subclass is a `job`, and does it the usual way. `kinds.py` says which kinds have
    a subclass of their own. So the mathematics imports nothing of the jobs that are done with it.
    """

    job: ClassVar[str]
    is_kept: ClassVar[bool] = False
    """Whether it works things out that are worth keeping for as long as the problem lives."""

    def __init__(self, owner: Any) -> None:
        self.owner = owner

    def __init_subclass__(cls, *, of: type | None = None) -> None:
        if of is not None:
            kinds.add_companion(of, cls)
            _able.cache_clear()

    @classmethod
    def of(cls, owner: object) -> Self:
        """The companion that does this job for this problem."""
        chosen = cls._choose(type(owner), owner)
        if not chosen.is_kept:
            return chosen(owner)  # type: ignore[no-any-return]
        kept = vars(owner).setdefault("_companions", {})
        companion: Self = kept.get(chosen) or kept.setdefault(chosen, chosen(owner))
        return companion

    @classmethod
    def _choose(cls, kind: type, owner: object) -> Any:
        for companion in _able(cls, kind):  # type: ignore[arg-type]
            if companion.suits(owner):
                return companion
        return cls


@cache
def _able(job: type[Companion], kind: type) -> list[Any]:
    listed = (*kinds.companions(kind, job.job), job)
    return [with_overrides(one, kind) for one in listed if issubclass(one, job)]
