"""Classical online problems. Each is a few lines, and a model for your own.

Each function takes the options of `Online`, such as `horizon`, which may be "any".
"""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from typing import Any, TypeAlias, TypedDict, Unpack

from .core.errors import InputError, LimitError, notice
from .core.rationals import Number, decimal_text, quote, to_fraction, to_whole
from .core.tails import TailLike
from .extensions.machines.base import is_any
from .extensions.machines.draws import DrawsLike
from .extensions.machines.problem import Online

__all__ = [
    "bahncard",
    "list_update",
    "matching",
    "paging",
    "prophet",
    "search",
    "servers",
    "shops",
    "slopes",
    "tcp",
]

Moves: TypeAlias = list[tuple[str, Number, Hashable]]

_MOST_PAGES, _MOST_VERTICES, _MOST_ITEMS = 1000, 12, 5


class Options(TypedDict, total=False):
    horizon: Number | None
    tails: Iterable[TailLike]
    draws: DrawsLike | None
    prior: Mapping[Any, Number] | None
    max_ratio: Number | None
    additive: bool
    deterministic: bool
    budget: Number | None


def tcp(ack: Number, **options: Unpack[Options]) -> Online:
    """TCP acknowledgement. At each step 0 or 1 packets arrive. We acknowledge all that wait, for
    `ack`, or pay 1 for each of them.

    Args:
        ack: The cost of an acknowledgement.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.tcp(2, horizon=3), exact=True).opt
    Fraction(6, 5)
    """
    price = _amount(ack, "the cost of an acknowledgement")

    def moves(waiting: int, arrivals: int) -> Moves:
        total = waiting + arrivals
        if is_any(options.get("horizon")) and total >= price and total:
            return [("acknowledge", price, 0)]  # waiting would cost no less, and never end
        return [("acknowledge", price, 0), ("wait", total, total)] if total else [("idle", 0, 0)]

    return Online(
        start=0,
        requests=[0, 1],
        moves=moves,
        closing=lambda waiting: price if waiting else 0,
        title=f"TCP acknowledgement at {decimal_text(price)}",
        **options,
    )


def paging(cache: Number, pages: Number, **options: Unpack[Options]) -> Online:
    """The cache begins with the lowest pages. On a miss we evict one, for 1.

    Args:
        cache: How many pages the cache holds.
        pages: How many pages there are.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.paging(2, 3, horizon=4), exact=True).opt
    Fraction(3, 2)
    """
    k = to_whole(cache, "the size of the cache")
    n = to_whole(pages, "the number of pages")
    if k > n:
        raise InputError(f"a cache of {k} cannot be filled from {n} pages; give more pages")
    if n > _MOST_PAGES:
        raise LimitError(f"{n:,} pages are past the limit of {_MOST_PAGES:,}; use fewer")

    def moves(held: frozenset[int], page: int) -> Moves:
        if page in held:
            return [("hit", 0, held)]
        return [(f"evict {out}", 1, held - {out} | {page}) for out in sorted(held)]

    first = frozenset(range(1, k + 1))
    title = f"paging, {k} of {n} pages"
    return Online(start=first, requests=range(1, n + 1), moves=moves, title=title, **options)


def servers(distances: Iterable[Number], **options: Unpack[Options]) -> Online:
    """Two servers on the points a, b and c, at the distances ab, ac and bc. They begin on a and b,
    and the state is the point that has none.

    Args:
        distances: The three distances.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.servers([1, 1, 1], horizon=2), exact=True).opt
    Fraction(3, 2)
    """
    given = [_amount(distance, "a distance") for distance in distances]
    if len(given) != 3:
        raise InputError(f"there are {len(given)} distances; give three, for ab, ac and bc")
    if 2 * max(given) > sum(given):
        notice("the distances break the triangle inequality; a server still takes no detour")
    opposite = dict(zip("cba", given, strict=True))

    def moves(empty: str, point: str) -> Moves:
        if point != empty:
            return [("stay", 0, empty)]
        one, other = (p for p in "abc" if p != empty)
        return [(f"from {one}", opposite[other], one), (f"from {other}", opposite[one], other)]

    title = f"two servers at the distances {_listed(given)}"
    return Online(start="c", requests="abc", moves=moves, title=title, **options)


