"""Square systems of linear equations, in rationals."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from gmpy2 import mpq

from ..core.budgets import spend
from ..core.rationals import common_integers

_SHORT = 8  # a row this short is always worth eliminating


def solve_equations(
    equations: Sequence[Mapping[int, Fraction | int]], rights: Sequence[Fraction | int]
) -> dict[int, Fraction]:
    """Each equation maps its unknowns to their coefficients. Raises ZeroDivisionError if singular.

    We eliminate the shortest row, by its column with the fewest entries. Flows and running sums
    vanish almost wholly that way. What is left once the rows are long goes to Dixon's p-adic
    method in FLINT, since Gaussian elimination on fractions is far slower there.
    """
    rows = {i: {j: a for j, a in row.items() if a} for i, row in enumerate(equations)}
    right = list(map(mpq, rights))
    holders: defaultdict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for j in row:
            holders[j].add(i)
    queue = sorted((len(row), i) for i, row in rows.items())
    eliminated = []
    while queue:
        length, i = heapq.heappop(queue)
        if i not in rows or length != len(rows[i]):
            continue
        if length > max(_SHORT, len(rows) / 5):
            break
        spend()
        if not (row := rows.pop(i)):
            raise ZeroDivisionError("the equations are singular")
        for j in row:
            holders[j].remove(i)
        unknown = min(row, key=lambda j: len(holders[j]))
        pivot = mpq(row.pop(unknown))
        eliminated.append((unknown, pivot, row, right[i]))
        for k in holders.pop(unknown):
            other = rows[k]
            factor = other.pop(unknown) / pivot
            right[k] -= factor * right[i]
            for j, a in row.items():
                if value := other.get(j, 0) - factor * a:
                    other[j] = value
                    holders[j].add(k)
                else:
                    del other[j]
                    holders[j].remove(k)
            heapq.heappush(queue, (len(other), k))

    x = _solve_dense(list(rows.values()), [right[i] for i in rows]) if rows else {}
    try:
        for unknown, pivot, row, value in reversed(eliminated):
            x[unknown] = (value - sum(a * x[j] for j, a in row.items())) / pivot
    except KeyError:
        raise ZeroDivisionError("the equations leave an unknown open") from None
    return x


def _solve_dense(
    rows: list[dict[int, Fraction | int]], rights: list[Fraction]
) -> dict[int, Fraction]:
    import flint

    unknowns = sorted(set().union(*rows))
    if len(unknowns) != len(rows):
        raise ZeroDivisionError("the equations are singular")
    lines = []
    for row, right in zip(rows, rights, strict=True):
        line = [row.get(j, 0) for j in unknowns]
        *whole, scale = [*line, 1] if {*map(type, line)} == {int} else common_integers([*line, 1])
        lines.append((whole, flint.fmpq(int(right.numerator * scale), int(right.denominator))))
    matrix = flint.fmpq_mat(flint.fmpz_mat([whole for whole, _ in lines]))
    x = matrix.solve(flint.fmpq_mat([[right] for _, right in lines]), algorithm="dixon")
    return {j: mpq(int(v.p), int(v.q)) for j, v in zip(unknowns, x.entries(), strict=True)}
