"""What a problem's choices, and its scenarios, are called."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Names(Sequence[str]):
    """Names that are made only when asked for."""

    size: int
    name: Callable[[int], str]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: int) -> str:  # type: ignore[override]
        return self.name(range(self.size)[index])

    def __reduce__(self) -> tuple[type, tuple[list[str]]]:
        return tuple, (list(self),)


@dataclass(frozen=True)
class Axis:
    """What a problem's choices, or its scenarios, are called.

    Args:
        noun: What one of them is, such as "day".
        size: How many there are.
        names: A name for each. Without names they lie along a line, as days do, and count from 1.
        last: The name of an entry that ends such a line, such as "never".
        details: The columns that name a choice in a saved policy, where one column will not do.

    >>> import lp_skirental as ski
    >>> ski.Axis("day", 3, last="never").name(2)
    'never'
    """

    noun: str
    size: int
    names: Sequence[str] | None = None
    last: str | None = None
    """The name of an entry that ends the line, such as "never"."""
    details: tuple[str, ...] = ()
    """The columns that name a choice in a saved policy, where one will not do."""

    @property
    def ordered(self) -> bool:
        return self.names is None

    def label(self, index: int) -> str | int:
        if self.names is not None:
            return self.names[index]
        return self.last if self.last and index == self.size - 1 else index + 1

    def name(self, index: int) -> str:
        return str(self.label(index))

    def variable(self, index: int) -> str:
        """How an own constraint writes f[index]."""
        label = self.label(index)
        return f"f[{label}]" if isinstance(label, str) else f"f_{label}"

    def span(self, first: int, last: int) -> str:
        """Of the entries first..last, counted from 1."""
        ends = dict.fromkeys((self.name(first - 1), self.name(last - 1)))
        return ("-" if self.ordered else " to ").join(ends)
