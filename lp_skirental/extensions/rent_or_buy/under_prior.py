"""Renting or buying with a history or a forecast. `RentOrBuy` makes one, when given either."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.rationals import Array, from_gmp, to_gmp
from .problem import RentOrBuy


class UnderPrior(RentOrBuy):
    @cached_property
    def shares(self) -> tuple[Array, Array]:
        """The lengths of the prior, and what a unit of the tariff's cost adds to OPT at each."""
        lengths, weights = np.array(self.history or self.forecast, dtype=object).T
        weights = to_gmp(weights)
        best = np.array(list(map(self.tariff.offline, lengths)), dtype=object)
        return lengths, weights / (weights @ best if self.history else weights.sum() * best)

    @cached_property
    def prior(self) -> tuple[Fraction, ...]:  # type: ignore[override]
        """A bill is a ratio times the offline cost, so a history weighs its lengths by that."""
        prior = [Fraction(0)] * self.horizon
        for x, share in zip(*self.shares, strict=True):
            prior[x - 1] = from_gmp(share * self.tariff.offline(x))
        return tuple(prior)

    @cached_property
    def float_prior(self) -> Array:
        prior = np.zeros(self.horizon)
        lengths, shares = self.shares
        prior[lengths.astype(int) - 1] = shares * list(map(self.tariff.offline, lengths))
        return prior

    def bills(self, days: Array) -> Array:
        """The objective under the prior, of buying on each of these days, and of never buying."""
        rent, _, buy = tariff = self.tariff
        lengths, shares = self.shares
        lasting, lasted = (
            np.append(np.cumsum(a[::-1])[::-1], 0) for a in (shares, shares * lengths)
        )
        first = np.searchsorted(lengths, np.append(days, self.horizon + 1))
        owned = lasted[first] - np.append(days - 1, 0).astype(object) * lasting[first]
        return np.asarray(rent * lasted[0] + buy * lasting[first] - tariff.saving * owned)
