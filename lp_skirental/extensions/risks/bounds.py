"""Two more ways to bound risk: a whole curve of tails, and CVaR."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from ...core.errors import InputError, LimitError
from ...core.rationals import Number, decimal_text, quote, to_fraction
from ...core.tails import Tail, TailLike, to_tails

_MOST = 100


class Cvar(NamedTuple):
    """In every season, the worst share 1 - alpha of the ratios averages at most rho."""

    alpha: Fraction
    rho: Fraction

    def __str__(self) -> str:
        return f"{decimal_text(self.alpha)}:{decimal_text(self.rho)}"


def to_alpha(given: Number) -> Fraction:
    alpha = to_fraction(given, "α")
    if not 0 <= alpha < 1:
        raise InputError(
            f"α is {quote(alpha)}, but it is the share of the ratios that CVaR leaves out; write "
            "0 or more, and less than 1"
        )
    return alpha


def to_cvars(given: Iterable[Any]) -> tuple[Cvar, ...]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"cvar is {quote(given)}; write a list of pairs, such as [(0.95, 4)]")
    rows = []
    for row in given:
        pair = row.split(":") if isinstance(row, str) else row
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"the CVaR {quote(row)} is malformed; write ALPHA:RHO, such as 0.95:4")
        rows.append(Cvar(to_alpha(pair[0]), to_fraction(pair[1], "ρ")))
        if rows[-1].rho < 1:
            raise InputError(f"ρ is {quote(rows[-1].rho)}, but it is a ratio; write 1 or more")
    if len(rows) > _MOST:
        raise LimitError(f"{len(rows):,} bounds on CVaR are past the limit of {_MOST}; use fewer")
    return tuple(rows)


def to_curve(given: Iterable[TailLike]) -> tuple[Tail, ...]:
    """It is straight between its points, level after the last, and absent before the first."""
    points = to_tails(given.split(",") if isinstance(given, str) else given)
    for before, after in pairwise(points):
        if after.gamma <= before.gamma:
            raise InputError(f"the curve has {before} and then {after}, but its γ must rise")
        if after.delta > before.delta:
            raise InputError(f"the curve has {before} and then {after}, but its δ must not rise")
    return points


def curve_lines(points: tuple[Tail, ...]) -> list[tuple[Fraction, Fraction]]:
    """For the piece that starts at each point, the a and b with δ = a + b γ."""
    slopes = [(q.delta - p.delta) / (q.gamma - p.gamma) for p, q in pairwise(points)]
    return [
        (p.delta - b * p.gamma, b) for p, b in zip(points, [*slopes, Fraction(0)], strict=False)
    ]
