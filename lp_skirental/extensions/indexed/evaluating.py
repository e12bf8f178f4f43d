"""The exact value of a SymPy expression at many points, far sooner than `subs` finds it.

An expression becomes a Python function of a point, which maps names to values. A value is an
integer or a GMP rational. Where it is irrational, it is SymPy's, so that nothing is rounded here.
"""

import math
import operator
from collections.abc import Callable, Iterator
from functools import cache, reduce
from typing import Any, TypeAlias

import sympy
from gmpy2 import mpq
from sympy.core.sympify import converter

from ...core.errors import InputError
from .form import Expression, IndexRange, Scope, name_of, symbols_in

Place: TypeAlias = dict[str, Any]
"""The values of the parameters and of the indices, and a function for each array."""
Compiled: TypeAlias = Callable[[Place], Any]

_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    sympy.Add: operator.add, sympy.Mul: operator.mul, sympy.Min: min, sympy.Max: max,
    sympy.Le: operator.le, sympy.Lt: operator.lt, sympy.Ge: operator.ge, sympy.Gt: operator.gt,
}  # fmt: skip
_MOST_BITS = 10**7

# Unless GMP is its own backend, SymPy would take one of GMP's rationals for a float.
converter[mpq] = lambda number: sympy.Rational(int(number.numerator), int(number.denominator))


def compiled(expression: Expression) -> Compiled:
    """The function raises ZeroDivisionError where the expression has no value."""
    if expression.is_Rational or expression in (sympy.true, sympy.false):
        constant = _plain(expression)
        return lambda place: constant
    if isinstance(expression, sympy.Symbol):
        return operator.itemgetter(expression.name)
    if isinstance(expression, sympy.Indexed):
        name, indices = name_of(expression), list(map(compiled, expression.indices))
        return lambda place: place[name](*(index(place) for index in indices))
    if isinstance(expression, sympy.Sum):
        return _sum(expression)
    if isinstance(expression, sympy.Piecewise):
        return _cases(expression)
    if not expression.args:
        return lambda place: expression
    parts = list(map(compiled, expression.args))
    if expression.func in _OPERATIONS:
        return reduce(lambda a, b: _binary(_OPERATIONS[expression.func], a, b), parts)
    if expression.is_Pow:
        return _binary(_power, *parts)
    if isinstance(expression, sympy.And | sympy.Or):
        combine = all if isinstance(expression, sympy.And) else any
        return lambda place: combine(part(place) for part in parts)
    return lambda place: _by_sympy(expression.func, *(part(place) for part in parts))


def _binary(operation: Callable[[Any, Any], Any], left: Compiled, right: Compiled) -> Compiled:
    return lambda place: operation(left(place), right(place))


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, sympy.Basic) or isinstance(exponent, sympy.Basic) or exponent % 1:
        return _by_sympy(sympy.Pow, base, exponent)
    if (
        abs(exponent) > 100
        and abs(exponent) * math.log2(max(abs(base.numerator), base.denominator)) > _MOST_BITS
    ):
        raise InputError(f"a power of {base} has millions of digits; use a smaller size")
    return mpq(base) ** int(exponent)


@cache
def _by_sympy(function: Any, *arguments: Any) -> Any:
    value = function(*(sympy.sympify(one, strict=True) for one in arguments))
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise ZeroDivisionError
    return _plain(value)


def _plain(value: Expression) -> Any:
    if value in (sympy.true, sympy.false) and not value.is_number:
        return bool(value)
    if value.is_Rational:
        return int(value) if value.is_Integer else mpq(value.p, value.q)
    return value


def rational(value: Any) -> Any:
    """As a GMP rational, or None if it is not known to be one."""
    if isinstance(value, sympy.Basic):
        value = value if value.is_Rational else sympy.expand(value)
        return mpq(value.p, value.q) if value.is_Rational else None
    return mpq(value)


def _cases(expression: Expression) -> Compiled:
    cases = [(compiled(value), compiled(condition)) for value, condition in expression.args]

    def first_case(place: Place) -> Any:
        for value, condition in cases:
            if condition(place):
                return value(place)
        raise ZeroDivisionError

    return first_case


def _sum(expression: Expression) -> Compiled:
    """A range that runs backwards is empty here. SymPy would give it a negative sum."""
    points = Points(Scope(tuple(IndexRange(*limit) for limit in reversed(expression.limits))))
    summand = compiled(expression.function)
    return lambda place: sum(map(summand, points.each(dict(place))))


class Points:
    """The points of a scope."""

    def __init__(self, scope: Scope) -> None:
        self.ranges = [(i.name, compiled(low), compiled(high)) for i, low, high in scope.ranges]
        inner = set(scope.indices)
        self.guards = [compiled(one) for one in scope.conditions if not symbols_in(one) & inner]
        self.conditions = [compiled(one) for one in scope.conditions if symbols_in(one) & inner]

    def each(self, place: Place) -> Iterator[Place]:
        """It changes `place` as it goes, and yields that."""
        for guard in self.guards:
            if not guard(place):
                return
        for _ in self._from(0, place, len(self.ranges)):
            if not self.conditions or all(condition(place) for condition in self.conditions):
                yield place

    def count(self, place: Place, most: int) -> int:
        """How many points its ranges have, or else some number above `most`."""
        if not self.ranges:
            return 1
        count = 0
        for _ in self._from(0, place, len(self.ranges) - 1):
            values = self._values(len(self.ranges) - 1, place)
            count += max(values.stop - values.start, 1)
            if count > most:
                break
        return count

    def _from(self, depth: int, place: Place, end: int) -> Iterator[None]:
        if depth == end:
            yield None
            return
        name = self.ranges[depth][0]
        for value in self._values(depth, place):
            place[name] = value
            if depth + 1 == end:
                yield None
            else:
                yield from self._from(depth + 1, place, end)

    def _values(self, depth: int, place: Place) -> range:
        _, low, high = self.ranges[depth]
        return range(int(math.ceil(low(place))), int(math.floor(high(place))) + 1)  # noqa: RUF046
