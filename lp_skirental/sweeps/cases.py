"""The named instances that a sweep runs over."""

from collections.abc import Mapping
from typing import TypeAlias

from ..core.errors import InputError, LimitError
from ..problems.base import Problem

Cases: TypeAlias = Mapping[str, Problem | InputError]
"""An error stands in for an instance whose rows could not be read, so that the rest can run."""

MAX_CASES = 1_000_000


def require_count(count: int) -> None:
    if count > MAX_CASES:
        raise LimitError(
            f"{count:,} instances are past the limit of {MAX_CASES:,}; split the sweep"
        )
