"""The tail constraint (γ, δ), and which days it calls bad."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from ..errors import InputError, LimitError
from ..limits import MAX_TAILS
from ..rationals import Number, decimal_text, quote, to_fraction


@dataclass(frozen=True, init=False)
class Tail:
    """Whatever the adversary does, P[ratio > gamma] <= delta. Both are held exactly."""

    gamma: Fraction
    delta: Fraction

    def __init__(self, gamma: Number, delta: Number) -> None:
        g, d = to_fraction(gamma, "γ"), to_fraction(delta, "δ")
        if 0 <= g <= 1 <= d and g != d:
            given, swapped = f"{quote(g)}:{quote(d)}", f"{quote(d)}:{quote(g)}"
            raise InputError(f"tail {given} looks swapped: γ comes first, then δ; try {swapped}")
        if g < 1:
            raise InputError(f"γ is {quote(g)}, but it is a competitive ratio; write 1 or more")
        if not 0 <= d <= 1:
            hint = f", or {quote(d)}% for a percentage" if 1 < d <= 100 else ""
            raise InputError(f"δ is {quote(d)}, but it is a probability; write 0 to 1{hint}")
        object.__setattr__(self, "gamma", g)
        object.__setattr__(self, "delta", d)

    def __iter__(self) -> Iterator[Fraction]:
        return iter((self.gamma, self.delta))

    def __str__(self) -> str:
        """The form that the command line takes: 2:0.1."""
        return f"{decimal_text(self.gamma)}:{decimal_text(self.delta)}"

    def __repr__(self) -> str:
        return f"Tail('{decimal_text(self.gamma)}', '{decimal_text(self.delta)}')"


TailLike: TypeAlias = Tail | str | Sequence[Number]


def to_tails(tails: Iterable[TailLike]) -> tuple[Tail, ...]:
    if isinstance(tails, str | Tail | Mapping) or not isinstance(tails, Iterable):
        raise InputError(f"tails is {quote(tails)}; write a list of pairs, such as [(2, 0.1)]")
    result = tuple(map(_to_tail, tails))
    if len(result) > MAX_TAILS:
        raise LimitError(f"{len(result):,} tails are past the limit of {MAX_TAILS:,}; use fewer")
    return result


def _to_tail(tail: object) -> Tail:
    if isinstance(tail, Tail):
        return tail
    if isinstance(tail, str):
        if tail.count(":") != 1:
            raise InputError(f"tail {quote(tail)} is malformed; write GAMMA:DELTA, such as 2:0.1")
        return Tail(*tail.split(":"))
    is_ordered = isinstance(tail, Iterable) and not isinstance(tail, Mapping | set | bytes)
    pair: list[Any] = list(tail) if is_ordered else []  # type: ignore[call-overload]
    if len(pair) != 2:
        raise InputError(f"tail {quote(tail)} is not a pair; write tails=[(2, 0.1), ...]")
    return Tail(*pair)


def small_terms(gamma: Fraction, n: int) -> tuple[int, int, int]:
    """Write γ as whole + part / base, none of them above n, with the same bad days up to day n.

    floor(γx) changes only where γ crosses a fraction with denominator x, so the nearest such
    fraction from below will do. This keeps `last_safe_day` exact in 64-bit integers.
    """
    if gamma.numerator >= n * gamma.denominator:  # no ratio exceeds n
        return n, 0, 1
    near = gamma if gamma.denominator <= n else gamma.limit_denominator(n)
    top, base = near.numerator, near.denominator
    if near is not gamma and near > gamma:
        # Step to the left neighbour p/q in the Farey sequence, which has top·q - base·p = 1.
        q = n - (n - pow(top, -1, base)) % base
        top, base = (top * q - 1) // base, q
    return top // base, top % base, base


def last_safe_day(x: Any, n: int, whole: int, part: int, base: int) -> Any:
    """a(x) = floor(γx) - n + 1, not yet clipped to 0..x.

    If the season ends on day x, the bad days to buy are a(x) < t <= x: the paper's I_γ(x).
    """
    return whole * x + (part * x // base if part else 0) - n + 1
