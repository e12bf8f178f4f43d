"""Sets of whole points, cut out by affine inequalities. An inequality g stands for g >= 0."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import sympy
from gmpy2 import mpq

from ...lp.deciding import decide
from ...lp.general import ZERO, GeneralLP, LPRow, LPVariable
from .form import Expression, Scope

Inequalities: TypeAlias = tuple[Expression, ...]


def affine(expression: Expression) -> Expression | None:
    """A positive multiple with whole coefficients, if it is affine in symbols that are whole."""
    terms = expression.expand().as_coefficients_dict()
    for symbol, coefficient in terms.items():
        is_whole = symbol == 1 or (type(symbol) is sympy.Symbol and symbol.is_integer)
        if not (is_whole and coefficient.is_Rational):
            return None
    return (expression * sympy.ilcm(1, *(one.q for one in terms.values()))).expand()


def as_inequalities(condition: Expression) -> Inequalities | None:
    """None unless the condition is just some affine inequalities."""
    if isinstance(condition, sympy.And):
        parts = list(map(as_inequalities, condition.args))
        return None if None in parts else tuple(one for part in parts for one in part or ())
    if condition in (sympy.true, sympy.false):
        return () if condition else (sympy.S.NegativeOne,)
    if not condition.is_Relational or condition.rel_op == "!=":
        return None
    if condition.rel_op == "==":
        gap = affine(condition.lhs - condition.rhs)
        return None if gap is None else (gap, -gap)
    gap = affine(condition.gts - condition.lts)
    if gap is None:
        return None
    return (gap if condition.rel_op in ("<=", ">=") else gap - 1,)


def limit_conditions(index: Expression, low: Expression, high: Expression) -> list[Expression]:
    """For a whole index, i <= floor(a) just says i <= a, and i <= Min(a, b) says two such
    things."""
    lows = low.args if isinstance(low, sympy.Max) else [low]
    highs = high.args if isinstance(high, sympy.Min) else [high]
    return [
        *(sympy.Ge(index, _without(sympy.ceiling, one), evaluate=False) for one in lows),
        *(sympy.Le(index, _without(sympy.floor, one), evaluate=False) for one in highs),
    ]


def _without(rounding: type, limit: Expression) -> Expression:
    """SymPy takes whole terms out of a floor, so floor(a) may have become floor(b) + 1."""
    rounded: list[Expression] = [
        one for one in sympy.Add.make_args(limit) if isinstance(one, rounding)
    ]
    if len(rounded) == 1 and (limit - rounded[0]).is_integer:
        return limit - rounded[0] + rounded[0].args[0]
    return limit


def split(conditions: Iterable[Expression]) -> tuple[Inequalities, tuple[Expression, ...]]:
    """Into inequalities, and the conditions that are none."""
    inequalities: list[Expression] = []
    others = []
    for condition in conditions:
        found = as_inequalities(condition)
        inequalities += found or ()
        if found is None:
            others.append(condition)
    return tuple(dict.fromkeys(inequalities)), tuple(dict.fromkeys(others))


def conditions_of(scope: Scope) -> list[Expression]:
    return [
        *(one for bounds in scope.ranges for one in limit_conditions(*bounds)),
        *scope.conditions,
    ]


def declared_signs(symbols: Iterable[Expression]) -> Inequalities:
    """What a user's assumptions say of the sizes."""
    whole = [symbol for symbol in symbols if symbol.is_integer and symbol.is_nonnegative]
    return tuple(symbol - 1 if symbol.is_positive else symbol for symbol in whole)


def implies(region: Sequence[Expression], inequality: Expression) -> bool:
    return inequality in region or is_empty((*region, -inequality - 1))


def is_empty(region: Inequalities) -> bool:
    """True only if it has no point at all. So a region with no whole point may be missed."""
    return _some_point(region) is None


def has_whole_point(region: Inequalities) -> bool:
    """True only if we find one."""
    point = _some_point(region)
    return point is not None and all(value.denominator == 1 for value in point)


@lru_cache(maxsize=10_000)
def _some_point(region: Inequalities) -> list[Fraction] | None:
    """By an exact LP."""
    symbols = sorted(set().union(*(one.free_symbols for one in region)), key=sympy.default_sort_key)
    rows = []
    for k, inequality in enumerate(region):
        terms = {j: int(inequality.coeff(symbol)) for j, symbol in enumerate(symbols)}
        divisor = sympy.igcd(0, 0, *terms.values()) or 1
        constant = int(inequality.as_coeff_Add()[0]) // divisor  # no whole point is lost
        used = {j: mpq(a // divisor) for j, a in terms.items() if a}
        rows.append(LPRow(f"r{k}", mpq(-constant), None, used))
    variables = [LPVariable(f"v{j}", None, None, ZERO) for j in range(len(symbols))]
    return decide(GeneralLP(variables, rows)).x


def without_spares(region: Inequalities) -> Inequalities:
    region = tuple(dict.fromkeys(region))
    for inequality in region:
        rest = tuple(one for one in region if one != inequality)
        if implies(rest, inequality):
            region = rest
    return region


def bounds_on(index: Expression, region: Inequalities) -> tuple[list[Expression], list[Expression]]:
    """The lower and the upper bounds that the region puts on an index. They may be fractions."""
    lows, highs = [], []
    for inequality in region:
        slope = inequality.coeff(index)
        if slope > 0:
            lows.append(index - inequality / slope)
        elif slope < 0:
            highs.append(index - inequality / slope)
    return lows, highs


def as_conditions(region: Inequalities, sizes: Collection[Expression]) -> list[Expression]:
    """To be read: each is solved for an index, and two opposite inequalities are one equation."""
    conditions = []
    for place, inequality in enumerate(region):
        if -inequality in region[:place]:
            continue
        symbols = sorted(inequality.free_symbols, key=lambda one: (one not in sizes, one.name))
        left = inequality.coeff(symbols[-1]) * symbols[-1]
        relation = sympy.Ge
        if left.could_extract_minus_sign():
            left, inequality, relation = -left, -inequality, sympy.Le
        if inequality in region and -inequality in region:
            relation = sympy.Eq
        conditions.append(relation(left, left - inequality, evaluate=False))
    return conditions
