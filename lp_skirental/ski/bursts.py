"""Theorem B: under any tails, each burst of buying is an echo of the first.

Let C(x) = λ′ (q^x - 1) be the classical totals, and a_c(x) the last safe day of season x for tail
c.

    H(x) = the least of C(x), and of δ_c + H(a_c(x)) for each tail with a_c(x) < x.

The greedy's totals are H, up to the last day through which H meets the ratio constraints.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..core.document import Block, Document, Heading, Table
from ..core.rationals import Array, Value, like, to_gmp
from ..core.words import Data, counted, number, row_name, span, table_rows
from ..problems.conditions import TOLERANCE, Conditions
from ..problems.optimum import Optimum
from .fast.days import Rental, last_safe_days

_NOISE = 1e-12


@dataclass(frozen=True)
class Burst:
    first: int
    last: int
    sequence: tuple[str, ...]
    """The tails that lead back from these days to the first burst, the one that binds first."""
    growth: float | None
    """The product r of their γ: f grows by (1 + 1/(n-1))^r a day. None for a lone day's jump."""
    mass: float


@dataclass(frozen=True, kw_only=True)
class Bursts:
    n: int
    bursts: tuple[Burst, ...]
    formula_through: int
    departs_on: int | None
    """The first of those days on which the solution's total is not the formula's."""
    exact: bool
    """Whether the two were compared in fractions."""
    mass_after: float
    ratio_tight_after: int
    """On how many of the later days the ratio constraint is tight."""

    @property
    def verdict(self) -> tuple[str, str]:
        covered = f"its formula covers days 1-{self.formula_through}"
        if self.departs_on is not None:
            return (
                "Theorem B",
                f"{covered}, but this policy departs from it on day {self.departs_on}",
            )
        how = "exactly" if self.exact else f"to within {TOLERANCE:.0e}"
        return "Theorem B", f"{covered}, and gives this policy there {how}"

    def as_json(self) -> Data:
        return asdict(self)

    def describe(self) -> Document:
        blocks: list[Block] = [
            Heading("Bursts of buying"),
            "Each burst echoes the first, through a sequence of tail constraints. Growth r means a "
            "factor (1 + 1/(n-1))^r a day, between its first day and its last. Where a γ is not "
            "whole, that holds on average. A dash marks a jump on one day.",
            Table(("days", "sequence", "growth", "mass"), table_rows(self.bursts, _show, 24)),
            self._afterwards(),
        ]
        if self.departs_on is not None:
            blocks.append(
                "These are the bursts of the greedy's optimum. This policy is another optimum, "
                "or its floats are inexact."
            )
        return Document(blocks)

    def _afterwards(self) -> str:
        left = self.n - self.formula_through
        if not left:
            return "The formula covers every day."
        tight = "all" if self.ratio_tight_after == left else f"{self.ratio_tight_after:,}"
        return (
            f"On day {self.formula_through + 1}, the formula would break the ratio constraint. "
            f"That leaves {counted(left, 'day')}, with the mass {number(self.mass_after, 4)}. The "
            f"ratio constraint is tight on {tight} of them."
        )


def _show(burst: Burst) -> list[str]:
    sequence = sequence_text(burst.sequence) or "none"
    return [span((burst.first, burst.last)), sequence, number(burst.growth), number(burst.mass, 4)]


def sequence_text(sequence: Sequence[str]) -> str:
    """As in "tail1 × 3, tail2"."""
    counts = [(name, len(list(repeats))) for name, repeats in groupby(sequence)]
    return ", ".join(name if count == 1 else f"{name} × {count}" for name, count in counts)


class Echoes(NamedTuple):
    """Each array has the days 0 to n."""

    totals: Array
    """H."""
    tail: Array
    """The tail, from 1, that gives the least. It is 0 where C does."""
    source: Array
    """That tail's last safe day, or else the day itself."""


def compare_bursts(rental: Rental, solution: Optimum) -> Bursts:
    n, f = rental.n, to_gmp(solution.f)
    lambda_prime = to_gmp(np.array([solution.opt - 1], dtype=f.dtype))[0]
    tolerance, noise = (0, 0) if solution.exact else (TOLERANCE, _NOISE)
    echoes = _echoes(rental, _classical(n, lambda_prime, exact=solution.exact), noise)
    through = _last_day_within_ratio(echoes.totals, lambda_prime + noise * solution.opt)
    differs = abs(np.cumsum(f[:through]) - echoes.totals[1 : through + 1]) > tolerance
    ratio_slack, _ = Conditions.of(solution).slacks()
    return Bursts(
        n=n,
        bursts=tuple(_bursts(rental, echoes, through, noise)),
        formula_through=through,
        departs_on=int(differs.argmax()) + 1 if differs.any() else None,
        exact=solution.exact,
        mass_after=float(solution.f[through:].astype(float).sum()),
        ratio_tight_after=int((abs(ratio_slack[through:]) <= tolerance * solution.opt).sum()),
    )


