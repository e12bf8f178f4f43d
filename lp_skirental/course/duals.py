"""Marking a dual that a student wrote.

Every constraint and every sign becomes a half-space, scaled to a standard size. So it does not
matter how a constraint is written, or whether a sign is a bound or a constraint. Books differ on
the signs of dual variables, so each dual variable may also stand for the negative of ours.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..core.errors import InputError, LimitError
from ..core.linear_text import exact
from ..core.rationals import quote
from ..lp.duality import dual_of
from ..lp.general import ZERO, GeneralLP, LPRow, LPVariable
from ..lp.listing import goal
from ..problems.subjects import Subject, lp_of
from .marks import Mark, announce

_MOST_TERMS, _MOST_TRIES = 20_000, 100_000


class HalfSpace(NamedTuple):
    """Σ a y <= bound, where `terms` has each (place of y, a), and the first a is 1 or -1."""

    terms: tuple[tuple[int, Fraction], ...]
    bound: Fraction

    @classmethod
    def of(cls, terms: Mapping[int, Fraction], bound: Fraction, turn: int = 1) -> "HalfSpace":
        used = sorted((k, a) for k, a in terms.items() if a)
        size = turn * (abs(used[0][1]) if used else abs(bound) or 1)
        return cls(tuple((k, a / size) for k, a in used), bound / size)

    @property
    def opposite(self) -> "HalfSpace":
        return self.of(dict(self.terms), self.bound, -1)

    def flipped(self, signs: Mapping[int, int]) -> "HalfSpace":
        return self._replace(terms=tuple((k, signs[k] * a) for k, a in self.terms))


def check_dual(primal: Subject, theirs: Subject) -> Mark:
    """Print whether an LP is the dual of another, or which constraint, coefficient or sign is
    wrong.

    Each variable of the dual is named after a constraint of the primal. Its constraints may have
    any names and any order, and be scaled or rearranged. A dual variable may have the opposite sign
    to that of `dual`, as in many books, if it has so throughout.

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
    fault = fault_in_dual(read_lp(primal), read_lp(theirs))
    return announce("Your dual", not fault, fault)


def read_lp(subject: Subject) -> GeneralLP:
    lp = lp_of(subject)
    if lp.size > _MOST_TERMS:
        raise LimitError(
            f"an LP to mark may have {_MOST_TERMS:,} terms; compare the optima instead"
        )
    return lp


def fault_in_dual(primal: GeneralLP, theirs: GeneralLP) -> str:
    """The first thing that is wrong, or nothing."""
    right = dual_of(_with_signs_as_bounds(primal, theirs))
    try:
        places = _places(right.variables, theirs.variables)
    except InputError as error:
        return str(error)
    used = {k for row in right.rows for k in row.terms}
    for k, y in enumerate(right.variables):
        if k not in places and (y.cost or k in used):
            return (
                f"The primal's constraint {y.name} has no dual variable. Add a variable of that "
                "name."
            )
    if right.maximise != theirs.maximise:
        return f"The primal must {goal(primal)[0]}, so its dual must {goal(right)[0]}."
    return _Comparison(right, theirs, places).fault()


def _with_signs_as_bounds(primal: GeneralLP, theirs: GeneralLP) -> GeneralLP:
    """A constraint such as x >= 0 may count as the sign of x, and so go without a dual variable."""
    named = {_plain(name) for y in theirs.variables for name in (y.name, y.group)}
    variables, rows = list(primal.variables), []
    for row in primal.rows:
        is_a_sign = len(row.terms) == 1 and {row.lower, row.upper} == {None, ZERO}
        if is_a_sign and not {_plain(row.name), _plain(row.group or row.name)} & named:
            [(j, a)] = row.terms.items()
            side = "lower" if (row.upper is None) == (a > 0) else "upper"
            if getattr(variables[j], side) in (None, ZERO):
                variables[j] = variables[j]._replace(**{side: ZERO})  # type: ignore[arg-type]
                continue
        rows.append(row)
    return replace(primal, variables=variables, rows=rows)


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
                f"The variable {quote(y.name)} is not the dual variable of a constraint. Name one "
                f"after each of the primal's constraints: {known}."
            )
        places.append(place)
    return places


def _half_spaces(lp: GeneralLP, places: Sequence[int]) -> Iterator[tuple[HalfSpace, LPRow | int]]:
    """Each with the constraint that it comes from, or with the place of the variable that it
    bounds."""
    signs = [
        ({k: ZERO + 1}, y.lower, y.upper, k) for k, y in zip(places, lp.variables, strict=True)
    ]
    rows = [({places[j]: a for j, a in r.terms.items()}, r.lower, r.upper, r) for r in lp.rows]
    for terms, lower, upper, source in [*signs, *rows]:
        for bound, turn in ((lower, -1), (upper, 1)):
            if bound is not None and (terms or turn * bound < 0):
                yield HalfSpace.of(terms, bound, turn), source  # type: ignore[misc]


