"""What a policy earns at each length of the need, and what multipliers charge. All in O(Hk).

A policy has an entry for each day, and a last one for never.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ...core.rationals import Array, Value, like, zero_like
from ...core.released import RenamedCharges
from ...core.tails import Tail
from ...problems.axis import Axis
from ...problems.play import NEGLIGIBLE, Outcomes, Play
from .tariff import Tariff


@dataclass(frozen=True, eq=False)
class Lengths(RenamedCharges):
    """The lengths 1..horizon. Money counts in rents."""

    tariff: Tariff
    horizon: int
    tails: Sequence[Tail]

    @cached_property
    def days(self) -> Array:
        return np.arange(1, self.horizon + 1)

    @cached_property
    def safe(self) -> list[Array]:
        return [self.tariff.last_safe_days(tail.gamma, self.days) for tail in self.tails]

    @cached_property
    def ends(self) -> list[Array]:
        """For each tail and length, the bad entries of a policy are safe < t <= end."""
        firsts = (self.tariff.never_is_bad_from(tail.gamma, self.horizon) for tail in self.tails)
        return [np.where(self.days < (x or np.inf), self.days, self.horizon + 1) for x in firsts]

    def rates(self, other: Array) -> tuple[Value, Value]:
        """The price of buying, and the saving each day after, in the arithmetic of `other`."""
        rent = self.tariff.rent
        buy, saving = like(
            [Fraction(self.tariff.buy, rent), Fraction(self.tariff.saving, rent)], other
        )
        return buy, saving

    def offline(self, other: Array) -> Array:
        buy, saving = self.rates(other)
        x = self.days.astype(other.dtype)
        return np.asarray(np.minimum(x, x + buy - saving * x) + zero_like(buy))

    def costs(self, f: Array) -> Array:
        buy, saving = self.rates(f)
        bought = np.cumsum(f[:-1])
        return np.asarray(
            self.days.astype(f.dtype) * f.sum() + buy * bought - saving * np.cumsum(bought)
        )

    def ratios(self, f: Array) -> Array:
        return np.asarray(self.costs(f) / self.offline(f))

    def tail_probabilities(self, f: Array) -> Array:
        bought = np.concatenate(([zero_like(f[0])], np.cumsum(f)))
        rows = [bought[end] - bought[safe] for safe, end in zip(self.safe, self.ends, strict=True)]
        return np.array(rows, dtype=f.dtype).reshape(len(rows), self.horizon)

    def live_rows(self) -> Array:
        live = [safe < end for safe, end in zip(self.safe, self.ends, strict=True)]
        return np.array(live, dtype=bool).reshape(len(live), self.horizon)

    def charges(self, y: Array, z: Array) -> Array:
        buy, saving = self.rates(y)
        w = np.append(y / self.offline(y), zero_like(y[0]))
        later = np.cumsum(w[::-1])[::-1]
        charges = (
            w[:-1] @ self.days.astype(y.dtype) + buy * later - saving * np.cumsum(later[::-1])[::-1]
        )
        steps = np.full(self.horizon + 2, zero_like(y[0]))
        for safe, end, fines in zip(self.safe, self.ends, z, strict=True):
            used = np.flatnonzero(fines)
            np.add.at(steps, safe[used], fines[used])
            np.subtract.at(steps, end[used], fines[used])
        return np.asarray(charges + np.cumsum(steps[:-1]))

    # ---- In floats, for a policy of anyone's.

    @property
    def renting_for_ever(self) -> float:
        """The limit of its ratio."""
        return self.tariff.rent / self.tariff.then if self.tariff.then else np.inf

    def outcomes(self, f: Array, x: int) -> Outcomes:
        """At the length x + 1, or for ever if that is past the horizon."""
        t = np.arange(1, self.horizon + 2)
        if x == self.horizon:
            bad = [
                (t > x) & (tail.gamma * self.tariff.then < self.tariff.rent) for tail in self.tails
            ]
            ratio = np.where((t > x) & (f > 0), self.renting_for_ever, 1.0)
        else:
            bad = [
                (safe[x] < t) & (t <= end[x])
                for safe, end in zip(self.safe, self.ends, strict=True)
            ]
            buy, saving = map(float, self.rates(f))
            cost = x + 1 + np.where(t <= x + 1, buy - saving * (x + 2 - t), 0)
            ratio = cost / min(x + 1, x + 1 + buy - saving * (x + 1))
        return Outcomes(f, ratio, np.array(bad, dtype=bool).reshape(len(bad), len(t)))

    def play(self, f: Array, noun: str, *, for_ever: bool) -> Play:
        ratio, risk = self.ratios(f), self.tail_probabilities(f)
        if for_ever:
            _, limit, bad, _ = self.outcomes(f, self.horizon)
            ratio = np.append(ratio, f @ limit)
            risk = np.column_stack([risk, bad @ f])
        axis = Axis(noun, len(ratio), last="for ever" if for_ever else None)
        return _Play(axis, ratio, risk, partial(self.outcomes, f), self, f)


@dataclass(frozen=True, eq=False)
class _Play(Play):
    lengths: Lengths
    f: Array

    def chances_beyond(self, gammas: Sequence[Fraction], sense: int) -> Array:
        def worst(gamma: Fraction) -> float:
            lengths = replace(self.lengths, tails=[Tail(gamma, 0)])
            play = lengths.play(self.f, "", for_ever=self.scenarios.last is not None)
            return float(play.tail_probability.max())

        return np.array(list(map(worst, gammas)))

    def risk(self, share: float, sense: int) -> tuple[float, float]:
        """At any length, the dearest outcomes are purchases that have not yet paid off, the latest
        first; then not having bought; and then the other purchases, the latest first."""
        lengths, f, x = self.lengths, self.f, self.lengths.days
        buy, saving = map(float, lengths.rates(f))
        bought, moment = (np.append(0, np.cumsum(part)) for part in (f[:-1], x * f[:-1]))
        paid_off = np.maximum(x - lengths.tariff.payback, 0)
        early = bought[x] - bought[paid_off] > share + NEGLIGIBLE
        renting = ~early & (1 - bought[paid_off] > share + NEGLIGIBLE)
        day = np.searchsorted(bought, np.where(early, bought[x], 1) - share - NEGLIGIBLE).clip(1, x)
        edge = np.where(renting, 0, buy - saving * (x - day + 1))
        day = np.where(renting, paid_off, day)
        above = bought[x] - bought[day]  # costs count from that of renting throughout
        excess = (buy - saving * (x + 1) - edge) * above + saving * (moment[x] - moment[day])
        excess += (1 - bought[x]) * np.maximum(-edge, 0)
        worst = np.max(np.array([x + edge, x + edge + excess / share]) / lengths.offline(f), axis=1)
        if self.scenarios.last:
            limit = Play(Axis("", 1), f, f, lambda _: self.outcomes(lengths.horizon))
            worst = np.maximum(worst, limit.risk(share, sense))
        return float(worst[0]), float(worst[1])
