"""OPT over every pair (δ1, δ2), as the regions on which it is linear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ...core.document import Block, Document, Table
from ...core.rationals import Number, decimal_text, fraction_text, to_fraction
from ...core.words import Data, counted, number, table_rows
from ...problems.base import Problem
from ...problems.presentation import Presentation
from ...problems.question import AnswerOfItsOwn
from ...problems.solver import Solver
from .geometry import Corner, Plane, above, clip, height, lower_edge
from .problem import EveryDelta

_ZERO, _ONE = Fraction(0), Fraction(1)


class Region(NamedTuple):
    """A convex polygon on which OPT is linear."""

    opt: Plane
    """(a, b1, b2), for OPT = a + b1 δ1 + b2 δ2."""
    corners: tuple[Corner, ...]
    """Anticlockwise, from the lowest on the left."""

    @property
    def binding(self) -> tuple[int, ...]:
        """Which of the two tails bind here, as 1 and 2. OPT moves with their δ."""
        return tuple(c for c, slope in enumerate(self.opt[1:], 1) if slope)

    def as_json(self) -> Data:
        opt = list(map(fraction_text, self.opt))
        return {"opt": opt, "corners": _listed(self.corners), "binding": list(self.binding)}


@dataclass(frozen=True, repr=False, kw_only=True)
class FrontierMap(AnswerOfItsOwn):
    """OPT for every (δ1, δ2), in fractions. `frontier` makes one, and `certify` proves it.

    >>> import lp_skirental as ski
    >>> found = ski.frontier(ski.Instance(4), [2, 3])
    >>> len(found.regions), found.opt(0.1, 1), found.safest("28/19")[0]
    (5, Fraction(38, 25), (Fraction(3, 19), Fraction(3, 19)))
    """

    instance: Problem
    """With the fixed tails."""
    gammas: tuple[Fraction, ...]
    regions: tuple[Region, ...]
    feasible: tuple[Corner, ...]
    """The corners of the polygon that the regions fill."""
    cuts: tuple[Plane, ...]
    """Each (a, b1, b2) says that a feasible pair has a + b1 δ1 + b2 δ2 >= 0."""

    def __repr__(self) -> str:
        return f"<FrontierMap of {counted(len(self.regions), 'region')}; {self.question}>"

    @cached_property
    def question(self) -> EveryDelta:
        return EveryDelta(self.instance, self.gammas)

    @property
    def infeasible(self) -> tuple[Corner, ...]:
        """The outline of the infeasible part, anticlockwise. Where it borders on a region, the
        border is feasible. Empty if every pair is feasible."""
        if not self.cuts:
            return ()
        edge = lower_edge(self.feasible) or [(_ONE, _ONE)]
        (left, _), (_, bottom) = edge[0], edge[-1]
        right_side = [(_ONE, _ZERO), (_ONE, bottom)] if bottom else []
        top_side = [(left, _ONE), (_ZERO, _ONE)] if left else []
        return tuple(dict.fromkeys([(_ZERO, _ZERO), *right_side, *reversed(edge), *top_side]))

    def opt(self, delta1: Number, delta2: Number) -> Fraction | None:
        """OPT at this pair, or None if it is infeasible."""
        tails = map(Solver.of(self.instance).tail, self.gammas, (delta1, delta2))
        point = tuple(tail.delta for tail in tails)
        sense = self.instance.sense
        if any(height(cut, point) < 0 for cut in self.cuts):
            return None
        return sense * max(sense * height(region.opt, point) for region in self.regions)

    def safest(self, ratio: Number) -> tuple[Corner, ...]:
        """The corners of the curve of safest pairs with an OPT as good as `ratio`, by rising δ1.
        On that curve, neither δ can fall unless the other rises. Empty if no pair will do."""
        level = (to_fraction(ratio, "the ratio"), _ZERO, _ZERO)
        good_enough: Sequence[Corner] = self.feasible
        for region in self.regions:
            room = above(level, region.opt) if self.instance.sense > 0 else above(region.opt, level)
            good_enough = clip(good_enough, room)
        return tuple(lower_edge(good_enough))

    def as_json(self) -> Data:
        return self.question.as_json() | {
            "status": "optimal" if self.regions else "infeasible",
            "regions": [region.as_json() for region in self.regions],
            "feasible": _listed(self.feasible),
            "infeasible": _listed(self.infeasible),
            "cuts": _listed(self.cuts),
        }

    def describe(self) -> Document:
        first, second = map(decimal_text, self.gammas)
        added = f"({first}, δ1) and ({second}, δ2) are added to: {self.instance}"
        blocks: list[Block] = [f"OPT for every pair, when {added}."]
        blocks += Presentation.of(self.instance).further_facts()
        if not self.regions:
            return Document([*blocks, "No pair is feasible: the fixed tails conflict."])
        rows = table_rows(self.regions, lambda region: _row(region, exact=False))
        note = f"{counted(len(self.regions), 'region')}. On each, OPT is exactly linear."
        if self.cuts:
            note += f" The infeasible part has the corners {_pairs(self.infeasible, exact=False)}."
        return Document([*blocks, Table(("OPT", "binding", "corners (δ1, δ2)"), rows), note])

    def table_rows(self, *, exact: bool = True) -> Iterator[Sequence[str | float]]:
        """As a table to save, header first. Unless `exact`, long fractions become decimals."""
        header = "OPT", "binding", "corners (δ1, δ2)"
        yield (*header, "a", "b1", "b2") if exact else header
        for region in self.regions:
            cells = _row(region, exact=exact)
            yield (*cells, *map(float, region.opt)) if exact else cells
        if self.cuts:
            cells = "infeasible", "", _pairs(self.infeasible, exact=exact)
            yield (*cells, "", "", "") if exact else cells


def _listed(points: Sequence[Sequence[Fraction]]) -> list[list[str]]:
    return [list(map(fraction_text, point)) for point in points]


def _shown(value: Fraction, exact: bool) -> str:
    return fraction_text(value) if exact else number(value, 4, longest=11)


def _pairs(corners: Sequence[Corner], *, exact: bool) -> str:
    return ", ".join(f"({', '.join(_shown(x, exact) for x in corner)})" for corner in corners)


def _row(region: Region, *, exact: bool) -> tuple[str, str, str]:
    opt = _shown(region.opt[0], exact)
    for c in region.binding:
        sign = "-" if region.opt[c] < 0 else "+"
        size = abs(region.opt[c])
        opt += f" {sign} δ{c}" if size == 1 else f" {sign} {_shown(size, exact)} δ{c}"
    binding = " and ".join(f"δ{c}" for c in region.binding) or "neither"
    return opt, binding, _pairs(region.corners, exact=exact)
