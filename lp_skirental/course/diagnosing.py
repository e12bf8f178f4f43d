"""What is wrong with a student's dual, once we know which of its variables is which.

Books differ on the signs of dual variables, so each may also stand for the negative of ours.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..core.linear_text import exact
from ..lp.general import ZERO, GeneralLP, LPRow
from .half_spaces import HalfSpace, half_spaces

_MOST_TRIES = 100_000


class Diagnosis:
    def __init__(self, right: GeneralLP, theirs: GeneralLP, places: Sequence[int]) -> None:
        self.right, self.constant = right, theirs.constant
        self.costs = {k: y.cost for k, y in zip(places, theirs.variables, strict=True)}
        self.given = dict(half_spaces(theirs, places))
        wanted = half_spaces(right, range(len(right.variables)))
        self.wanted = [pair for pair in wanted if all(k in self.costs for k, _ in pair[0].terms)]

    def faults(self) -> list[str]:
        return list(self._faults(self._signs_that_fit() or self._nearest_signs()))

    # ---- For each dual variable: 1 if it is ours, and -1 if it is the negative of ours.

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
            has_its_cost = self.costs[k] == sign * self.right.variables[k].cost
            return unmet if has_its_cost else unmet + 1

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
        # The right-hand side counts as one more term, at the place -1.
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
