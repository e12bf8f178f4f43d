"""Theorem 1 as the paper states it, read off the continuous optimum.

P_j = (ℓ_j, ℓ_{j+1}], with ℓ_j = (1 - γ^-j)/(γ - 1). There the density is c_j e^(γ^j t) for a time
t̂_j, and then 0. The theorem promises this for a whole γ >= 2, and each j < 1/(2γδ) - 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..core.document import Block, Heading, Prose, Table
from ..core.document import math as formula
from ..core.tails import Tail
from ..core.words import Data, number, table_rows, yes
from .pieces import RESOLUTION
from .substitution import Piece


class Interval(NamedTuple):
    j: int
    start: float
    end: float
    rate: float
    log_c: float
    """The natural logarithm of c_j, which is soon too small for a float."""
    t_hat: float
    promised: bool


@dataclass(frozen=True)
class Pattern:
    intervals: tuple[Interval, ...]
    """Those on which the optimum has the pattern, from j = 0 on."""
    promised_through: int | None
    cut_off: bool
    """Whether the pattern went on until the intervals were too short to follow."""
    obstacle: str | None
    """Why the theorem promises nothing."""

    @property
    def holds(self) -> bool | None:
        if self.promised_through is None:
            return None
        return self.cut_off or len(self.intervals) > self.promised_through

    def as_json(self) -> Data:
        return {
            "applies": self.obstacle is None,
            "holds": self.holds,
            "promised_through": self.promised_through,
            "lasts_through": len(self.intervals) - 1 if self.intervals else None,
            "cut_off": self.cut_off,
            "intervals": [interval._asdict() for interval in self.intervals],
        }

    def blocks(self) -> list[Block]:
        def show(one: Interval) -> list[str]:
            power, rest = divmod(one.log_c / math.log(10), 1)
            c = number(math.exp(one.log_c)) if power > -300 else f"{10**rest:.3g}e{power:.0f}"
            digits = 6 + int(math.log10(one.rate))
            start, zeros, end = (
                number(t, digits) for t in (one.start, one.start + one.t_hat, one.end)
            )
            cells = f"({start}, {end}]", number(one.rate), c, number(one.t_hat), f"({zeros}, {end}]"
            return [str(one.j), *map(formula, cells), yes(one.promised)]

        last = len(self.intervals) - 1
        promised = self.promised_through
        found = f"holds for $j <= {last}$" if self.intervals else "does not occur"
        found += ", past which the intervals are too short to follow" if self.cut_off else ""
        verdict = f"It promises nothing here: {self.obstacle}. Its pattern {found}."
        if promised is not None:
            beyond = f", {last - promised} more than promised" if last > promised else ""
            verdict = f"It promises its pattern for $j <= {promised}$. The pattern {found}{beyond}."
        header = [
            "j",
            formula("P_j"),
            "rate",
            formula("c_j"),
            Prose("t-hat"),
            "zero stretch",
            "promised",
        ]
        table = [Table(header, table_rows(self.intervals, show, 24))] if self.intervals else []
        return [Heading("Theorem 1"), Prose(verdict), *table]


def pattern(tail: Tail, pieces: Sequence[Piece]) -> Pattern:
    (gamma, delta), obstacle = tail, None
    if gamma.denominator > 1 or gamma < 2:
        obstacle = "it needs a whole $γ >= 2$"
    elif not 0 < 2 * gamma * delta < 1:
        obstacle = "it needs $0 < δ < 1/(2γ)$"
    promised = None if obstacle else math.ceil(1 / (2 * gamma * delta) - 1) - 1
    intervals: list[Interval] = []
    start = 0.0
    for j, (rise, rest) in enumerate(zip(pieces[::2], pieces[1::2], strict=False)):
        end = (start + 1) / float(gamma)
        rate = float(gamma) ** j
        if end - start < 1000 * RESOLUTION:
            return Pattern(tuple(intervals), promised, True, obstacle)
        errors = abs(rise.start - start), abs(rest.end - end), abs((rise.rate or 0) / rate - 1)
        if max(errors) > RESOLUTION or rest.mass:
            break
        log_c = math.log(rise.density) - rate * start
        is_promised = promised is not None and j <= promised
        intervals.append(Interval(j, start, end, rate, log_c, rise.end - start, is_promised))
        start = end
    return Pattern(tuple(intervals), promised, False, obstacle)
