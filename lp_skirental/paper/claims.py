"""A numbered result of the paper, in our words, as checks on numbers."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from .cases import Cases

Checks: TypeAlias = Iterator[bool]
Test: TypeAlias = Callable[[Cases], Checks]


class Claim(NamedTuple):
    name: str
    says: str
    computed: str
    tolerance: float
    """0 where every check is in exact arithmetic."""
    checks: Test
    misprints: tuple[int, ...]
    """The notes by which we correct it. Without them it would not hold."""
    lean: str | None
    """The theorem by which Lean proves it, for every instance."""


class Claims(list[Claim]):
    """As a decorator it adds a claim. The function's docstring says what is computed."""

    def __call__(
        self,
        name: str,
        says: str,
        *,
        tolerance: float = 0,
        misprints: tuple[int, ...] = (),
        lean: str | None = None,
    ) -> Callable[[Test], Test]:
        def add(checks: Test) -> Test:
            computed = " ".join((checks.__doc__ or "").split())
            self.append(Claim(name, says, computed, tolerance, checks, misprints, lean))
            return checks

        return add
