"""Many small instances in one call of the compiled kernel, which holds no lock meanwhile."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from .compiled import compiled_kernel
from .days import Rental, small_terms
from .kernel import MAX_STEPS


def least_ratios(rentals: Sequence[Rental]) -> list[tuple[float, tuple[float, ...]]] | None:
    """OPT and the shadow prices of each. All must be feasible, with n >= 2. OPT is 0 where the
    search did not settle. None if there is no compiled kernel."""
    if not rentals or (kernel := compiled_kernel()) is None:
        return None
    sizes = np.array([n for n, _ in rentals])
    starts = np.array([0, *accumulate(len(tails) for _, tails in rentals)])
    gammas = [term for n, tails in rentals for tail in tails for term in small_terms(tail.gamma, n)]
    deltas = np.array(
        [tail.delta.numerator / tail.delta.denominator for _, tails in rentals for tail in tails]
    )
    days, rows = sizes.max() + 1, ((sizes + 1) * (np.diff(starts) + 1)).max()
    bases = np.zeros((2, days), dtype=np.int16)
    work = np.zeros(days), bases[0], bases[1], np.zeros(rows), np.zeros(2 * MAX_STEPS)
    opts, prices = np.zeros(len(sizes)), np.zeros(len(deltas))
    kernel.search_many(sizes, starts, np.array(gammas, dtype=np.int64), deltas, work, opts, prices)
    each = tuple(prices.tolist())
    return list(zip(opts.tolist(), [each[a:b] for a, b in pairwise(starts.tolist())], strict=True))