def slopes(buy: Iterable[Number], rent: Iterable[Number], **options: Unpack[Options]) -> Online:
    """Ski rental with several slopes. Each day we may move to a later slope, for the difference in
    price, and then pay its rent.

    Args:
        buy: The price of each slope, in rising order.
        rent: The daily cost on each.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.slopes([0, 3], [1, 0], horizon="any"), exact=True).opt
    Fraction(27, 19)
    """
    offers = _offers(buy, rent)
    if any(a[0] > b[0] for a, b in pairwise(offers)):
        raise InputError("the prices of buying must not fall from one slope to the next")

    def moves(slope: int, _: str) -> Moves:
        paid = offers[slope - 1][0] if slope else 0
        later = list(enumerate(offers, 1))[max(slope - 1, 0) :]
        return [(f"use slope {k}", price - paid + daily, k) for k, (price, daily) in later]

    prices, rents = map(_listed, zip(*offers, strict=True))
    title = f"slopes with the prices {prices} and the rents {rents}"
    return Online(
        start=0 if offers[0][0] else 1, requests=["day"], moves=moves, title=title, **options
    )


def shops(buy: Iterable[Number], rent: Iterable[Number], **options: Unpack[Options]) -> Online:
    """Ski rental with several shops. We choose one on the first day, and then rent and buy only
    there.

    Args:
        buy: The price of the skis in each shop.
        rent: The daily rent in each.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.shops([3], [1], horizon="any"), exact=True).opt
    Fraction(27, 19)
    """
    offers = _offers(buy, rent)

    def moves(state: str, _: str) -> Moves:
        found: Moves = [("ski", 0, state)] if state == "owning" else []
        for k, (price, daily) in enumerate(offers, 1):
            if state in ("undecided", f"shop {k}"):
                found += [(f"rent at {k}", daily, f"shop {k}"), (f"buy at {k}", price, "owning")]
        return found

    prices, rents = map(_listed, zip(*offers, strict=True))
    title = f"shops with the prices {prices} and the rents {rents}"
    return Online(start="undecided", requests=["day"], moves=moves, title=title, **options)


def bahncard(
    card: Number, days: Number, full: Number, reduced: Number, **options: Unpack[Options]
) -> Online:
    """The Bahncard problem. Each day brings a trip or none, and a card makes trips cheaper for a
    while. It is bought with a trip, once the last has run out.

    Args:
        card: The price of a card.
        days: How many days it lasts.
        full: The fare without a card.
        reduced: The fare with one.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.bahncard(2, 4, 2, 1, horizon="any"), exact=True).opt
    Fraction(8, 7)
    """
    price, high, low = (_amount(given, "a price") for given in (card, full, reduced))
    lasts = to_whole(days, "the card's days")

    def moves(left: int, day: str) -> Moves:
        if day == "rest":
            return [("stay home", 0, max(left - 1, 0))]
        if left:
            return [("use the card", low, left - 1)]
        return [("pay in full", high, 0), ("buy a card", price + low, lasts - 1)]

    title = f"a Bahncard of {lasts} days for {quote(price)}, with the fares {_listed([high, low])}"
    return Online(start=0, requests=["trip", "rest"], moves=moves, title=title, **options)


def list_update(items: Number, **options: Unpack[Options]) -> Online:
    """List update. Reaching an item costs its place in the list, and it may then move forward for
    free. Before that, any two neighbours may be swapped, for 1. A move names the order that
    results.

    Args:
        items: How many there are. They are called a, b, c and so on.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.list_update(2, horizon="any", additive=True), exact=True).opt
    Fraction(9, 8)
    """
    n = to_whole(items, "the number of items")
    if n > _MOST_ITEMS:
        raise LimitError(f"{n} items are past the limit of {_MOST_ITEMS}; use fewer")
    orders = ["".join(order) for order in permutations("abcde"[:n])]

    def moves(order: str, item: str) -> Moves:
        least: dict[str, int] = {}
        for swapped in orders:
            swaps = sum(swapped.index(a) > swapped.index(b) for a, b in combinations(order, 2))
            place = swapped.index(item)
            rest = swapped.replace(item, "")
            for after in (rest[:k] + item + rest[k:] for k in range(place + 1)):
                least[after] = min(swaps + place + 1, least.get(after, n**3))
        return [(f"to {after}", cost, after) for after, cost in least.items()]

    title = f"list update with {n} items"
    return Online(start=orders[0], requests=orders[0], moves=moves, title=title, **options)


