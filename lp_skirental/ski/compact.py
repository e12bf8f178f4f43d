"""The same constraints in running sums, which take O(n) terms where the dense ones take O(n²)."""

import numpy as np

from ..lp.program import Columns, Rows, joined, picks
from ..problems.programs import Parts
from .fast.days import Rental, last_safe_days


def compact(rental: Rental) -> Parts:
    """S_x = S_{x-1} + f_x, and R_x = R_{x-1} - S_{x-1} + (n - 1) f_x, which is x (ratio - 1)."""
    n = rental.n
    days = np.arange(rental.n)
    step = joined(picks(days), picks(days - 1, -1))
    bought = {"S": step, "f": picks(days, -1)}
    regret = {"R": step, "S": picks(days - 1), "f": picks(days, 1 - n)}
    links = (
        Rows("define_S", days, bought, "==", 0, defines=True),
        Rows("define_R", days, regret, "==", 0, defines=True),
    )
    tails = []
    for c, tail in enumerate(rental.tails, 1):
        safe = last_safe_days(n, tail.gamma)
        live = np.flatnonzero(safe <= days)
        terms = {"S": joined(picks(live), picks(safe[live] - 1, -1))}
        tails.append(Rows(f"tail{c}", live, terms, "<=", tail.delta))
    columns = (Columns("f", n), Columns("S", n, free=True), Columns("R", n, free=True))
    return Parts(columns, {"R": picks(days)}, days + 1, tuple(tails), offset=1, links=links)
