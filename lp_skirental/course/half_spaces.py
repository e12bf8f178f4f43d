"""Every constraint and every sign as a half-space, scaled to a standard size. So it does not matter
how a constraint is written, or whether a sign is a bound or a constraint."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..lp.general import ZERO, GeneralLP, LPRow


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


def half_spaces(lp: GeneralLP, places: Sequence[int]) -> Iterator[tuple[HalfSpace, LPRow | int]]:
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
