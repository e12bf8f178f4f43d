"""Ski rental under some tails, with the price n left open."""

from dataclasses import dataclass
from fractions import Fraction

from ...core.document import Document
from ...core.errors import InputError, LimitError
from ...core.limits import LEAST_WIDTH
from ...core.rationals import Number, decimal_text, quote, to_fraction
from ...core.tails import Tail, tails_text
from ...core.words import Data
from ...problems.question import LP_TASKS, Question

USUAL_WIDTH = Fraction(2, 10**6)
_ONLY_PROVED = (
    "a limit can be printed, drawn, certified and checked; for anything else, fix n, as in "
    "Instance(n, tails)"
)


@dataclass(frozen=True, repr=False)
class EveryPrice(Question):
    """It asks for the supremum of OPT_n, in an interval of at most this `width`."""

    kind = "limit"
    _cannot = dict.fromkeys(
        (*LP_TASKS, "solve", "exact", "exact by default", "method", "analysis", "ratios"),
        _ONLY_PROVED,
    )

    tails: tuple[Tail, ...]
    width: Fraction = USUAL_WIDTH

    @property
    def size(self) -> int:
        return len(self.tails)

    def __str__(self) -> str:
        return f"every n, {tails_text(self.tails)}"

    def describe(self) -> Document:
        return Document([f"Ski rental for {self}."])

    def statement(self) -> Data:
        return {}

    def as_json(self) -> Data:
        return {"tails": [tail.as_json() for tail in self.tails]}


def to_width(given: Number) -> Fraction:
    width = to_fraction(given, "the width")
    if width <= 0:
        raise InputError(f"the width is {quote(given)}; it must be above 0")
    if width < LEAST_WIDTH:
        raise LimitError(
            f"the width {quote(given)} is past the limit of {decimal_text(LEAST_WIDTH)}; the "
            "float that limit prints has more digits"
        )
    return width
