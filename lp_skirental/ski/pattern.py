"""Theorem 1, set beside a computed optimum."""

import math
from dataclasses import asdict, dataclass, replace
from itertools import takewhile

import numpy as np

from ..core.document import Block, Document, Heading, Table
from ..core.limits import EXACT
from ..core.rationals import Array
from ..core.tails import Tail
from ..core.words import Data, number, span, table_rows
from ..problems.optimum import Optimum
from ..problems.play import NEGLIGIBLE
from . import theorem1
from .fast.days import Rental
from .fast.search import least_ratio, opt_and_prices

_TOLERANCE = 1e-9
_ROUGH = 1e-4  # a solver's floats may be this far from the optimum


@dataclass(frozen=True)
class Shape:
    """A policy on one interval. `growth` is the exponent r in f_t ∝ (1 + 1/(n-1))^(r t),
    measured on whole days. A γ that is not whole copies days unevenly, and leaves none to measure.
    """

    days_with_mass: tuple[int, int] | None
    growth: float | None
    zero_stretch: tuple[int, int] | None
    mass: float


@dataclass(frozen=True)
class DayInterval:
    j: int
    first: int
    last: int
    predicted: Shape
    computed: Shape
    promised: bool
    matches: bool
    """Whether f is as predicted on every day of P_j, with mass δ and a stretch of zeros."""
    remark: str = ""
    """If not, why not."""


@dataclass(frozen=True, kw_only=True)
class Theorem1:
    hypotheses: dict[str, bool]
    applies: bool
    holds: bool | None
    """Whether every promised interval matches. None where the theorem does not apply, or where
    the policy's floats are too inexact to tell."""
    t_hat: int
    """The last day by which (OPT - 1)/(n - 1) · Σ (1 + 1/(n-1))^(t-1) is still at most δ."""
    promised_through: int | None
    lasts_through: int | None
    intervals: tuple[DayInterval, ...]
    nearest_n: int | None = None
    """The nearest n at which the hypotheses hold. None if γ or δ is at fault."""
    exact: bool = False
    """Whether `holds` was decided in fractions."""
    proved_through: int | None = None
    """The last j for which Lean's `theorem_one` gives the optimum, by one formula."""

    @property
    def verdict(self) -> tuple[str, str]:
        found = (
            ""
            if self.lasts_through is None
            else f"; its pattern is found for j <= {self.lasts_through}"
        )
        if self.proved_through is not None:
            found = f"; Lean's wider form covers j <= {self.proved_through}{found}"
        if not self.applies:
            return "Theorem 1", f"does not apply{found}"
        promised = f"for j <= {self.promised_through}"
        if self.holds is None:
            return "Theorem 1", f"these floats are too inexact to tell {promised}; solve exactly"
        if self.holds:
            return "Theorem 1", f"holds {promised}{found}"
        if self.exact:
            return "Theorem 1", f"FAILS for this policy {promised}{found}"
        return "Theorem 1", f"this policy, in floats, lacks its pattern {promised}{found}"

    def as_json(self) -> Data:
        return asdict(self)

    def describe(self) -> Document:
        blocks: list[Block] = [Heading("Theorem 1"), self._summary()]
        if self.intervals:
            header = ("j", "P_j", "days with mass", "growth", "zero stretch", "mass", "match")
            blocks += [
                "Each pair is predicted | computed. Growth r means a factor (1 + 1/(n-1))^r a day, "
                "measured on whole days, where γ is whole. A match allows for rounding γx to a "
                "day.",
                Table(header, table_rows(self.intervals, _show, 16)),
            ]
        return Document(blocks)

    def _summary(self) -> str:
        t_hat = f"The first interval fills up after day t-hat = {self.t_hat}."
        if self.applies:
            last = self.promised_through
            return f"Its hypotheses hold, and promise the pattern for j <= {last}. {t_hat}"
        failed = " and that ".join(name for name, holds in self.hypotheses.items() if not holds)
        fix = "No n mends that."
        if self.nearest_n is not None:
            fix = f"The nearest n at which its hypotheses hold is {self.nearest_n}."
        return f"It promises nothing here, since it assumes that {failed}. {fix} {t_hat}"


def _show(interval: DayInterval) -> list[str]:
    pairs = [
        [span(s.days_with_mass), number(s.growth, 4), span(s.zero_stretch), number(s.mass, 4)]
        for s in (interval.predicted, interval.computed)
    ]
    cells = [" | ".join(pair) for pair in zip(*pairs, strict=True)]
    days = span((interval.first, interval.last))
    return [str(interval.j), days, *cells, interval.remark or "yes"]


