"""The numbers of a proof, before they are written down."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..core.rationals import Array, common_integers, fraction_text, integer_texts
from ..core.rounded import rounding_json
from ..core.words import Data
from .rows import OwnRow


class Multipliers(NamedTuple):
    """y on the ratio constraints, z on each tail's constraints, and v on the user's own. None is
    negative."""

    y: Array
    z: Array
    v: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Proof:
    """What a certificate holds beside its question."""

    witness: Data = field(default_factory=dict)
    """All of it that is more than weights on constraints."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Weights(Proof):
    """Non-negative integers: f on the choices, w on the ratio constraints, z on the tail
    constraints, v on a user's own `rows` and, with a prior, u on the objective. Scale does not
    matter."""

    f: Sequence[int] | None
    w: Sequence[int]
    z: Sequence[Sequence[int]]
    u: int = 0
    rows: Sequence[OwnRow] = ()
    v: Sequence[int] = ()

    def listed(self) -> Data:
        """As a certificate holds them, where a policy is a list."""
        return {
            "f": None if self.f is None else integer_texts(self.f),
            "w": integer_texts(self.w),
            "z": [integer_texts(row) for row in self.z],
        }

    def listed_rows(self, terms: Sequence[object] | None = None) -> Data:
        """The own constraints. By default their terms are {choice, from 1: coefficient}."""
        if terms is None:
            terms = [{str(t + 1): fraction_text(a) for t, a in r.terms.items()} for r in self.rows]
        rows = []
        for row, left in zip(self.rows, terms, strict=True):
            rhs = fraction_text(row.rhs)
            listed: Data = {"name": row.name, "terms": left, "sense": row.sense, "rhs": rhs}
            if row.rounded:
                listed["rounded"] = rounding_json(row.rounded)
            rows.append(listed)
        return {"rows": rows, "v": integer_texts(self.v)} if rows else {}


def weigh(
    f: Array | None,
    multipliers: Multipliers,
    offline: Sequence[Fraction | int],
    *,
    u: int = 0,
    rows: Sequence[OwnRow] = (),
) -> Weights:
    """Clear the denominators. A certificate's ratio constraints are ours times the offline
    optimum."""
    y, z, v = multipliers
    w = [dual / best if dual else 0 for dual, best in zip(y, offline, strict=True)]
    *whole, u = common_integers([*w, *z.flat, *v, u])
    w_, *z_ = (whole[start : start + len(w)] for start in range(0, len(w) + z.size, len(w)))
    policy = None if f is None else common_integers(f)
    return Weights(f=policy, w=w_, z=z_, u=u, rows=rows, v=whole[len(w) + z.size :])
