"""How the optimum of an LP moves with one of its numbers, exactly.

The optimum is convex or concave, and piecewise linear, in a right-hand side. A cost is a right-hand
side of the dual. We find the curve from its tangents, so its pieces are the true ones, also where
several bases share one piece.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple, cast

from ..core.convex import Tangent, straight_stretch, trace
from ..core.errors import InputError, LimitError
from ..core.rationals import Value, fits_a_float
from .deciding import Decided, decide
from .duality import dual_of, half_rows, sign_of
from .general import ONE, ZERO, Bound, GeneralLP, LPRow, LPVariable


class Stretch(NamedTuple):
    """The optimum has this slope until the number reaches `end`, or for ever if that is None."""

    slope: Fraction
    end: Bound


class Response:
    """The optimum as a function of t. At t = `start` the LP is as given. For each unit that t
    rises, the right-hand side of each named half row rises by its rate, and the objective by
    `drift`. A `t_sign` keeps t on that side of 0."""

    def __init__(
        self,
        lp: GeneralLP,
        rates: Mapping[str, Fraction],
        start: Fraction,
        drift: Fraction = ZERO,
        t_sign: int = 0,
    ) -> None:
        self.start, self.sign = start, lp.sign
        rows = []
        for name, terms, sense, rhs, *_ in half_rows(lp):
            rate = rates.get(name, ZERO)
            side = rhs - rate * start
            moving = {len(lp.variables): -rate} if rate else {}
            lower, upper = (None if sense == "<=" else side), (None if sense == ">=" else side)
            rows.append(LPRow(name, lower, upper, {**terms, **moving}))
        variables = [
            LPVariable(
                v.name,
                ZERO if sign_of(v) > 0 else None,
                ZERO if sign_of(v) < 0 else None,
                lp.sign * v.cost,
            )
            for v in lp.variables
        ]
        t = LPVariable(
            "", ZERO if t_sign > 0 else None, ZERO if t_sign < 0 else None, lp.sign * drift
        )
        self._lp = GeneralLP(
            [*variables, t], rows, constant=lp.sign * (lp.constant - drift * start)
        )
        """It minimises, so its optimum is convex in its last variable, t."""
        self._tangent = cache(self._solved_at)

    @classmethod
    def to_costs(
        cls,
        lp: GeneralLP,
        rates: Mapping[str, Fraction],
        start: Fraction,
        drift: Fraction = ZERO,
        t_sign: int = 0,
    ) -> "Response":
        """Here the rates are by the names of the variables."""
        return cls(dual_of(lp), rates, start, drift, t_sign)

    def side(self, direction: int) -> Stretch | None:
        """On leaving `start` to the left (-1) or the right (1). None if there is no optimum
        there."""
        far, goes_on = self._far(direction)
        if far == self.start:
            return None
        slope, end = straight_stretch(self._tangent, self._tangent(self.start), far, exact=True)
        return Stretch(
            self.sign * cast(Fraction, slope),
            None if goes_on and end == far else cast(Fraction, end),
        )

    def curve(self) -> tuple[list[tuple[Fraction, Fraction]], Bound, Bound]:
        """Its corners and ends, and the slopes with which it goes on to the left and to the
        right."""
        (low, goes_left), (high, goes_right) = self._far(-1), self._far(1)
        found = trace(self._tangent, low, high, 0)
        slopes = [
            self.sign * cast(Fraction, end.slope) if goes_on else None
            for end, goes_on in ((found[0], goes_left), (found[-1], goes_right))
        ]
        corners = found[int(goes_left) : len(found) - int(goes_right)] or [
            self._tangent(self.start)
        ]
        points = [(cast(Fraction, t), self.sign * cast(Fraction, value)) for t, value, _ in corners]
        return points, slopes[0], slopes[1]

    def _solved_at(self, t: Value) -> Tangent:
        found = _with_t_fixed(self._lp, cast(Fraction, t))
        if found.value is None:
            raise _no_optimum()
        pressure = sum(a * (found.y or [])[i] for i, a in self._lp.columns[-1].items())
        return Tangent(t, found.value, self._lp.variables[-1].cost + pressure)

    def _far(self, direction: int) -> tuple[Fraction, bool]:
        """The last t with an optimum. Or, if there is no last, a t beyond every corner, and
        True."""
        aimless = [v._replace(cost=ZERO) for v in self._lp.variables]
        aimless[-1] = aimless[-1]._replace(cost=-direction * ONE)
        furthest = decide(replace(self._lp, variables=aimless))
        if furthest.status == "infeasible":
            raise _no_optimum()
        if furthest.status == "optimal":
            return (furthest.x or [])[-1], False
        # Far out, the right-hand sides no longer matter. That gives the last slope.
        rows = [
            row._replace(lower=row.lower and ZERO, upper=row.upper and ZERO)
            for row in self._lp.rows
        ]
        step = _with_t_fixed(replace(self._lp, rows=rows, constant=ZERO), direction * ONE)
        if step.value is None:
            raise _no_optimum()
        *others, t = self._lp.variables
        tilted = t._replace(cost=t.cost - direction * step.value)
        on_the_last_piece = decide(replace(self._lp, variables=[*others, tilted])).x or []
        return direction * max(
            direction * on_the_last_piece[-1], direction * self.start
        ) + direction, True


def _with_t_fixed(lp: GeneralLP, value: Fraction) -> Decided:
    if not fits_a_float(value):
        raise LimitError("this curve has a corner that no float can hold; scale the LP")
    *others, t = lp.variables
    return decide(replace(lp, variables=[*others, t._replace(lower=value, upper=value)]))


def _no_optimum() -> InputError:
    return InputError("this LP has no optimum, whatever that number is; solve says why")
