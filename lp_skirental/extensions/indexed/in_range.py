"""Whether an LP with indices uses only variables that it has declared, before sizes are fixed."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ...core.errors import InputError
from .form import Expression, IndexedForm, indices_of, name_of, substituted, symbols_in
from .regions import Inequalities, conditions_of, has_whole_point, implies, split

_SMALL_AND_LARGE = 3, 10**6


class _Use(NamedTuple):
    """A variable such as x[i + 1] is used under some conditions, and it exists under others."""

    variable: Expression
    used: list[Expression]
    exists: list[Expression]


def _uses(form: IndexedForm) -> Iterator[_Use]:
    declared = {one.name: one for one in form.variables}
    for outer, term in form.scoped_terms():
        if term.variable is not None:
            own = declared[name_of(term.variable)]
            there = dict(zip(indices_of(own.variable), indices_of(term.variable), strict=True))
            exists = [substituted(one, there) for one in conditions_of(own.scope)]
            yield _Use(term.variable, conditions_of(outer.around(term.scope)), exists)


def first_doubtful(form: IndexedForm, known: Inequalities) -> Expression | None:
    """A variable that we cannot prove to be in range, given what is known of the sizes."""
    for variable, used, exists in _uses(form):
        region, others = split(used)
        needed, needed_too = split(exists)
        is_implied = all(implies(known + region, one) for one in needed)
        if not (is_implied and set(needed_too) <= set(others)):
            return variable
    return None


def refuse_out_of_range(form: IndexedForm) -> None:
    """Refuse a variable that passes one of its limits both at small sizes and at large ones. If it
    does so only at some sizes, then `at` refuses those."""
    parameters = set(form.parameters().values())
    for variable, used, exists in _uses(form):
        region, others = split(used)
        if others:  # a condition that is not affine may keep it in range
            continue
        for needed in split(exists)[0]:
            outside = (*region, -needed - 1)
            sizes = list(symbols_in(*outside) & parameters)
            if needed not in region and _has_points_at_any_size(outside, sizes):
                raise InputError(
                    f"the LP uses {variable} where that is out of range; narrow the range of its "
                    "index, or give it a condition"
                )


def _has_points_at_any_size(region: Inequalities, sizes: Sequence[Expression]) -> bool:
    for values in product(_SMALL_AND_LARGE, repeat=len(sizes)):
        at_least = [size - value for size, value in zip(sizes, values, strict=True)]
        at_most = [-one for one in at_least]
        if not has_whole_point((*region, *at_least, *at_most)):
            return False
    return True