class _Comparison:
    def __init__(self, right: GeneralLP, theirs: GeneralLP, places: Sequence[int]) -> None:
        self.right, self.constant = right, theirs.constant
        self.costs = {k: y.cost for k, y in zip(places, theirs.variables, strict=True)}
        self.given = dict(_half_spaces(theirs, places))
        wanted = _half_spaces(right, range(len(right.variables)))
        self.wanted = [pair for pair in wanted if all(k in self.costs for k, _ in pair[0].terms)]

    def fault(self) -> str:
        signs = self._signs_that_fit() or self._nearest_signs()
        return next(self._faults(signs), "")

    # ---- For each multiplier: 1 if it is ours, and -1 if it is the negative of ours.

    def _is_met(self, half: HalfSpace) -> bool:
        """A sign may go unsaid beside a tighter bound on the same variable."""
        if half in self.given or len(half.terms) > 1 or half.bound:
            return half in self.given
        return any(other.terms == half.terms and other.bound < 0 for other in self.given)

    def _signs_that_fit(self) -> dict[int, int] | None:
        """By backtracking. A half-space is tried once its last dual variable has a sign."""
        order = sorted(self.costs)
        signs: dict[int, int] = {}
        due = {k: [h for h, _ in self.wanted if h.terms and h.terms[-1][0] == k] for k in order}
        todo = [(0, -1), (0, 1)] if order else []
        for _ in range(_MOST_TRIES):
            if not todo:
                break
            depth, sign = todo.pop()
            k = order[depth]
            signs[k] = sign
            is_priced = self.costs[k] == sign * self.right.variables[k].cost
            if is_priced and all(self._is_met(half.flipped(signs)) for half in due[k]):
                if depth + 1 == len(order):
                    return signs
                todo += [(depth + 1, -1), (depth + 1, 1)]
        return None

    def _nearest_signs(self) -> dict[int, int]:
        """Those under which the fewest things are wrong, as far as single changes find them."""
        signs = {
            k: -1 if HalfSpace.of({k: ZERO + 1}, ZERO) in self.given else 1 for k in self.costs
        }

        def misses(k: int, sign: int) -> int:
            halves = (half for half, _ in self.wanted if k in dict(half.terms))
            unmet = sum(not self._is_met(half.flipped(signs | {k: sign})) for half in halves)
            return unmet + (self.costs[k] != sign * self.right.variables[k].cost)

        while True:
            worth_a_flip = [k for k, sign in signs.items() if misses(k, -sign) < misses(k, sign)]
            if not worth_a_flip:
                return signs
            signs[worth_a_flip[0]] *= -1

    # ---- What is wrong, in words.

    def _faults(self, signs: dict[int, int]) -> Iterator[str]:
        wanted = {half.flipped(signs): source for half, source in self.wanted}
        extra = [half for half in self.given if half not in wanted]
        for k, cost in self.costs.items():
            right = signs[k] * self.right.variables[k].cost
            if cost != right:
                yield (
                    f"In the objective, {self._name(k)} has the coefficient {exact(cost)}. It "
                    f"should be {exact(right)}, from the right-hand side of that constraint."
                )
        if self.constant != self.right.constant:
            yield f"The objective needs the primal's constant, {exact(self.right.constant)}."
        for half, source in wanted.items():
            if isinstance(source, int) and not self._is_met(half):
                sign = ">= 0" if signs[source] > 0 else "<= 0"
                yield (
                    f"The sign of {self._name(source)} is wrong. Its constraint is an inequality, "
                    f"so, as you have used it, it must be {sign}."
                )
            elif not self._is_met(half):
                yield self._unmet(half, source, extra, signs)  # type: ignore[arg-type]
        for half in extra:
            row = wanted.get(half.opposite)
            if isinstance(row, LPRow):
                yield (
                    f"The constraint for {row.name} should be an inequality, as {row.name} has a "
                    "sign."
                )
            elif len(half.terms) == 1 and not half.bound:
                k = half.terms[0][0]
                name = self._name(k)
                is_free = self.right.variables[k].lower is None
                why = (
                    "Its constraint is an equation, so it is free."
                    if is_free
                    else "It has two signs."
                )
                yield f"The sign of {name} is wrong. {why}"
            else:
                source = self.given[half]
                what = (
                    f"bound on {self._name(source)}"
                    if isinstance(source, int)
                    else f"constraint {source.name}"
                )
                yield f"Your {what} belongs to no variable of the primal."

    def _name(self, k: int) -> str:
        return self.right.variables[k].name

    def _unmet(
        self, half: HalfSpace, row: LPRow, extra: list[HalfSpace], signs: dict[int, int]
    ) -> str:
        name = row.name
        if half.opposite in self.given:
            if row.lower == row.upper:
                return f"The constraint for {name} should be an equation, as {name} has no sign."
            return f"The constraint for {name} points the wrong way. Look at the sign of {name}."
        # The right side counts as one more term, at the place -1.
        right = {k: signs[k] * a for k, a in row.terms.items() if a}
        right[-1] = (row.lower if row.upper is None else row.upper) or ZERO
        rows = [h for h in extra if len(h.terms) > 1 or h.bound or isinstance(self.given[h], LPRow)]
        tries = [_scaled_like(right, {**dict(other.terms), -1: other.bound}) for other in rows]
        if not tries:
            return f"The primal's variable {name} has no constraint. Read its column downwards."
        own = min(tries, key=lambda terms: len(_differences(right, terms)))
        k = _differences(right, own)[0]
        given, truth = (exact(terms.get(k, ZERO)) for terms in (own, right))
        if k < 0:
            return (
                f"The constraint for {name} has the right-hand side {given}. It should be "
                f"{truth}, its cost."
            )
        return (
            f"In the constraint for {name}, {self._name(k)} has the coefficient {given}. It "
            f"should be {truth}, from the term of {name} in the primal's constraint "
            f"{self._name(k)}."
        )


def _differences(right: dict[int, Fraction], own: dict[int, Fraction]) -> list[int]:
    return [k for k in sorted({*right, *own}, reverse=True) if right.get(k, 0) != own.get(k, 0)]


def _scaled_like(right: dict[int, Fraction], own: dict[int, Fraction]) -> dict[int, Fraction]:
    """By the factor under which most of it is right. In a tie, we trust the right-hand side."""
    factors = Counter(right[k] / own[k] for k in sorted(right) if own.get(k) and right[k])
    factor = factors.most_common(1)[0][0] if factors else 1
    return {k: factor * a for k, a in own.items()}
