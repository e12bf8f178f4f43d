"""Marking a dual that a student wrote."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from ..core.errors import InputError, LimitError
from ..core.linear_text import times
from ..core.rationals import quote
from ..core.words import names
from ..lp.duality import dual_of, half_rows
from ..lp.general import GeneralLP, LPVariable
from ..lp.listing import goal
from ..problems.base import require_problem
from ..problems.subjects import Subject, lp_of, pose
from .diagnosing import Diagnosis
from .marks import Mark, announce
from .matching import Match, match
from .rewriting import readings, with_signs_as_bounds, without_idle_variables

_MOST_TERMS, _MOST_TO_MATCH, _MOST_TO_PERMUTE = 20_000, 2_000, 5


def check_dual(primal: Subject, theirs: Subject) -> Mark:
    """Print whether an LP is the dual of another, or which constraint, coefficient or sign is
    wrong.

    Its variables and constraints may have any names, order, signs and scales, and the message says
    how they were read. It may have slack variables, a free variable that is split in two, or the
    negated objective.

    Args:
        primal: An LP of CVXPY, PuLP or highspy, a model, or a loaded file.
        theirs: The dual to mark, in any of those forms.

    Returns:
        A mark, which is true if the dual is right. Its `message` is what was printed.

    Raises:
        InputError: One of the two is no LP.
        LimitError: The primal is too large to be written by hand.

    >>> import cvxpy, lp_skirental as ski
    >>> x, need = cvxpy.Variable(nonneg=True, name="x"), cvxpy.Variable(nonneg=True, name="need")
    >>> primal = cvxpy.Problem(cvxpy.Minimize(3 * x), [(2 * x >= 1).set_label("need")])
    >>> assert ski.course.check_dual(primal, cvxpy.Problem(cvxpy.Maximize(need), [need <= 1.5]))
    Your dual: correct.
    """
    posed, given = pose(primal, "LP"), read_lp(theirs)
    forms = [read_lp(primal)]
    if (
        posed.question is primal
        and posed.question.allows("ratios")
        and posed.question.allows("dense")
    ):
        # A problem has several formulations, and a student may have taken any of them.
        every = require_problem(posed.question).formulations
        forms = [posed._replace(formulation=name).whole_lp() for name in every]
    marks = [mark_dual(form, given) for form in forms]
    return announce("Your dual", *next((mark for mark in marks if mark[0]), marks[0]))


def read_lp(subject: Subject) -> GeneralLP:
    lp = lp_of(subject)
    if lp.size > _MOST_TERMS:
        raise LimitError(
            f"an LP to mark may have {_MOST_TERMS:,} terms; compare the optima instead"
        )
    return lp


def mark_dual(primal: GeneralLP, theirs: GeneralLP) -> tuple[bool, str]:
    """Whether it is right. And how it was read, or else the first thing that is wrong."""
    named = {_plain(name) for y in theirs.variables for name in (y.name, y.group)}
    kept = {
        row.name for row in primal.rows if {_plain(row.name), _plain(row.group or row.name)} & named
    }
    as_named = with_signs_as_bounds(primal, kept)
    try:
        fault = _fault(as_named, theirs, _places(dual_of(as_named).variables, theirs.variables))
        if not fault:
            return True, ""
    except InputError as error:
        fault = _fault_under_other_names(as_named, theirs) or str(error)
    if theirs.size <= _MOST_TO_MATCH:
        for form in (as_named, primal):
            how = _matched(form, theirs)
            if how is not None:
                return True, how
    return False, fault


def _matched(primal: GeneralLP, theirs: GeneralLP) -> str | None:
    """How their dual is to be read, if it is right in any reading."""
    right, _ = without_idle_variables(dual_of(primal))
    places = {_plain(y.name): k for k, y in enumerate(right.variables)}
    # Our `dual` turns some signs round, and a student should hear of the textbooks' instead.
    signs = {half.name: -primal.sign * half.turn for half in half_rows(primal)}
    for reading, remarks in readings(theirs, right.maximise):
        reading, idle = without_idle_variables(reading)
        hints = {j: places.get(_plain(y.name), j) for j, y in enumerate(reading.variables)}
        found = match(right, reading, hints)
        if found is not None:
            return " ".join([*remarks, *idle, *_as_read(right, reading, found, signs)])
    return None


def _as_read(
    right: GeneralLP, theirs: GeneralLP, found: Mapping[int, Match], signs: Mapping[str, int]
) -> list[str]:
    pairs = []
    for j, (k, scale) in sorted(found.items()):
        ours, name = right.variables[k].name, theirs.variables[j].name
        meaning = times(signs[ours] / scale, ours)
        if meaning != name:
            pairs.append(f"{name} as {meaning}")
    said = f"With each shadow price named after its constraint, we read {names(pairs, 12)}."
    return [said] if pairs else []


def _fault(primal: GeneralLP, theirs: GeneralLP, places: Sequence[int]) -> str:
    return next(iter(_faults(primal, theirs, places)), "")


def _faults(primal: GeneralLP, theirs: GeneralLP, places: Sequence[int]) -> list[str]:
    right = dual_of(primal)
    used = {k for row in right.rows for k in row.terms}
    for k, y in enumerate(right.variables):
        if k not in places and (y.cost or k in used):
            return [f"The primal's constraint {y.name} has no dual variable. Add one for it."]
    if right.maximise != theirs.maximise:
        return [f"The primal must {goal(primal)[0]}, so its dual must {goal(right)[0]}."]
    return Diagnosis(right, theirs, places).faults()


def _fault_under_other_names(primal: GeneralLP, theirs: GeneralLP) -> str:
    """We take the reading under which the fewest things are wrong."""
    ours = dual_of(primal).variables
    count = len(theirs.variables)
    if count > len(ours):
        return ""
    if len(ours) <= _MOST_TO_PERMUTE:
        tries = list(permutations(range(len(ours)), count))
    else:  # in the order of the constraints, or by the sizes of the right-hand sides
        by_cost = sorted(range(len(ours)), key=lambda k: abs(ours[k].cost))
        their_order = sorted(range(count), key=lambda j: abs(theirs.variables[j].cost))
        tries = [tuple(range(count)), tuple(by_cost[their_order.index(j)] for j in range(count))]

    def badness(places: Sequence[int]) -> tuple[int, int]:
        unlike = sum(
            abs(ours[k].cost) != abs(y.cost) for k, y in zip(places, theirs.variables, strict=True)
        )
        return len(_faults(primal, theirs, places)), unlike

    places = min(tries, key=badness)
    pairs = [f"{y.name} for {ours[k].name}" for k, y in zip(places, theirs.variables, strict=True)]
    return f"We took {names(pairs, 12)}. {_fault(primal, theirs, places)}"


def _plain(name: str) -> str:
    """PuLP writes y[0] as y_0_."""
    return re.sub(r"\W", "_", name).rstrip("_")


def _places(right: Sequence[LPVariable], theirs: Sequence[LPVariable]) -> list[int]:
    """For each of their variables, the place of ours: by its name, or by its place in a vector."""

    def keys(variables: Sequence[LPVariable]) -> Iterator[tuple[str, int, int]]:
        groups = [y.group or y.name for y in variables]
        sizes = Counter(groups)
        seen = Counter[str]()
        for group in groups:
            seen[group] += 1
            yield group, seen[group], sizes[group]

    by_name = {_plain(y.name): k for k, y in enumerate(right)} | {
        y.name: k for k, y in enumerate(right)
    }
    by_place = {key: k for k, key in enumerate(keys(right))}
    sizes, places = {group: size for group, _, size in by_place}, list[int]()
    for y, key in zip(theirs, keys(theirs), strict=True):
        if y.group in sizes and key not in by_place:
            raise InputError(
                f"{y.group} needs {sizes[y.group]} entries, one for each such constraint."
            )
        place = by_place.get(key, by_name.get(y.name, by_name.get(_plain(y.name))))
        if place is None or place in places:
            known = ", ".join(list(sizes)[:8])
            if len(sizes) > 8:
                known += ", ..."
            raise InputError(
                f"The variable {quote(y.name)} is not the dual variable of a constraint. The dual "
                f"has one for each of the primal's constraints: {known}."
            )
        places.append(place)
    return places