def _classical(n: int, lambda_prime: Value, *, exact: bool) -> Array:
    if not exact:
        return np.asarray(lambda_prime * np.expm1(np.arange(n + 1) * math.log1p(1 / (n - 1))))
    totals, scaled = [], lambda_prime
    for _ in range(n + 1):
        totals.append(scaled - lambda_prime)
        scaled = scaled * n / (n - 1)
    return np.array(totals, dtype=object)


def _echoes(rental: Rental, classical: Array, noise: float) -> Echoes:
    """H, a block of days at a time. A block ends before the first day that looks back into it."""
    n, days = rental.n, np.arange(rental.n + 1)
    totals, tail, source = classical.copy(), np.zeros(n + 1, dtype=int), days.copy()
    if not rental.tails:
        return Echoes(totals, tail, source)
    deltas = like([delta for _, delta in rental.tails], classical)
    safe = np.array([np.append(0, last_safe_days(n, gamma)) for gamma, _ in rental.tails])
    counts = safe < days
    looks_back_to = np.maximum.accumulate(np.where(counts, safe, 0).max(axis=0))
    start = 1
    while start <= n:
        end = int(np.searchsorted(looks_back_to, start))
        block = days[start:end]
        caps = np.where(counts[:, start:end], deltas[:, None] + totals[safe[:, start:end]], np.inf)
        # Of the caps that tie, we name the first, so that noise does not split a burst.
        lowest = caps.min(axis=0)
        chosen = np.argmax(caps <= lowest + noise, axis=0)
        binds = lowest < classical[start:end]
        totals[block[binds]] = lowest[binds]
        tail[block[binds]] = chosen[binds] + 1
        source[block[binds]] = safe[chosen, block][binds]
        start = end
    return Echoes(totals, tail, source)


def _last_day_within_ratio(totals: Array, lambda_prime: Value) -> int:
    n = len(totals) - 1
    excess = (n - 1) * totals[1:] - np.cumsum(totals[:-1])
    broken = excess > lambda_prime * np.arange(1, n + 1).astype(totals.dtype)
    return int(broken.argmax()) if broken.any() else n


def _stretches(echoes: Echoes, through: int) -> list[tuple[int, int]]:
    """The longest runs of days that have one sequence, which ends on day 0 for all of them or
    for none. We follow each day and the next one back together, until they part or end."""
    days = earlier = np.arange(1, through)
    later = days + 1
    firsts = [1, through + 1]
    while len(days):
        part = (echoes.tail[earlier] != echoes.tail[later]) | ((earlier == 0) & (later > 0))
        firsts += (days[part] + 1).tolist()
        go_on = ~part & (echoes.tail[earlier] > 0)
        days, earlier, later = (
            days[go_on],
            echoes.source[earlier[go_on]],
            echoes.source[later[go_on]],
        )
    return [(first, after - 1) for first, after in pairwise(sorted(firsts))]


def _bursts(rental: Rental, echoes: Echoes, through: int, noise: float) -> Iterator[Burst]:
    """A sequence that ends on day 0 is level. If its first day has mass, and follows a burst, that
    day is the rest of the burst."""
    stretches = _stretches(echoes, through)
    taken = 0  # the last day that a burst has taken
    for (first, last), following in zip(stretches, [*stretches[1:], None], strict=True):
        tails, origin = _sequence(echoes, last)
        growth = None
        if origin:
            growth = math.prod(float(rental.tails[c - 1].gamma) for c in tails)
            if following and not _sequence(echoes, following[1])[1]:
                last += bool(echoes.totals[last + 1] - echoes.totals[last] > noise)
        else:
            last = first
        mass = echoes.totals[last] - echoes.totals[first - 1]
        if first > taken and (origin or mass > noise):
            yield Burst(first, last, tuple(map(row_name, tails)), growth, float(mass))
            taken = last


def _sequence(echoes: Echoes, day: int) -> tuple[list[int], int]:
    """The tails that lead back from this day, and the day on which they end."""
    tails = []
    while echoes.tail[day]:
        tails.append(int(echoes.tail[day]))
        day = int(echoes.source[day])
    return tails, day
