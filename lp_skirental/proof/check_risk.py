"""Check a certificate about CVaR or a curve of tails.     Usage: python check_risk.py FILE [--json]

It needs checker.py beside it, and nothing else. That file describes ski rental and its tails.

Write S_x for the chance of having bought by day x. Every constraint of season x gets harder to meet
as S_x rises, and easier as an earlier S_j rises.

Upper bound: the policy f meets every constraint, so OPT is at most its objective.

Lower bound: call a constraint filled if it has no room left. Hold the objective to `bound`, and
suppose that the file's envelope U fills some constraint in every season. By induction on x, every
policy that meets the constraints has S_x <= U_x. If U_n < 1, there is no such policy. Without a
`bound`, the objective has no constraint, and the problem is infeasible.

With `falls`, all this is checked for the envelope U - ε falls and the bound - ε, for every small
ε > 0 at once. Then nothing below the bound is possible, and the two bounds can be equal.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING or __package__:
    from . import checker
else:
    import checker

Malformed, Refuted, text = checker.Malformed, checker.Refuted, checker.text


class Near(tuple[Any, Any]):
    """The number a + b ε, for an ε above 0 and below all others. Tuples compare just so."""

    def __add__(self, other: Any) -> "Near":
        return Near((self[0] + other[0], self[1] + other[1]))

    def __sub__(self, other: Any) -> "Near":
        return Near((self[0] - other[0], self[1] - other[1]))

    def __mul__(self, factor: Any) -> "Near":
        return Near((self[0] * factor, self[1] * factor))


class Totals:
    """S_0..S_n, in units of 1/`one`. They are all integers, or all `Near`."""

    def __init__(self, totals: Sequence[Any], one: Any) -> None:
        self.n = len(totals)
        self.one = one
        self.zero = one * 0
        self.bought = [self.zero, *totals]
        steps = enumerate(pairwise(self.bought), self.n)
        self.paid = list(accumulate(((b - a) * cost for cost, (a, b) in steps), initial=self.zero))

    def worst_share(self, x: int, share: Fraction) -> Any:
        """The cost of the worst `share` of the runs in season x, times its denominator. They are
        the latest purchases, and then the runs that still rent."""
        top, bottom = share.as_integer_ratio()
        wanted, bought = self.one * top, self.bought
        t = bisect_left(bought, bought[x] * bottom - wanted, 0, x, key=lambda s: s * bottom)
        rest = wanted - (bought[x] - bought[t]) * bottom
        return (self.paid[x] - self.paid[t]) * bottom + rest * (self.n + t - 1 if t else x)


class Rows:
    """All but the objective."""

    def __init__(self, file: dict[str, Any]) -> None:
        self.n = checker.SkiRental(file.get("n")).n
        self.tails = checker.read_tails(file)
        self.curve, self.cvars = (pairs(file, key) for key in ("tail_curve", "cvar"))
        given = file.get("minimise_cvar")
        self.alpha = Fraction(0 if given is None else checker.rational(given, "minimise_cvar"))
        if max([self.alpha, *(alpha for alpha, _ in self.cvars)]) >= 1:
            raise Malformed("every α must be below 1")
        bends = list(pairwise(self.curve))
        if any(g < 1 for g, _ in self.curve) or any(a[0] >= b[0] or a[1] < b[1] for a, b in bends):
            raise Malformed("the curve's γ must rise from 1 or more, and its δ must not rise")
        if self.curve and self.n**2 > 10 * checker.MAX_STEPS:
            raise Malformed("n is too large to check a curve")
        self.slopes = [*((b[1] - a[1]) / (b[0] - a[0]) for a, b in bends), Fraction(0)]

    def __str__(self) -> str:
        def listed(points: list[Any]) -> str:
            return ", ".join(f"({text(a)}, {text(b)})" for a, b in points)

        parts = [f"ski rental, n = {self.n}"]
        parts += [f"minimising CVaR at {text(self.alpha)}"] if self.alpha else []
        parts += [f"curve of tails through {listed(self.curve)}"] if self.curve else []
        parts += [f"CVaR (α, ρ): {listed(sorted(self.cvars))}"] if self.cvars else []
        return ", ".join(parts)

    def excesses(self, s: Totals, x: int) -> Iterator[tuple[str, Any]]:
        """By how much S breaks each constraint of season x, in some positive scale."""
        for c, (gamma, delta) in enumerate(self.tails, 1):
            a = self.last_safe(gamma, x)
            if a < x:
                yield (
                    f"tail{c}",
                    (s.bought[x] - s.bought[a]) * delta.denominator - s.one * delta.numerator,
                )
        for c, (alpha, rho) in enumerate(self.cvars, 1):
            if self.n + x - 1 > rho * x:  # or else no run can break it
                allowed = s.one * ((1 - alpha).numerator * rho.numerator * x)
                yield f"cvar{c}", s.worst_share(x, 1 - alpha) * rho.denominator - allowed
        # Just below the ratio of day a + 1, the bad days are those after a.
        ends = [*(self.last_safe(gamma, x) for gamma, _ in self.curve), x]
        for (gamma, delta), slope, days in zip(
            self.curve, self.slopes, pairwise(ends), strict=False
        ):
            height = delta - slope * gamma
            scale = lcm(height.denominator, slope.denominator) * x
            base = s.one * int(height * scale)
            step = s.one * int(slope * scale / x)
            caps = [s.bought[a] * scale + step * (self.n + a) for a in range(*days)]
            if caps:
                yield "curve", s.bought[x] * scale - min(caps) - base

    def last_safe(self, gamma: Fraction, x: int) -> int:
        return min(x, max(0, gamma.numerator * x // gamma.denominator - self.n + 1))


def pairs(file: dict[str, Any], key: str) -> list[tuple[Fraction, Fraction]]:
    given = checker.lines([] if file.get(key) is None else file[key], key, str, str)
    return [
        (Fraction(checker.rational(a, key)), Fraction(checker.rational(b, key))) for a, b in given
    ]


def objective(rows: Rows, f: list[int]) -> Fraction:
    if not any(f):
        raise Refuted("the weights f are all 0, so they are no policy")
    s = Totals(list(accumulate(f)), sum(f))
    share = 1 - rows.alpha
    top = 0
    bottom = 1
    for x in range(1, rows.n + 1):
        for name, excess in rows.excesses(s, x):
            if excess > 0:
                raise Refuted(f"the policy breaks the constraint {name} in season {x}")
        cost = s.worst_share(x, share)
        if cost * bottom > top * x:
            top, bottom = cost, x
    return Fraction(top, bottom * share.numerator * s.one)


def require_envelope(rows: Rows, file: dict[str, Any], bound: Fraction | None) -> None:
    """The last of its numbers stands for 1."""
    totals: list[Any]
    *totals, one = checker.weights(file, "envelope", rows.n + 1)
    top, bottom = (bound or 0).as_integer_ratio()
    unit = cast(Any, one)
    limit = cast(Any, one * top)
    is_near = file.get("falls") is not None
    if is_near:
        falls = checker.weights(file, "falls", rows.n)
        totals = [Near((total, -fall)) for total, fall in zip(totals, falls, strict=True)]
        unit = Near((one, 0))
        limit = Near((one * top, -one * bottom))
    s = Totals(totals, unit)
    share = 1 - rows.alpha
    if any(a > b for a, b in pairwise(s.bought)) or not s.bought[-1] < unit:
        raise Refuted("the envelope must never fall, and must end below 1")
    for x in range(1, rows.n + 1):
        can_break = bound is not None and (rows.n + x - 1) * bottom + is_near > top * x
        if can_break and s.worst_share(x, share) * bottom >= limit * (share.numerator * x):
            continue
        if not any(excess >= s.zero for _, excess in rows.excesses(s, x)):
            raise Refuted(f"the envelope fills no constraint in season {x}")


def check_risk(file: dict[str, Any]) -> checker.Verdict:
    rows = Rows(file)
    about = checker.Question(str(rows), rows.tails, [], [])
    if any(rho < 1 for _, rho in rows.cvars):
        raise Malformed("every ρ must be 1 or more")
    if file.get("f", ()) is None:
        if file.get("bound") is not None:
            raise Refuted("without f this claims infeasibility, which needs no bound")
        require_envelope(rows, file, None)
        return checker.Verdict("infeasible", None, None, "OPT", str(about))
    upper = objective(rows, checker.weights(file, "f", rows.n))
    bound = Fraction(checker.rational(file.get("bound"), "bound"))
    if bound > 1:  # none is below 1
        require_envelope(rows, file, bound)
    return checker.verdict(bound, upper, "OPT", about)


if __name__ == "__main__":
    checker.KINDS[checker.RISK] = check_risk
    checker.main()
