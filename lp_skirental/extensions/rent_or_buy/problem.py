"""Renting or buying, as a kind of problem."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...core import limits
from ...core.document import Document, Table
from ...core.errors import InputError
from ...core.rationals import (
    Array,
    Number,
    decimal_text,
    fraction_text,
    quote,
    to_whole,
)
from ...core.tails import Tail, TailLike, tails_text, to_tails
from ...core.times import UNITS, to_unit
from ...core.words import Data
from ...problems.axis import Axis
from ...problems.base import Problem, to_cap
from ...problems.play import NEGLIGIBLE, Play
from ...problems.policy import Policy
from ...problems.programs import Parts
from ...problems.question import Task
from ...problems.several_kinds import SeveralKinds
from ...problems.statements import entries, lines
from ...ski.instance import LIMITS
from . import formulations
from .greedy import TwoSlopeGreedy
from .inputs import Spread, to_prices, to_spread
from .lengths import Lengths
from .tariff import Tariff

_SHORT = 1_000_000
_LIMITS: dict[Task, limits.Limit] = {
    **{
        task: replace(limit, unit=limits.WORKING_TERM)
        for task, limit in LIMITS.items()
        if task not in ("warm start", "verify printed")
    },
    "solve": limits.RENT_OR_BUY,
    "compact": limits.PLAN_LP,
    "page": limits.PLAN_PAGE,
    "verify compact": limits.Limit(
        "cold compact LPs in verify", 10_000, 20_000, "", limits.WORKING_TERM
    ),
    "proof by default": limits.PLAN_PROOF,
}


@dataclass(frozen=True, init=False, repr=False)
class RentOrBuy(SeveralKinds, Problem):
    """Renting or buying at real prices. A policy has an entry for buying at the start of each unit
    of time up to `horizon`, and a last one for never. For advice in words, use `plan`.

    Args:
        rent: The cost of renting for one unit of time.
        buy: The price of buying, paid once.
        then: The cost of each unit of time after buying.
        term: The longest that the need can last. Without one, every length is covered.
        unit: The name of the unit of time.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        history: {length: weight}. The goal is then the least expected bill, and OPT is that over
            the expected offline optimum.
        forecast: {length: weight}. The goal is then the least expected ratio.
        max_ratio: With a history or a forecast, a cap on the expected ratio at every length.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The term is too long.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.RentOrBuy(rent=2, buy=6), exact=True).opt
    Fraction(27, 19)
    """

    kind = "rent-or-buy"
    formulations = ("dense", "compact")
    limits = _LIMITS

    rent: Fraction
    buy: Fraction
    then: Fraction
    term: int | None
    unit: str
    tails: tuple[Tail, ...]
    history: Spread | None
    forecast: Spread | None
    max_ratio: Fraction | None

    def __init__(
        self,
        *,
        rent: Number,
        buy: Number,
        then: Number = 0,
        term: Number | None = None,
        unit: str = "day",
        tails: Iterable[TailLike] = (),
        history: Mapping[Any, Number] | None = None,
        forecast: Mapping[Any, Number] | None = None,
        max_ratio: Number | None = None,
    ) -> None:
        longest = None if term is None else to_whole(term, "the term")
        if history is not None and forecast is not None:
            raise InputError("give a history or a forecast, not both")
        fields = to_prices(rent, buy, then) | {
            "term": longest,
            "unit": to_unit(unit),
            "tails": to_tails(tails),
            "history": to_spread(history, longest, "history"),
            "forecast": to_spread(forecast, longest, "forecast"),
            "max_ratio": None if max_ratio is None else to_cap(max_ratio, history or forecast),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)
        limits.RENT_OR_BUY.require(longest or 1, len(self.tails))
        self._require_its_class()

    @classmethod
    def _kind_for(cls, options: Mapping[str, Any]) -> str:
        has_prior = options.get("history") is not None or options.get("forecast") is not None
        return "rent or buy under a prior" if has_prior else "rent or buy"

    def _with(self, **changes: Any) -> Self:
        same: Data = {
            name: getattr(self, name)
            for name in ("rent", "buy", "then", "term", "unit", "tails", "max_ratio")
        }
        spreads: Data = {
            "history": dict(self.history) if self.history else None,
            "forecast": dict(self.forecast) if self.forecast else None,
        }
        return type(self)(**same | spreads | changes)

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return self._with(tails=tails)

    def with_prior(
        self, prior: Iterable[Number] | None, *, max_ratio: Number | None = None
    ) -> Self:
        forecast = None if prior is None else {x: p for x, p in enumerate(prior, 1) if p}
        return self._with(history=None, forecast=forecast, max_ratio=max_ratio)

    def __repr__(self) -> str:
        return f"<RentOrBuy: {self}>"

    def __str__(self) -> str:
        prices = (
            f"rent {decimal_text(self.rent)} per {self.unit}, or buy for {decimal_text(self.buy)}"
        )
        prices += f" and then {decimal_text(self.then)}" if self.then else ""
        term = "no term" if self.term is None else f"at most {self.duration(self.term)}"
        cap = (
            ""
            if self.max_ratio is None
            else f", expected ratio always at most {quote(self.max_ratio)}"
        )
        goal = (
            f", with a {'history' if self.history else 'forecast'}{cap}"
            if self.history or self.forecast
            else ""
        )
        return f"{prices}, {term}, {tails_text(self.tails)}{goal}"

    def duration(self, count: float) -> str:
        plural = "s" if count != 1 and self.unit in (*UNITS, "unit") else ""
        places = 2 if count >= 0.1 or count <= 0 else 1 - math.floor(math.log10(count))
        return f"{f'{count:,.{places}f}'.rstrip('0').rstrip('.')} {self.unit}{plural}"

    # ---- In integers, up to a horizon.

    @cached_property
    def scale(self) -> int:
        return math.lcm(self.rent.denominator, self.then.denominator, self.buy.denominator)

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff(*(int(price * self.scale) for price in (self.rent, self.then, self.buy)))

    @property
    def is_plain(self) -> bool:
        return self.tariff.is_plain(self.term)

    @property
    def settled(self) -> int:
        """With no term: a day after which the tails and the prior ask nothing new."""
        return max(self.tariff.settled(self.tails), self.longest_seen)

    @property
    def longest_seen(self) -> int:
        """The longest length in the history or the forecast."""
        return (self.history or self.forecast or [(1, 1)])[-1][0]

    @cached_property
    def horizon(self) -> int:
        """The term or, with none, a term that has the same optimum: see `for_ever`. Where that is
        very long, as when γ is near rent/then, it is the length that the greedy needs."""
        if self.term is not None or self.is_plain:
            return self.term or self.longest_seen
        payback = self.tariff.payback
        full = self.settled + 1 + payback
        if full > _SHORT and not (self.history or self.forecast):
            greedy = TwoSlopeGreedy(self.tariff, None, self.tails)
            greedy.least_ratio()
            full = min(full, max(_SHORT, greedy.days + payback + 1))
        limits.RENT_OR_BUY.require(full, len(self.tails))
        return full

    @property
    def size(self) -> int:
        return self.horizon

    @cached_property
    def lengths(self) -> Lengths:
        return Lengths(self.tariff, self.horizon, self.tails)

    @property
    def axes(self) -> tuple[Axis, Axis]:
        noun = self.unit if self.unit in UNITS else "unit"
        return Axis(noun, self.horizon + 1, last="never"), Axis(noun, self.horizon)

    @cached_property
    def offline(self) -> tuple[Fraction, ...]:
        return tuple(
            Fraction(self.tariff.offline(x), self.scale) for x in range(1, self.horizon + 1)
        )

    def parts(self, formulation: str) -> Parts:
        if formulation == "dense":
            return formulations.table(self.tariff, self.horizon).parts(self.tails)
        return formulations.compact(self.lengths, self.lengths.days)

    def ratios(self, f: Array) -> Array:
        return self.lengths.ratios(f)

    def tail_probabilities(self, f: Array) -> Array:
        return self.lengths.tail_probabilities(f)

    def live_rows(self) -> Array:
        return self.lengths.live_rows()

    def charges(self, y: Array, z: Array) -> Array:
        return self.lengths.charges(y, z)

    def play(self, policy: Policy) -> Play:
        if len(policy.f) > self.shape[0]:
            raise InputError(f"the policy has {len(policy.f)} entries for {self.shape[0]} choices")
        f = np.pad(policy.f, (0, self.shape[0] - len(policy.f)))
        f[-1] *= f[-1] > NEGLIGIBLE
        if self.term is None and f[-1] and not self.then:
            raise InputError("a policy that may rent for ever has no finite ratio; give a term")
        return self.lengths.play(f, self.axes[1].noun, for_ever=self.term is None)

    # ---- As plain data.

    def statement(self) -> Data:
        prices = {name: decimal_text(getattr(self, name)) for name in ("rent", "buy", "then")}
        spreads = {
            name: spread and [[str(x), fraction_text(weight)] for x, weight in spread]
            for name, spread in (("history", self.history), ("forecast", self.forecast))
        }
        cap = self.max_ratio and decimal_text(self.max_ratio)
        return prices | {"term": self.term, "unit": self.unit} | spreads | {"max_ratio": cap}

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        spreads = ["history", "forecast"]
        given = entries(
            statement,
            ["rent", "buy"],
            ["then", "term", "unit", *spreads, "max_ratio"],
            lists=spreads,
        )
        for name in (name for name in spreads if given.get(name) is not None):
            given[name] = dict(lines(given, name, ("length", "weight"), unique=1))
        return cls(**given)

    def as_json(self) -> Data:
        prices = {name: decimal_text(getattr(self, name)) for name in ("rent", "buy", "then")}
        return prices | {"term": self.term, "unit": self.unit} | super().as_json()

    def describe(self) -> Document:
        return Document([Table(None, [("instance", str(self))])])
