"""State machines: the whole proved answer, against HiGHS alone on the plain LP."""

import time
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count

from lp_skirental import LimitError, certify, online

from . import baselines
from .measure import Result, faster, side_by_side

TAIL = Fraction(7, 4), 0.1


def proved(horizon: int, tails: list) -> float | None:
    proof = certify(online.tcp(4, horizon=horizon, tails=tails))
    return float(proof.lower) if proof.lower == proof.upper else None


def against_the_plain_lp() -> Iterator[Result]:
    plain = baselines.plain_tcp_lp(4, 10, *TAIL)
    pair = side_by_side(
        lambda: proved(10, [TAIL]), lambda: baselines.least_last(*plain, "choose"), rounds=2
    )
    yield faster("TCP at horizon 10 with a tail, proved, against HiGHS on the plain LP", *pair, 5)


def one_minute() -> Iterator[Result]:
    for tails in ([TAIL], []):
        reached = ""
        with suppress(LimitError):
            for horizon in count(11):
                start = time.perf_counter()
                proved(horizon, tails)
                if (seconds := time.perf_counter() - start) <= 60:
                    reached = f"horizon {horizon}, in {seconds:.0f} s"
                if seconds > 25:  # each further request takes over three times as long
                    break
        yield Result(
            f"TCP proved within a minute, with {'a' if tails else 'no'} tail", "", "", reached
        )


EVERY_RUN = (against_the_plain_lp, one_minute)
