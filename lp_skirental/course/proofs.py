"""What a student's weights prove. The verdict is that of the checker which referees use."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from ..analysis import bounds
from ..core.errors import InputError
from ..core.rationals import Array, Number, quote, to_fraction, to_gmp, zero_like
from ..lp.general import GeneralLP
from ..problems.base import Problem
from ..problems.presentation import Presentation
from ..problems.solving import optimum_of, solve
from ..problems.subjects import Subject, any_lp, as_problem, pose
from ..problems.weights import Multipliers, weigh
from ..proof.certificate import Certificate
from .answers import numbers

WeightsLike: TypeAlias = Iterable[Number] | Mapping[int | str, Number]
"""One for each scenario, or {scenario: weight}."""


def bound(problem: Subject, y: WeightsLike, *fines: WeightsLike) -> Fraction:
    """The bound on OPT that the adversary y proves, with a list of dual variables z for each tail.

    It is a lower bound for costs, and an upper bound for gains. Only the weights' ratios matter.

    Args:
        problem: Any problem without a prior. Or an LP, for which y has the dual variables, in
            order or by the constraints' names.
        y: A weight for each scenario, or {scenario: weight}. An input with idle requests, such
            as hits in a cache, counts as the input without them. One that is free is left out.
        *fines: The same for each tail. Those left out are 0.

    Returns:
        The bound, which the checker has confirmed.

    Raises:
        InputError: A weight is negative, or y is all 0. For an LP, y is not feasible for the dual.

    >>> import lp_skirental as ski
    >>> ski.course.bound(ski.Instance(2), [1, 2])
    Fraction(4, 3)
    """
    posed = pose(problem, "bound")
    if not posed.question.allows("ratios"):
        return _bound_on_an_lp(posed.whole_lp(), y, fines)
    problem = as_problem(problem, "bound")
    problem.require("policy table")
    if problem.prior is not None:
        raise InputError("with a prior there is no adversary; use certify")
    best = optimum_of(solve(problem, exact=True), "bound")
    weights = weigh(best.f, multipliers(problem, y, *fines), problem.offline)
    proof = Certificate(instance=problem, f=weights.f, w=weights.w, z=weights.z)
    return Fraction((proof.lower if problem.sense > 0 else proof.upper) or 0)


def _bound_on_an_lp(lp: GeneralLP, y: WeightsLike, more: Sequence[object]) -> Fraction:
    if more:
        raise InputError("an LP has no tails; give all its dual variables in y")
    names = [row.name for row in lp.rows]
    guess = (
        y if isinstance(y, Mapping) else dict(zip(names, numbers(y, len(names), "y"), strict=True))
    )
    found = bounds.bound(any_lp(lp), guess)
    if found.broken:
        raise InputError(f"y proves no bound: {found.broken}")
    return Fraction(found.value)


def multipliers(problem: Problem, y: object, *fines: object) -> Multipliers:
    """Scaled so that y sums to 1."""
    rows = weight_rows(problem, y, *fines)
    scaled = rows / rows[0].sum()
    return Multipliers(scaled[0], scaled[1:], scaled[0, :0])


def weight_rows(problem: Problem, y: object, *fines: object) -> Array:
    """As given: y, and then a list for each tail. Lists that are left out are 0."""
    if len(fines) > len(problem.tails):
        raise InputError(f"there are {len(fines)} lists of z for {len(problem.tails)} tails")
    rows = [_row(problem, y, "y"), *(_row(problem, z, "z") for z in fines)]
    if not rows[0].sum():
        raise InputError("y is all 0, so the adversary plays nothing")
    return np.array(rows + [zero_like(rows[0])] * (len(problem.tails) - len(fines)))


def _row(problem: Problem, given: object, name: str) -> Array:
    axis = problem.axes[1]
    if isinstance(given, Mapping):
        places = {axis.name(x): x for x in range(axis.size)}
        values = [Fraction(0)] * axis.size
        for key, weight in given.items():
            text = " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
            label = text if text in places else Presentation.of(problem).same_as(text)
            amount = to_fraction(weight, f"{name} on {quote(key)}")
            if label in places:
                values[places[label]] += amount
            elif label is not None:
                raise InputError(
                    f"there is no {axis.noun} {quote(key)}; one is {axis.name(axis.size - 1)!r}"
                )
            if amount < 0:
                raise InputError(
                    f"{name} is negative on {axis.noun} {key}, which reverses its inequality"
                )
    else:
        try:
            values = numbers(given, axis.size, name)
        except InputError:
            if axis.ordered:
                raise
            example = {axis.name(x): "1/2" for x in (0, min(1, axis.size - 1))}
            raise InputError(
                f"{name} should be a dict of {{{axis.noun}: weight}}, such as {example}"
            ) from None
    if min(values) < 0:
        where = axis.name(values.index(min(values)))
        raise InputError(
            f"{name} is negative on {axis.noun} {where}, which reverses its inequality"
        )
    return to_gmp(np.array(values, dtype=object))
