"""One side of an LP's optimum, proved by a dual solution."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..core.errors import InputError, SolverError
from ..core.rationals import quote
from ..problems.any_lp.bounds import DualBound, bound_by_floats, bound_by_guess
from ..problems.solver import QuestionSolver
from ..problems.subjects import Subject, any_lp, pose
from ..proof.certify import certify


def bound(
    lp: Subject,
    guess: Mapping[Any, Any] | None = None,
    *,
    at: Mapping[str, Any] | None = None,
    sizes: Iterable[int] | None = None,
) -> DualBound:
    """Find the bound on an LP's optimum that some dual variables prove, or what they break.

    Args:
        lp: Any LP, a model, or an `IndexedLP`.
        guess: By each constraint's name, its dual variable, with the sign of its shadow price. One
            that is left out is 0. For an `IndexedLP`, each is a formula, or a function from the
            indices to a formula. With no guess, a float solve finds one that is nearly optimal.
        at: For an `IndexedLP`, the values of any sizes, numbers and data that are to stay fixed.
        sizes: For an `IndexedLP`, the sizes to check exactly. The default is 1 to 60, or as many of
            those as are quick. The proof for every size starts at the least.

    Returns:
        A `DualBound`, with `value`, `side`, `proved` and `broken`. Print it for the proof. For an
        ordinary LP, `certify` turns it into a certificate of that one side.

    Raises:
        InputError: The guess names no constraint, or the LP has no optimum to bound.
        LimitError: The LP is too large.

    >>> import lp_skirental as ski
    >>> guess = {"y": lambda i, n: (1 - 1 / n) ** (n - i - 1) / n}
    >>> found = ski.bound(ski.families.balance(), guess)
    >>> found.value, found.proved
    ((1 - 1/n)**n, True)
    >>> print(ski.bound(ski.families.secretary().at(n=2), {"y": ["1/4", "1/4"]}))
    Not proved: the dual constraint of p[2] fails by 1/2.
    """
    for name, given in (("guess", guess), ("at", at)):
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name} is {quote(given)}; give a dict, by name")
    posed = pose(lp, "bound")
    listed = None if sizes is None else list(sizes)
    found: DualBound | None = QuestionSolver.of(posed.question).own_bound(guess, at or {}, listed)
    if found is None:
        if at or sizes is not None:
            raise InputError("at and sizes are for an LP with indices; leave them out")
        program = any_lp(posed.whole_lp())
        found = bound_by_floats(program) if guess is None else bound_by_guess(program, guess)
    if found.proved and found.holds_from is None:
        verdict = certify(found).verdict
        if found.value != (verdict.lower if found.side == "lower" else verdict.upper):
            raise SolverError("the checker finds another bound; this is a bug")
    return found
