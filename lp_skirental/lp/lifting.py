"""A large sparse system of integers, solved exactly by way of floats (Wan, 2006).

One LU in floats gives some thirty bits of the answer. The residual, which is exact, gives the next
thirty, and so on, until there are enough to tell the fractions. Those are then checked exactly.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from operator import mul
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz

from ..core.budgets import spend
from ..core.rationals import Array, over_common_denominator

_SURE_BITS, _MARGIN = 46, 60


def solve_by_lifting(
    equations: Sequence[Mapping[int, int]], rights: Sequence[Fraction | int]
) -> dict[int, Fraction] | None:
    """None if the floats cannot do it."""
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import splu

    unknowns = sorted(set().union(*equations))
    values = list(chain.from_iterable(row.values() for row in equations))
    if len(unknowns) != len(equations) or max(map(abs, values)) > 2**55:
        return None
    columns = np.searchsorted(unknowns, np.fromiter(chain.from_iterable(equations), np.int64))
    starts = np.cumsum([0, *map(len, equations)])
    matrix = csr_array((np.array(values, dtype=np.int64), columns, starts))
    largest = abs(matrix).max(axis=1).toarray().astype(float)
    try:
        lu = splu((matrix / largest[:, None]).tocsc())
    except RuntimeError:
        return None
    rows = [
        (np.searchsorted(unknowns, list(row)).tolist(), list(row.values())) for row in equations
    ]
    right, unit = over_common_denominator(rights)
    most_bits = 2 * np.log2(largest * np.diff(starts)).sum() + 4 * max(right, key=abs).bit_length()

    def times(x: Sequence[Any]) -> list[Any]:
        return [sum(map(mul, row, map(x.__getitem__, places))) for places, row in rows]

    for numerators, bits in _expansions(matrix, lambda r: lu.solve(r / largest), right, times):
        denominator = _common_denominator(numerators, bits)
        whole = (
            [(numerator * denominator + (1 << bits >> 1)) >> bits for numerator in numerators]
            if denominator
            else []
        )
        if denominator and times(whole) == [denominator * b for b in right]:
            return {
                j: mpq(numerator, denominator * unit)
                for j, numerator in zip(unknowns, whole, strict=True)
            }
        if bits > most_bits + 1000:
            break
    return None


def _expansions(
    matrix: Any, solve: Any, right: list[int], times: Any
) -> Iterator[tuple[list[Any], int]]:
    """Ever longer expansions numerators / 2^bits, right but for their last _SURE_BITS bits."""
    numerators = np.full(len(right), mpz(0))
    bits = 0
    residual = np.array(right, dtype=object)
    size = max(map(abs, residual)).bit_length()
    while size > 60:  # the whole part, in long integers
        down = max(0, size - 500)
        guess = solve((residual >> down).astype(float))
        if not np.isfinite(guess).all():
            return
        step = np.array([mpz(int(g)) << down for g in guess.tolist()], dtype=object)
        numerators = numerators + step
        residual = residual - np.array(times(step), dtype=object)
        before = size
        size = max(map(abs, residual)).bit_length()
        if size >= before:
            return
    residual = residual.astype(np.int64)
    while True:
        steps, wanted = [], bits + bits // 3 + 300
        while bits < wanted:
            spend(len(right) / 10)
            guess = solve(residual)
            error = int(np.frexp(abs(guess).max())[1]) + 1
            shift = min(_SURE_BITS - error, 60)
            if not np.isfinite(guess).all() or shift < 4:
                return
            steps.append((np.rint(np.ldexp(guess, shift)).astype(np.int64), shift))
            # Both terms may wrap round, but their difference is small, and so is right.
            residual, bits = (residual << shift) - matrix @ steps[-1][0], bits + shift
        more, length = _joined(steps)
        numerators = (numerators << length) + more
        yield numerators.tolist(), bits


def _joined(steps: list[tuple[Array, int]]) -> tuple[Array, int]:
    if len(steps) == 1:
        return steps[0][0].astype(object), steps[0][1]
    high, first = _joined(steps[: len(steps) // 2])
    low, second = _joined(steps[len(steps) // 2 :])
    return (high << second) + low, first + second


def _common_denominator(numerators: Sequence[Any], bits: int) -> Any:
    """Of the simplest fractions that the expansions can stand for, or 0 if they are too short."""
    one = mpz(1) << bits
    denominator = mpz(1)
    for numerator in numerators:
        before = one
        rest = numerator * denominator % one
        older = mpz(0)
        factor = mpz(1)
        while (
            min(rest, one - rest).bit_length()
            > _SURE_BITS + denominator.bit_length() + factor.bit_length()
        ):
            quotient, left = divmod(before, rest)  # Euclid's algorithm, stopped early
            before, rest, older, factor = rest, left, factor, older - quotient * factor
        denominator = denominator * abs(factor)
        factor = abs(factor)
        if _SURE_BITS + denominator.bit_length() + factor.bit_length() + _MARGIN > bits:
            return 0
    return denominator
