"""Renting or buying at real prices. The durations are made up."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lp_skirental import plan

from . import baselines
from .measure import Result, at_most, faster, side_by_side

SERVER = {"rent": "0.10", "then": "0.03", "tails": [("1.7", "0.1")], "seed": 0}


def a_year_in_hours() -> Iterator[Result]:
    program = baselines.two_slope_lp(2000, Fraction(3, 10), 8760, Fraction(17, 10), 0.1)
    history = np.random.default_rng(0).lognormal(7, 1.2, 500).round(1).tolist()
    year = SERVER | {"buy": 200, "term": 8760}
    greedy, learned, highs = side_by_side(
        lambda: plan(**year).opt,
        lambda: plan(**year, history=history, max_ratio="1.6").certificate.verdict,
        lambda: baselines.least_last(*program, "choose"),
        rounds=3,
    )
    yield faster("`plan` for 8,760 hours against HiGHS on the compact LP", greedy, highs, 100)
    yield at_most("the same with 500 durations, proved, against that HiGHS run", learned, highs, 2)


def longer_terms() -> Iterator[Result]:
    """The price grows with the term, so that the greedy has as much more to do."""
    long, short = side_by_side(
        lambda: plan(**SERVER, buy=20_000, term=10**6).draw,
        lambda: plan(**SERVER, buy=200, term=10**4).draw,
        rounds=5,
    )
    yield at_most("`plan` for a term of 10^6 against 10^4", long, short, 200)


EVERY_RUN = (a_year_in_hours, longer_terms)
