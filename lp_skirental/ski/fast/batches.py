"""Many small instances in one call of the compiled kernel, which holds no lock meanwhile."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from operator import truediv

import numpy as np

from ...core.kernels import compiled_kernel
from ...problems.play import NEGLIGIBLE
from . import kernel
from .days import Rental, small_terms
from .kernel import MAX_STEPS

Answer = tuple[float, tuple[float, ...], tuple[int, ...]]
"""OPT, the shadow prices, and the tails that have one."""


def least_ratios(rentals: Sequence[Rental]) -> list[Answer] | None:
    """All must be feasible, with n >= 2. OPT is 0 where the search did not settle.

    None if there is no compiled kernel."""
    compiled = compiled_kernel(kernel) if rentals else None
    if compiled is None:
        return None
    sizes = np.array([n for n, _ in rentals])
    starts = np.array([0, *accumulate(len(tails) for _, tails in rentals)])
    gammas = [term for n, tails in rentals for tail in tails for term in small_terms(tail.gamma, n)]
    deltas = np.array(
        [truediv(*tail.delta.as_integer_ratio()) for _, tails in rentals for tail in tails]
    )
    days = sizes.max() + 1
    rows = ((sizes + 1) * (np.diff(starts) + 1)).max()
    bases = np.zeros((2, days), dtype=np.int16)
    work = np.zeros(days), bases[0], bases[1], np.zeros(rows), np.zeros(2 * MAX_STEPS)
    opts, prices = np.zeros(len(sizes)), np.zeros(len(deltas))
    compiled.search_many(
        sizes, starts, np.array(gammas, dtype=np.int64), deltas, work, opts, prices
    )
    each = tuple(prices.tolist())
    marks = (abs(prices) > NEGLIGIBLE).tobytes()
    binding = cache(lambda marked: tuple(c for c, mark in enumerate(marked, 1) if mark))
    spans = zip(opts.tolist(), pairwise(starts.tolist()), strict=True)
    return [(opt, each[a:b], binding(marks[a:b])) for opt, (a, b) in spans]
