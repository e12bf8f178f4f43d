"""Square systems of linear equations, in rationals."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from gmpy2 import lcm, mpq

from ..core.budgets import spend
from ..core.rationals import common_integers

_MUCH_WORK = 60_000  # steps of elimination, which take about as long as loading SciPy
_SHORT = 8  # a row this short is always worth eliminating


def solve_equations(
    equations: Sequence[Mapping[int, Fraction | int]], rights: Sequence[Fraction | int]
) -> dict[int, Fraction]:
    """Each equation maps its unknowns to their coefficients. Raises ZeroDivisionError if singular.

    We eliminate the shortest row, by its column with the fewest entries. Flows and running sums
    vanish almost wholly that way. What is left once the rows are long goes to Dixon's p-adic
    method in FLINT, since Gaussian elimination on fractions is far slower there. If the
    elimination itself grows long, the system is solved by lifting instead.
    """
    system = _System(equations, rights)
    system.peel()
    core = [dict(row) for row in system.rows.values()], [system.right[i] for i in system.rows]
    x = None if system.eliminate(_MUCH_WORK + len(equations)) else _lifted(*core)
    if x is None:
        system.eliminate(math.inf)
        rest = list(system.rows.values()), [system.right[i] for i in system.rows]
        x = _solve_dense(*rest) if system.rows else {}
    try:
        for unknown, pivot, row, value in reversed(system.eliminated):
            if unknown not in x:
                x[unknown] = (value - dot(row, x)) / pivot
    except KeyError:
        raise ZeroDivisionError("the equations leave an unknown open") from None
    return x


class _System:
    def __init__(
        self, equations: Sequence[Mapping[int, Fraction | int]], rights: Sequence[Fraction | int]
    ) -> None:
        self.rows = {i: {j: a for j, a in row.items() if a} for i, row in enumerate(equations)}
        self.right = list(map(mpq, rights))
        self.holders: defaultdict[int, set[int]] = defaultdict(set)
        for i, row in self.rows.items():
            for j in row:
                self.holders[j].add(i)
        self.eliminated: list[tuple[int, Fraction, Mapping[int, Fraction | int], Fraction]] = []

    def peel(self) -> None:
        """Take out each row with one unknown, and each unknown in one row. Both are free."""
        rows, holders = self.rows, self.holders
        todo = [i for i, row in rows.items() if len(row) == 1]
        for i in todo:  # the list grows as we go
            if len(rows.get(i, ())) == 1:
                todo += [k for k in self._pivot(i, *rows[i]) if len(rows[k]) == 1]
        todo = [j for j, some in holders.items() if len(some) == 1]
        for j in todo:
            if len(holders[j]) == 1:
                [i] = holders[j]
                self._pivot(i, j)
                todo += [k for k in self.eliminated[-1][2] if len(holders[k]) == 1]

    def eliminate(self, most_work: float) -> bool:
        """Until the rows are long. False if that would take more work."""
        rows, holders, work = self.rows, self.holders, 0
        queue = sorted((len(row), i) for i, row in rows.items())
        while queue:
            length, i = heapq.heappop(queue)
            if i not in rows or length != len(rows[i]):
                continue
            if length > max(_SHORT, len(rows) / 5):
                break
            if not length:
                raise ZeroDivisionError("the equations are singular")
            unknown = min(rows[i], key=lambda j: len(holders[j]))
            digits = rows[i][unknown].denominator.bit_length()
            work = work + length * len(holders[unknown]) * (1 + digits // 300)
            if work > most_work:
                return False
            for k in self._pivot(i, unknown):
                heapq.heappush(queue, (len(rows[k]), k))
        return True

    def _pivot(self, i: int, unknown: int) -> set[int]:
        """Returns the rows that it changed."""
        spend()
        row = self.rows.pop(i)
        right = self.right
        holders = self.holders
        for j in row:
            holders[j].remove(i)
        pivot = mpq(row.pop(unknown))
        self.eliminated.append((unknown, pivot, row, right[i]))
        changed = holders.pop(unknown)
        for k in changed:
            other = self.rows[k]
            factor = other.pop(unknown) / pivot
            right[k] -= factor * right[i]
            for j, a in row.items():
                value = other.get(j, 0) - factor * a
                if value:
                    other[j] = value
                    holders[j].add(k)
                else:
                    del other[j]
                    holders[j].remove(k)
        return changed


def dot(
    row: Mapping[int, Fraction | int], x: Mapping[int, Fraction] | Sequence[Fraction]
) -> Fraction:
    """Over one denominator, as each sum of long fractions would need a gcd."""
    terms: list[Fraction] = [a * x[j] for j, a in row.items() if x[j]]
    if len(terms) < 3:
        return sum(terms, mpq(0))
    unit = lcm(*{term.denominator for term in terms})
    return mpq(sum(unit // term.denominator * term.numerator for term in terms), unit)  # type: ignore[no-any-return]


def _lifted(
    equations: Sequence[Mapping[int, Fraction | int]], rights: Sequence[Fraction | int]
) -> dict[int, Fraction] | None:
    from .lifting import solve_by_lifting

    is_whole = all(row and set(map(type, row.values())) == {int} for row in equations)
    return solve_by_lifting(equations, rights) if is_whole else None  # type: ignore[arg-type]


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
        *whole, scale = [*line, 1] if set(map(type, line)) == {int} else common_integers([*line, 1])
        lines.append((whole, flint.fmpq(int(right.numerator * scale), int(right.denominator))))
    matrix = flint.fmpq_mat(flint.fmpz_mat([whole for whole, _ in lines]))
    x = matrix.solve(flint.fmpq_mat([[right] for _, right in lines]), algorithm="dixon")
    return {j: mpq(int(v.p), int(v.q)) for j, v in zip(unknowns, x.entries(), strict=True)}
