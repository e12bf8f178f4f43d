"""A guess, checked exactly at one size after another."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from ...core.errors import InputError
from ...lp.general import GeneralLP
from ...lp.one_sided import Breach, weak_duality
from ...problems.any_lp.bounds import Broken, broken_by
from .data import GivenValues
from .evaluating import Points
from .form import IndexedForm
from .guesses import Guess
from .instances import NoValue, instance_of

_USUAL_SIZES = range(1, 61)
_MOST_WORK = 300_000  # terms, constraints and variables, of all the sizes together
_MOST_SKIPPED = 3


class Checked(NamedTuple):
    sizes: list[int]
    """Those at which the guess is feasible. Several sizes take every combination of these."""
    broken: Broken | None


def prices_at(
    form: IndexedForm, guess: Mapping[str, Guess], given: Mapping[str, Any]
) -> tuple[GeneralLP, list[Fraction]]:
    values = GivenValues(form, given)
    lp = instance_of(form, values)
    prices: list[Fraction] = []
    for constraint in form.constraints:
        for place in Points(constraint.scope).each(dict(values.place)):
            try:
                prices.append(guess[constraint.name].at(place))
            except ZeroDivisionError:
                raise NoValue(f"the guess has no value for {lp.rows[len(prices)].name}") from None
    return lp, prices


def check_sizes(
    form: IndexedForm,
    guess: Mapping[str, Guess],
    fixed: Mapping[str, Any],
    names: Sequence[str],
    sizes: Sequence[int] | None,
) -> Checked:
    """By default, the first few sizes are passed over if a formula divides by 0 there, and we stop
    after a fixed amount of work."""
    done: list[int] = []
    work = 0
    for size in sizes or _USUAL_SIZES:
        for point in _new_points(names, done, size):
            try:
                lp, prices = prices_at(form, guess, {**fixed, **point})
            except InputError as error:
                if isinstance(error, NoValue) and not (sizes or done) and size <= _MOST_SKIPPED:
                    break
                at = ", ".join(f"{name} = {value}" for name, value in point.items())
                raise type(error)(f"at {at}, {error}") from None
            if lp.rounded:
                raise InputError(
                    "this LP has rounded or irrational numbers, so no guess is checked exactly; "
                    "fix its sizes"
                )
            found = weak_duality(lp, prices)
            if isinstance(found, Breach):
                return Checked(done, broken_by(found, lp, point))
            work += lp.size
        else:
            done.append(size)
        if not sizes and work > _MOST_WORK:
            break
    return Checked(done, None)


def _new_points(names: Sequence[str], done: list[int], size: int) -> Iterator[dict[str, int]]:
    for values in product([*done, size], repeat=len(names)):
        if size in values:
            yield dict(zip(names, values, strict=True))