def matching(size: Number, **options: Unpack[Options]) -> Online:
    """Bipartite matching. A vertex arrives with any of the `size` waiting ones as its neighbours,
    and we match a free one, if there is one, for a gain of 1. The horizon is `size` by default.

    Args:
        size: The number of waiting vertices.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.matching(2), exact=True).opt
    Fraction(3, 4)
    """
    n = to_whole(size, "the size")
    if n > _MOST_VERTICES:
        raise LimitError(f"the size {n:,} is past the limit; with as many arrivals, 4 is the most")
    sets = [frozenset(s) for k in range(1, n + 1) for s in combinations(range(1, n + 1), k)]

    def moves(matched: frozenset[int], neighbours: frozenset[int]) -> Moves:
        free = sorted(neighbours - matched)
        return [(f"match {v}", 1, matched | {v}) for v in free] or [("skip", 0, matched)]

    if options.get("horizon") is None and options.get("draws") is None:
        options["horizon"] = n
    title = f"matching of size {n}"
    return Online(
        start=frozenset(), requests=sets, moves=moves, maximise=True, title=title, **options
    )


def search(prices: Iterable[Number], **options: Unpack[Options]) -> Online:
    """Sell one thing, at one of the prices that come. Unsold, it fetches the lowest.

    Args:
        prices: The prices that can come.
        **options: The `horizon`, `tails` and other options of `Online`.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.search([1, 2, 4], horizon=2), exact=True).opt
    Fraction(3, 4)
    """
    offers = [_amount(price, "a price") for price in prices]
    return Online(
        start="holding",
        requests=offers,
        moves=lambda state, price: _stop_once(state, price, "sell"),
        closing=lambda state: min(offers) if state == "holding" else 0,
        maximise=True,
        title=f"search among the prices {_listed(offers)}",
        **options,
    )


def prophet(draws: Iterable[Mapping[Number, Number]], *, tails: Iterable[TailLike] = ()) -> Online:
    """Take one of the values that are drawn, or none. Each step is {value: probability}.

    Args:
        draws: For each step, {value: probability}.
        tails: Pairs (γ, δ), each of which demands P[ratio < γ] <= δ.

    Returns:
        An `Online`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.online.prophet([{1: 1}, {0: 0.5, 2: 0.5}]), exact=True).opt
    Fraction(2, 3)
    """
    steps = list(draws)
    values = {_amount(v, "a value") for step in steps if isinstance(step, Mapping) for v in step}
    return Online(
        start="holding",
        requests=sorted(values) or [0],
        moves=lambda state, value: _stop_once(state, value, "take"),
        maximise=True,
        draws=steps,
        tails=tails,
        title="a prophet problem",
    )


def _stop_once(state: str, offer: Fraction, verb: str) -> Moves:
    return (
        [(verb, offer, "done"), ("wait", 0, state)] if state == "holding" else [("pass", 0, state)]
    )


def _amount(given: Number, what: str) -> Fraction:
    amount = to_fraction(given, what)
    if amount < 0:
        raise InputError(f"{what} is negative, {quote(amount)}; write 0 or more")
    return amount


def _listed(amounts: Iterable[Fraction]) -> str:
    return ", ".join(map(decimal_text, amounts))


def _offers(buy: Iterable[Number], rent: Iterable[Number]) -> list[tuple[Fraction, Fraction]]:
    prices, rents = ([_amount(one, "a price") for one in given] for given in (buy, rent))
    if len(prices) != len(rents) or not prices:
        raise InputError(
            f"there are {len(prices)} prices for {len(rents)} rents; give one for each"
        )
    return list(zip(prices, rents, strict=True))
