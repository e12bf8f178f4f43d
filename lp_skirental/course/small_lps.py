"""The course's small LPs, written as lists of numbers."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq

from ..core.rationals import from_gmp
from ..lp.general import ZERO, GeneralLP, LPRow, LPVariable

Exact: TypeAlias = Fraction | int


def small_lp(
    costs: Sequence[Exact],
    rows: Mapping[str, tuple[Exact | None, Sequence[Exact], Exact | None]],
    *,
    maximise: bool = False,
    free: int | None = None,
    letter: str = "u",
) -> GeneralLP:
    """Over u >= 0, but for the entry `free`. A row is (lower, coefficients, upper)."""
    variables = [
        LPVariable(f"{letter}_{j + 1}", None if j == free else ZERO, None, mpq(cost))
        for j, cost in enumerate(costs)
    ]
    listed = []
    for name, (lower, terms, upper) in rows.items():
        low, high = (None if bound is None else mpq(bound) for bound in (lower, upper))
        listed.append(LPRow(name, low, high, {j: mpq(a) for j, a in enumerate(terms) if a}))
    return GeneralLP(variables, listed, maximise=maximise)


def optimum(lp: GeneralLP) -> Fraction:
    """The LP must have one."""
    from ..lp.deciding import decide

    return from_gmp(decide(lp).value or ZERO)
