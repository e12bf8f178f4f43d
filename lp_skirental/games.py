"""Two built-in games. Each is a cost function and a call to Game: a model for your own."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from .core import limits
from .core.errors import InputError
from .core.rationals import Number, quote, to_fraction, to_whole
from .core.tails import TailLike
from .extensions.games.problem import Game
from .extensions.rent_or_buy.problem import RentOrBuy
from .problems.policy import Policy, exactly_normalised

__all__ = ["day_prior", "forecast", "two_slope"]


def two_slope(
    price: Number, *, rate: Number, horizon: Number, tails: Iterable[TailLike] = ()
) -> Game | RentOrBuy:
    """Ski rental in which buying only lowers the daily cost. Never buying is a choice. See Cui and
    Dinitz, "Controlling tail risk in two-slope ski rental", arXiv:2508.06809.

    Args:
        price: The price of buying, where renting costs 1 a day.
        rate: The daily cost once bought, from 0 to 1.
        horizon: The longest season. The answer is for that horizon.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.

    Returns:
        A `Game` or, past the size of a table, the same problem as a `RentOrBuy`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.games.two_slope(2, rate="1/2", horizon=8).shape
    (9, 8)
    """
    b = _price(price)
    a = to_fraction(rate, "the rate")
    days = _days(horizon)
    if not 0 <= a <= 1:
        raise InputError(
            f"the rate is {quote(a)}, but it is the daily cost once bought; write 0 to 1"
        )
    if _is_large(days):
        return RentOrBuy(rent=1, buy=b, then=a, term=days[-1], tails=tails)
    cost = [[x if t > x else t - 1 + b + a * (x - t + 1) for x in days] for t in days]
    return Game([*(f"day {t}" for t in days), "never"], days, [*cost, days], tails=tails)


def forecast(
    price: Number,
    prior: Policy | Mapping[int, Number],
    *,
    max_ratio: Number | None = None,
    tails: Iterable[TailLike] = (),
) -> Game | RentOrBuy:
    """Ski rental with a forecast of the season's length. The goal is the least expected ratio under
    the forecast.

    Nothing is gained by buying later than both day `price` and the day after the forecast's
    last, and longer seasons cost no more, so the table can stop there.

    Args:
        price: The price of buying, where renting costs 1 a day.
        prior: The forecast, as {day: probability}.
        max_ratio: A cap on the expected ratio in seasons of every length.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.

    Returns:
        A `Game` or, past the size of a table, a `RentOrBuy` with no term.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.games.forecast(4, {9: 1}, max_ratio=2), exact=True).opt
    Fraction(11, 9)
    """
    b = _price(price)
    prior = prior if isinstance(prior, Policy) else Policy(prior)
    days = _days(max(-(-b // 1), len(np.trim_zeros(prior.f, "b")) + 1))
    if _is_large(days):
        chances = exactly_normalised(np.trim_zeros(prior.f, "b"))
        return RentOrBuy(rent=1, buy=b, tails=tails).with_prior(chances, max_ratio=max_ratio)
    cost = [[x if t > x else t - 1 + b for x in days] for t in days]
    game = Game(
        [f"day {t}" for t in days],
        days,
        cost,
        offline=[min(Fraction(x), b) for x in days],
        tails=tails,
    )
    return game.with_prior(day_prior(prior, len(days), exact=True), max_ratio=max_ratio)


def day_prior(
    distribution: Policy, horizon: int, *, exact: bool = False
) -> list[float] | list[Fraction]:
    """Turn a distribution over days into a prior for the seasons 1..horizon.

    Args:
        distribution: A `Policy`.
        horizon: The longest season.
        exact: Work in fractions, and not in floats.

    Returns:
        A probability for each season.

    Raises:
        InputError: The distribution reaches past the horizon.

    >>> import lp_skirental as ski
    >>> ski.games.day_prior(ski.Policy({2: 1}), 3)
    [0.0, 1.0, 0.0]
    """
    used = np.trim_zeros(distribution.f, "b")
    if len(used) > horizon:
        raise InputError(f"the prior reaches day {len(used)}; raise the horizon from {horizon}")
    prior = np.pad(used, (0, horizon - len(used)))
    return exactly_normalised(prior) if exact else prior.tolist()


def _price(price: Number) -> Fraction:
    value = to_fraction(price, "the price")
    if value <= 0:
        raise InputError(f"the price is {quote(value)}; write a number above 0")
    return value


def _days(horizon: Number) -> range:
    return range(1, to_whole(horizon, "the horizon") + 1)


def _is_large(days: range) -> bool:
    return days.stop * days[-1] > limits.MAX_GAME_CELLS
