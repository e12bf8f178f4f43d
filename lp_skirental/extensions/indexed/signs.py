"""The sign of a polynomial, at every whole point of a region."""

from itertools import combinations
from typing import NamedTuple

import sympy

from .form import Expression
from .regions import Inequalities, affine, implies, without_spares


class Sign(NamedTuple):
    side: int
    is_strict: bool
    """Whether it is never 0."""


def polynomial_sign(polynomial: Expression, region: Inequalities) -> Sign | None:
    """None if we cannot tell. A symbol that is not whole must be declared at least 0.

    Choose as many of the region's inequalities as it has symbols, and write the polynomial in their
    slacks, as with i = 1 + s and n = i + t. If all its coefficients then have one sign, so has it.
    """
    line = affine(polynomial)
    if line is not None:
        for side in (1, -1):
            if implies(region, side * line):
                return Sign(side, implies(region, side * line - 1))
        return None
    whole = {one for one in polynomial.free_symbols if one.is_integer}
    if not all(one.is_nonnegative for one in polynomial.free_symbols - whole):
        return None
    region = without_spares(region)
    symbols = sorted(whole.union(*(one.free_symbols for one in region)), key=str)
    slacks = [sympy.Dummy() for _ in symbols]
    may_be_zero = [
        *slacks,
        *(one for one in polynomial.free_symbols - whole if not one.is_positive),
    ]
    found = None
    for chosen in combinations(region, len(symbols)):
        matrix = sympy.Matrix([[one.coeff(symbol) for symbol in symbols] for one in chosen])
        if matrix.det() == 0:
            continue
        rest = [slack - one.as_coeff_Add()[0] for slack, one in zip(slacks, chosen, strict=True)]
        point = dict(zip(symbols, matrix.solve(sympy.Matrix(rest)), strict=True))
        written = polynomial.xreplace(point).expand()
        sides = {int(sympy.sign(one)) for one in written.as_coefficients_dict().values()}
        if len(sides) == 1:
            found = Sign(sides.pop(), written.xreplace(dict.fromkeys(may_be_zero, 0)) != 0)
            if found.is_strict:
                break
    return found


def rational_sign(fraction: Expression, region: Inequalities) -> Sign | None:
    """Of a quotient of polynomials, where it has a value. The side of 0 is 0."""
    side, is_strict = 1, True
    for polynomial in sympy.fraction(sympy.cancel(sympy.together(fraction))):
        constant, factors = sympy.factor_list(polynomial)
        side *= int(sympy.sign(constant))
        for factor, times in factors:
            sign = polynomial_sign(factor, region)
            if sign is None and times % 2:
                return None
            side *= sign.side**times if sign else 1
            is_strict &= bool(sign and sign.is_strict)
    return Sign(side, is_strict and side != 0)
