"""The slope of OPT in each δ, on either side. They differ at a kink."""

from fractions import Fraction
from typing import NamedTuple

from ..core.convex import straight_stretch
from ..core.document import Table
from ..core.rationals import Value
from ..core.tails import Tail
from ..core.words import Data, float_and_exact, number
from ..problems.solution import Solution
from .curves import Curve

# In floats we look near first: a large problem soon bends, and is hardest at the least δ.
_DISTANCES = (1e-5, 1e-3, 1e-2, 3e-2, 1e-1, 1.0)


class Side(NamedTuple):
    """OPT changes by `price` for each unit of δ, from the tail's own δ as far as `reach`."""

    price: Value
    reach: Value


class Sides(NamedTuple):
    """A side is None where δ cannot move that way: at 0, at 1, or into infeasibility."""

    left: Side | None = None
    right: Side | None = None

    def as_json(self) -> Data:
        left, right = (side or (None, None) for side in self)
        prices = float_and_exact("shadow_price_left", left[0]) | float_and_exact(
            "shadow_price_right", right[0]
        )
        return (
            prices
            | float_and_exact("left_holds_from", left[1])
            | float_and_exact("right_holds_to", right[1])
        )


def sides(solution: Solution) -> tuple[Sides, ...]:
    """For each tail of an optimum. Small problems are probed exactly, even for floats."""
    problem = solution.instance
    exact = solution.exact or problem.allows("exact frontier")

    def of(c: int, tail: Tail) -> Sides:
        others = problem.with_tails(problem.tails[:c] + problem.tails[c + 1 :])
        curve = Curve(others, tail.gamma, exact, solution.rows)
        if curve.low is None or curve.low > tail.delta:  # feasible only within a float's tolerance
            return Sides()
        here = curve.tangent(tail.delta if exact else float(tail.delta))

        def towards(end: Fraction) -> Side | None:
            if end == tail.delta:
                return None
            slope = here.slope
            for stop in [end] if exact else _stops(here.x, float(end)):
                line = here._replace(slope=slope)
                slope, reach = straight_stretch(curve.tangent, line, stop, exact)
                if reach != stop:
                    break
            side = Side(0 + problem.sense * slope, reach)
            return side if solution.exact else Side(*map(float, side))

        return Sides(towards(curve.low), towards(Fraction(1)))

    return tuple(of(c, tail) for c, tail in enumerate(problem.tails))


def _stops(start: Value, end: float) -> list[Value]:
    return list(dict.fromkeys(min(max(end, start - d), start + d) for d in _DISTANCES))


def sides_table(tails: tuple[Tail, ...], found: tuple[Sides, ...]) -> Table:
    def cells(side: Side | None) -> list[str]:
        return [number(value, 10, longest=15) for value in side or (None, None)]

    rows = [
        [f"tail{c}", str(tail), *cells(left), *cells(right)]
        for c, (tail, (left, right)) in enumerate(zip(tails, found, strict=True), 1)
    ]
    return Table(("", "γ:δ", "slope on the left", "from δ", "slope on the right", "to δ"), rows)
