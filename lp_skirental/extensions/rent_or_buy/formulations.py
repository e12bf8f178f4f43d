"""The two ways to write the rows of renting or buying."""

import numpy as np

from ...core.rationals import Array, to_gmp
from ...lp.program import Columns, Rows, joined, picks
from ...problems.programs import Parts
from ...problems.table import CostTable
from .lengths import Lengths
from .tariff import Tariff


def table(tariff: Tariff, horizon: int) -> CostTable:
    """The definition. The last choice is never."""
    rent, then, buy = tariff
    x = _wide(tariff, np.arange(1, horizon + 1))
    t = np.append(x, horizon + 1)[:, None]
    cost = np.where(t > x, rent * x, rent * (t - 1) + buy + then * (x - t + 1))
    return CostTable(cost, cost.min(axis=0))


def compact(lengths: Lengths, days: Array) -> Parts:
    """S_x = S_{x-1} + f_x, and R_x is the mean of S_1..S_x. The expected cost of x days is then
    rent x + buy S_x - saving x R_x. Only the given `days` get a variable and rows."""
    tariff = lengths.tariff
    size = len(days)
    x = _wide(tariff, days)
    each = np.arange(size)
    entries = np.arange(size + 1)
    before = np.append(0, days[:-1])
    bought = {"S": joined(picks(entries), picks(entries - 1, -1)), "f": picks(entries, -1)}
    skipped = picks(np.where(days - before > 1, each - 1, -1), before + 1 - days)
    mean = {
        "R": joined(picks(each, days), picks(each - 1, -before)),
        "S": joined(picks(each, -1), skipped),
    }
    links = (
        Rows("define_S", entries, bought, "==", 0, defines=True),
        Rows("define_R", each, mean, "==", 0, defines=True),
    )
    tails = []
    choices = np.append(days, lengths.horizon + 1)
    for c, tail in enumerate(lengths.tails):
        bad = lengths.safe[c][days - 1], lengths.ends[c][days - 1]
        safe, end = (np.searchsorted(choices, day, side="right") for day in bad)
        # Once never is bad, the first such row implies the rest.
        live = np.flatnonzero((safe < end) & (np.cumsum(end > size) <= 1))
        terms = {"S": joined(picks(end[live] - 1), picks(safe[live] - 1, -1))}
        tails.append(Rows(f"tail{c + 1}", live, terms, "<=", tail.delta))
    offline = np.minimum(tariff.rent * x, tariff.buy + tariff.then * x)
    ratio = {"S": picks(each, np.full_like(x, tariff.buy)), "R": picks(each, -tariff.saving * x)}
    columns = (
        Columns("f", size + 1),
        Columns("S", size + 1, free=True),
        Columns("R", size, free=True),
    )
    renting = to_gmp((tariff.rent * x).astype(object)) / offline.astype(object)
    return Parts(columns, ratio, offline, tuple(tails), offset=renting, links=links)


def _wide(tariff: Tariff, days: Array) -> Array:
    """In a type that holds every cost."""
    fits = tariff.buy + tariff.rent * (int(days[-1]) + 1) < 2**53
    return days.astype(np.int64 if fits else object)
