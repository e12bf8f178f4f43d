"""Sums in closed form, case by case.

A formula with cases is held as a list of summands, each of which counts only on its own region.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import sympy
from sympy.concrete.gosper import gosper_term

from .form import Expression, IndexRange, Scope, substituted
from .powers import CannotProve, Powers, bases_in
from .printing import TEXT
from .regions import (
    Inequalities,
    as_inequalities,
    bounds_on,
    conditions_of,
    implies,
    is_empty,
    split,
)

_MOST_SUMMANDS = 60


class Summand(NamedTuple):
    region: Inequalities
    value: Expression


class Telescope(NamedTuple):
    """term(j) = antidifference(j + 1) - antidifference(j)."""

    symbol: Expression
    term: Expression
    antidifference: Expression


class Summer:
    """Within what is `known` of the sizes and of the outer indices."""

    def __init__(self, known: Inequalities, sizes: Collection[Expression]) -> None:
        self.known, self.sizes = known, sizes
        self.telescopes: list[Telescope] = []

    def over(self, scope: Scope, formula: Expression) -> list[Summand]:
        """The sum of a formula over a scope."""
        if formula == 0:
            return []
        region, others = split(conditions_of(scope))
        if others:
            raise CannotProve(f"the condition {TEXT(others[0])} is not affine in whole numbers")
        inner = Summer(self.known + region, self.sizes)
        found = [Summand(region + one.region, one.value) for one in inner.summands(formula)]
        self.telescopes += inner.telescopes
        found = self._possible(found)
        for index in reversed(scope.indices):
            found = self._possible([part for one in found for part in self._summed(one, index)])
        return found

    def summands(self, formula: Expression) -> list[Summand]:
        if not formula.has(sympy.Piecewise, sympy.Sum, sympy.Max, sympy.Min):
            return [Summand((), formula)]
        if formula.is_Add:
            return [one for part in formula.args for one in self.summands(part)]
        if formula.is_Mul:
            return self._possible(
                [
                    Summand(
                        sum((one.region for one in chosen), ()),
                        sympy.Mul(*(one.value for one in chosen)),
                    )
                    for chosen in product(*map(self.summands, formula.args))
                ]
            )
        if isinstance(formula, sympy.Sum):
            formula = substituted(formula, {one: one for one in formula.variables})  # fresh indices
            ranges = tuple(IndexRange(*limit) for limit in reversed(formula.limits))
            return self.over(Scope(ranges), formula.function)
        if isinstance(formula, sympy.Max | sympy.Min):
            first, rest = formula.args[0], formula.func(*formula.args[1:])
            wins = first >= rest if isinstance(formula, sympy.Max) else first <= rest
            return self._cases([(first, wins), (rest, sympy.true)])
        folded = sympy.piecewise_fold(formula)
        if not isinstance(folded, sympy.Piecewise):
            raise CannotProve(f"{TEXT(formula)} has a sum or a case inside a power or a function")
        return self._cases(folded.args)

    def _cases(self, cases: Sequence[tuple[Expression, Expression]]) -> list[Summand]:
        found = []
        left: list[Inequalities] = [()]
        for value, condition in cases:
            taken, left = self._parted(left, condition)
            for region in taken:
                inner = Summer(self.known + region, self.sizes)
                found += [Summand(region + one.region, one.value) for one in inner.summands(value)]
                self.telescopes += inner.telescopes
        if left:
            raise CannotProve("the cases may leave some index without a value")
        return found

    def _parted(
        self, regions: list[Inequalities], condition: Expression
    ) -> tuple[list[Inequalities], list[Inequalities]]:
        """Into the regions where the condition holds, and those where it fails."""
        if isinstance(condition, sympy.Not | sympy.Ne):
            return self._parted(regions, ~condition)[::-1]
        if isinstance(condition, sympy.Or):
            holds, fails = self._parted(regions, condition.args[0])
            more, fails = self._parted(fails, sympy.Or(*condition.args[1:]))
            return holds + more, fails
        if isinstance(condition, sympy.And):
            holds, fails = self._parted(regions, condition.args[0])
            holds, more = self._parted(holds, sympy.And(*condition.args[1:]))
            return holds, fails + more
        inequalities = as_inequalities(condition)
        if inequalities is None:
            raise CannotProve(f"the condition {TEXT(condition)} is not affine in whole numbers")
        holds = [region + inequalities for region in regions]
        fails = [region + other for region in regions for other in _complement(inequalities)]
        return self._inhabited(holds), self._inhabited(fails)

    def _inhabited(self, regions: list[Inequalities]) -> list[Inequalities]:
        return [region for region in regions if not is_empty(self.known + region)]

    def _summed(self, summand: Summand, index: Expression) -> Iterator[Summand]:
        """One summand for each choice of the bounds on the index that are the tightest."""
        if any(abs(one.coeff(index)) > 1 for one in summand.region):
            raise CannotProve(f"a limit of {index} needs a floor")
        lows, highs = (list(dict.fromkeys(side)) for side in bounds_on(index, summand.region))
        rest = tuple(one for one in summand.region if not one.has(index))
        for low, high in product(lows, highs):
            if low == high:  # the sum has one term, if any
                there = tuple(one.xreplace({index: low}) for one in summand.region)
                yield Summand(there, summand.value.xreplace({index: low}))
                return
        antidifference = self._antidifference(summand, index)
        for low, high in product(lows, highs):
            region = rest + _is_greatest(low, lows) + _is_greatest(-high, [-one for one in highs])
            total = antidifference.xreplace({index: high + 1}) - antidifference.xreplace(
                {index: low}
            )
            yield Summand((*region, high - low), total)

    def _antidifference(self, summand: Summand, index: Expression) -> Expression:
        """Gosper's algorithm proposes it, and a subtraction checks it."""
        powers = Powers(self.known + summand.region, self.sizes)
        found = sympy.S.Zero
        for base, coefficient in powers.by_base(powers.flat(summand.value), index).items():
            constant, varying = sympy.factor(coefficient).as_independent(index, as_Add=False)
            ratio = sympy.Dummy(positive=True)
            multiple = gosper_term(varying if base == 1 else varying * ratio**index, index)
            if multiple is None:
                raise CannotProve(
                    f"the sum of {TEXT(summand.value)} over {index} has no closed form"
                )
            rational = sympy.factor(constant * varying * multiple.xreplace({ratio: base}))
            found += powers.unflat(rational, bases_in(summand.value)) * base**index
        step = powers.flat(found.xreplace({index: index + 1})) - powers.flat(found)
        if sympy.cancel(sympy.together(step - powers.flat(summand.value))) != 0:
            raise CannotProve(f"the sum of {TEXT(summand.value)} over {index} does not telescope")
        self.telescopes.append(
            Telescope(index, summand.value, powers.tidy(found, bases_in(summand.value)))
        )
        return found

    def _possible(self, summands: list[Summand]) -> list[Summand]:
        kept = [one for one in summands if one.value != 0 and not is_empty(self.known + one.region)]
        if len(kept) > _MOST_SUMMANDS:
            raise CannotProve("there are too many cases")
        return kept

    def cases(self, summands: Sequence[Summand]) -> list[Summand]:
        """Regions that share out all that is known, each with the whole formula there."""
        found = [Summand((), sympy.S.Zero)]
        for own, value in summands:
            parts = []
            for region, total in found:
                open_ones = tuple(one for one in own if not implies(self.known + region, one))
                if is_empty(self.known + region + open_ones):
                    parts.append(Summand(region, total))
                    continue
                parts.append(Summand(region + open_ones, total + value))
                parts += [Summand(region + other, total) for other in _complement(open_ones)]
            found = [one for one in parts if not is_empty(self.known + one.region)]
            if len(found) > _MOST_SUMMANDS:
                raise CannotProve("there are too many cases")
        return found


def _complement(region: Inequalities) -> list[Inequalities]:
    """By the first inequality that fails."""
    return [(*region[:k], -one - 1) for k, one in enumerate(region)]


def _is_greatest(chosen: Expression, bounds: list[Expression]) -> Inequalities:
    """A tie goes to the first."""
    place = bounds.index(chosen)
    return (
        *(chosen - one - 1 for one in bounds[:place]),
        *(chosen - one for one in bounds[place + 1 :]),
    )
