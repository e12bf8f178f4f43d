"""The two ways to write the rows of renting or buying."""

import numpy as np

from ...core.rationals import Array, to_gmp
from ...greedy.tariff import Tariff
from ...lp.program import Columns, Rows, joined, picks
from ..programs import Parts
from ..table import CostTable
from .lengths import Lengths


def table(tariff: Tariff, horizon: int) -> CostTable:
    """The definition. The last choice is never."""
    (rent, then, buy), x = tariff, _days(tariff, horizon)
    t = np.append(x, horizon + 1)[:, None]
    cost = np.where(t > x, rent * x, rent * (t - 1) + buy + then * (x - t + 1))
    return CostTable(cost, cost.min(axis=0))


def compact(lengths: Lengths) -> Parts:
    """S_x = S_{x-1} + f_x, and R_x is the mean of S_1..S_x. The expected cost of x days is then
    rent x + buy S_x - saving x R_x."""
    tariff, size = lengths.tariff, lengths.horizon
    x, days, entries = _days(tariff, size), np.arange(size), np.arange(size + 1)
    bought = {"S": joined(picks(entries), picks(entries - 1, -1)), "f": picks(entries, -1)}
    mean = {"R": joined(picks(days, days + 1), picks(days - 1, -days)), "S": picks(days, -1)}
    links = (
        Rows("define_S", entries, bought, "==", 0, defines=True),
        Rows("define_R", days, mean, "==", 0, defines=True),
    )
    tails = []
    for c, (tail, safe, end) in enumerate(
        zip(lengths.tails, lengths.safe, lengths.ends, strict=True), 1
    ):
        # Once never is bad, the first such row implies the rest.
        live = np.flatnonzero((safe < end) & (np.cumsum(end > size) <= 1))
        terms = {"S": joined(picks(end[live] - 1), picks(safe[live] - 1, -1))}
        tails.append(Rows(f"tail{c}", live, terms, "<=", tail.delta))
    offline = np.minimum(tariff.rent * x, tariff.buy + tariff.then * x)
    ratio = {"S": picks(days, tariff.buy + 0 * x), "R": picks(days, -tariff.saving * x)}
    columns = (
        Columns("f", size + 1),
        Columns("S", size + 1, free=True),
        Columns("R", size, free=True),
    )
    renting = to_gmp((tariff.rent * x).astype(object)) / offline.astype(object)
    return Parts(columns, ratio, offline, tuple(tails), offset=renting, links=links)


def _days(tariff: Tariff, horizon: int) -> Array:
    fits = tariff.buy + tariff.rent * (horizon + 1) < 2**53
    return np.arange(1, horizon + 1).astype(np.int64 if fits else object)