def compare(n: int, tail: Tail, solution: Optimum) -> Theorem1:
    gamma, delta = tail
    promised = theorem1.promised(n, tail)
    hypotheses = theorem1.hypotheses(n, tail)
    is_changed = bool(solution.rows or solution.unprovable)
    if is_changed:
        hypotheses["the LP is the paper's, with nothing added"] = False
    applies = all(hypotheses.values())

    f = solution.f.astype(float)
    lambda_prime = float(solution.opt) - 1
    rate = math.log1p(1 / (n - 1))
    fills_at = math.log1p(delta / lambda_prime) / rate  # when (OPT - 1)(e^(rate·t) - 1) reaches δ

    def filled(elapsed: Array) -> Array:
        return np.asarray(lambda_prime * np.expm1(rate * elapsed.clip(0, fills_at)))

    intervals, departure = [], 0.0
    for j, (start, first, last) in enumerate(theorem1.intervals(n, gamma)):
        speed = min(float(gamma) ** j, 1e100)
        computed = f[first - 1 : last]
        elapsed = speed * (np.arange(last - first + 1) + float(first - start))
        # Each of the j copies rounds γx down to a day, which a whole γ never needs.
        lost = 0 if gamma.denominator == 1 else (speed - 1) / float(gamma - 1)
        bought = np.cumsum(computed)
        most = filled(elapsed)
        least = filled(elapsed - lost)
        errors = np.maximum(bought - most, least - bought)
        shapes = [_shape(part, first, rate) for part in (np.diff(most, prepend=0), computed)]
        if lost:
            shapes[1] = replace(shapes[1], growth=None)
        remark = _remark(shapes[1], first + int(np.argmax(errors > _TOLERANCE)), errors.max())
        is_promised = applies and j in promised
        departure = max(departure, errors.max() if is_promised else 0)
        intervals.append(
            DayInterval(j, first, last, shapes[0], shapes[1], is_promised, not remark, remark)
        )
    lasting = len(list(takewhile(lambda interval: interval.matches, intervals)))
    holds: bool | None = None
    if applies and solution.exact:
        holds = theorem1.has_the_pattern(n, tail, solution.f, solution.opt - 1, promised[-1])
    elif applies and not _TOLERANCE < departure <= _ROUGH:
        holds = bool(departure <= _TOLERANCE)
    return Theorem1(
        hypotheses=hypotheses,
        applies=applies,
        holds=holds,
        exact=solution.exact,
        t_hat=min(n, math.floor(fills_at + _TOLERANCE)),
        promised_through=promised[-1] if applies else None,
        proved_through=None if is_changed else _proved_through(n, tail),
        lasts_through=lasting - 1 if lasting else None,
        intervals=tuple(intervals),
        nearest_n=None if is_changed else theorem1.nearest_n(n, tail),
    )


def _proved_through(n: int, tail: Tail) -> int | None:
    """From the greedy's own λ′. Where floats are too close to tell, we use fractions, or, past
    their limit, claim less."""
    needed = theorem1.least_lambda_primes(n, tail)
    if not needed:
        return None
    rental = Rental(n, (tail,))
    lambda_prime = least_ratio(rental).value - 1
    if any(abs(float(lambda_prime - least)) < _TOLERANCE for least in needed):
        in_reach = EXACT.allows(n, 1)
        lambda_prime = opt_and_prices(rental)[0] - 1 if in_reach else lambda_prime - 2 * _TOLERANCE
    return max(j for j, least in enumerate(needed) if least <= lambda_prime)


def _remark(computed: Shape, day: int, error: float) -> str:
    if error > _TOLERANCE:
        return f"departs on day {day}"
    if computed.days_with_mass is None:
        return "empty, as δ = 0"
    return "" if computed.zero_stretch else "too short for zeros"


def _shape(f: Array, first: int, rate: float) -> Shape:
    used = np.flatnonzero(f > NEGLIGIBLE)
    last = first + len(f) - 1
    if not len(used):
        return Shape(None, None, (first, last), 0.0)
    start = int(used[0])
    end = int(used[-1])
    growth = None
    days = used[1:-1]
    if len(days) >= 2:  # the first day may be a part of one, and the last a rest
        centred = days - days.mean()
        growth = float(centred @ np.log(f[days] / f[days[0]]) / (centred @ centred) / rate)
    zeros = (first + end + 1, last) if first + end < last else None
    return Shape((first + start, first + end), growth, zeros, float(f.sum()))
