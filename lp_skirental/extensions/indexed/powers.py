"""Formulas such as (1 - 1/n)^(n-i-1)/n, as quotients of polynomials.

Each base is split into factors that are above 0, and a power such as (n - 1)^i becomes a new
positive symbol. An identity in the new symbols then holds for their true values too.
"""

from collections.abc import Collection

import sympy

from .form import Expression
from .printing import TEXT
from .regions import Inequalities, affine, implies
from .signs import Sign, polynomial_sign, rational_sign

_HIGHEST_DEGREE = 20


class CannotProve(Exception):
    """Our method does not settle it. The message says what stands in the way."""


class Powers:
    """For the formulas on one region."""

    def __init__(self, region: Inequalities, sizes: Collection[Expression]) -> None:
        self.region, self.sizes = region, sizes
        self.symbols: dict[tuple[Expression, Expression], Expression] = {}
        """For each factor of a base, and each symbol of an exponent."""

    def flat(self, formula: Expression) -> Expression:
        """It also proves that the formula has a value at every point."""
        if formula.is_Rational or type(formula) is sympy.Symbol or formula.is_Dummy:
            return formula
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self.flat, formula.args))
        if not formula.is_Pow:
            raise CannotProve(f"{TEXT(formula)} is beyond powers and quotients of polynomials")
        if not formula.exp.is_Integer:
            return self._power(formula)
        _require_small(formula.exp, formula)
        if formula.exp < 0:
            sign = self.sign(formula.base)
            if not (sign and sign.is_strict):
                raise CannotProve(f"the denominator {TEXT(formula.base)} may be 0")
        return self.flat(formula.base) ** formula.exp

    def _power(self, power: Expression) -> Expression:
        exponent = power.exp.expand()
        base = sympy.cancel(self.flat(power.base))
        if affine(exponent) != exponent or not base.free_symbols <= set(self.sizes):
            raise CannotProve(f"{TEXT(power)} needs a base in the sizes, and an affine exponent")
        constant, rest = exponent.as_coeff_Add()
        _require_small(constant, power)
        flat = base**constant
        for factor, times in self._positive_factors(base):
            for symbol, slope in rest.as_coefficients_dict().items():
                own = self.symbols.setdefault((factor, symbol), sympy.Dummy(positive=True))
                flat *= own ** (times * slope)
        return flat

    def _positive_factors(self, base: Expression) -> list[tuple[Expression, int]]:
        found = []
        number = sympy.S.One
        for turn, polynomial in zip((1, -1), sympy.fraction(base), strict=True):
            constant, factors = sympy.factor_list(polynomial)
            number *= constant**turn
            for factor, times in factors:
                sign = polynomial_sign(factor, self.region)
                if not (sign and sign.is_strict):
                    raise CannotProve(f"the base {TEXT(base)} may not be above 0")
                number *= sign.side**times
                found.append((sign.side * factor, turn * times))
        if number <= 0:
            raise CannotProve(f"the base {TEXT(base)} is not above 0")
        return found + [(sympy.Integer(p), times) for p, times in sympy.factorrat(number).items()]

    def by_base(self, flat: Expression, symbol: Expression) -> dict[Expression, Expression]:
        """As a sum of terms c × base^symbol: each base, and its c."""
        bases = {own: base for (base, one), own in self.symbols.items() if one == symbol}
        if not bases:
            return {sympy.S.One: flat}
        numerator, denominator = (
            sympy.Poly(one, *bases) for one in sympy.fraction(sympy.cancel(sympy.together(flat)))
        )
        if len(denominator.terms()) > 1:
            raise CannotProve(f"a denominator is a sum of powers in {symbol}")
        [(below, divisor)] = denominator.terms()
        found = {}
        for above, coefficient in numerator.terms():
            factors = zip(bases.values(), above, below, strict=True)
            found[sympy.Mul(*(base ** (a - b) for base, a, b in factors))] = coefficient / divisor
        return found

    def sign(self, formula: Expression) -> Sign | None:
        """If that fails, we also use that some powers are at least 1, or at most 1."""
        found = rational_sign(self.flat(formula), self.region)
        if found:
            return found
        powers = (one for one in formula.atoms(sympy.Pow) if not one.exp.is_Integer)
        known = {power: self._beside_one(power) for power in powers}
        return rational_sign(self.flat(formula.xreplace(known)), self.region) if known else None

    def _beside_one(self, power: Expression) -> Expression:
        """As 1 + u or its inverse, for a new u >= 0, if we know its side of 1."""
        base, exponent = rational_sign(power.base - 1, self.region), power.exp.expand()
        for side in (1, -1):
            if base and implies(self.region, side * exponent):
                is_strict = base.is_strict and implies(self.region, side * exponent - 1)
                excess = sympy.Dummy(positive=True) if is_strict else sympy.Dummy(nonnegative=True)
                return (1 + excess) ** (side * base.side)
        return power

    def tidy(self, formula: Expression, written: Collection[Expression]) -> Expression:
        """The same formula, to be read. Its powers get the bases that were `written`, if they
        can."""
        return self.unflat(self.flat(formula), written)

    def unflat(self, flat: Expression, written: Collection[Expression]) -> Expression:
        return sympy.powsimp(sympy.factor_terms(self._regrouped(flat, written)), combine="exp")

    def _regrouped(self, flat: Expression, written: Collection[Expression]) -> Expression:
        flat = sympy.factor(flat)
        exponents = sorted({s for (_, s), own in self.symbols.items() if flat.has(own)}, key=str)
        if not exponents:
            return flat
        try:
            terms = self.by_base(flat, exponents[0])
        except CannotProve:
            numerator, denominator = sympy.fraction(flat)
            scale = sympy.LM(denominator, *self.symbols.values())
            return self._regrouped(numerator / scale, written) / self._regrouped(
                denominator / scale, written
            )
        return sympy.Add(
            *(
                self._regrouped(rest, written) * _as_written(base, exponents[0], written)
                for base, rest in terms.items()
            )
        )


def _require_small(degree: Expression, power: Expression) -> None:
    if abs(degree) > _HIGHEST_DEGREE:
        raise CannotProve(f"{TEXT(power)} has too high a degree")


def _as_written(
    base: Expression, exponent: Expression, written: Collection[Expression]
) -> Expression:
    for turn in (1, -1):
        for one in written:
            if sympy.cancel(base - one**turn) == 0:
                return sympy.Pow(one, turn * exponent)
    return sympy.Pow(base, exponent)


def bases_in(*formulas: Expression) -> list[Expression]:
    powers = (power for formula in formulas for power in formula.atoms(sympy.Pow))
    return sorted({power.base for power in powers if not power.exp.is_Integer}, key=str)
