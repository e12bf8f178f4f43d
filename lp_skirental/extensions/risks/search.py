"""The search for the least ratio at which the greedy for any risks reaches the mass 1.

The mass rises with the ratio, and is piecewise linear, but need not be concave. If the objective
is a CVaR it also jumps, wherever that row turns void. So the search keeps a bracket.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from ...core.errors import SolverError
from ...core.kernels import Arithmetic, Num, Runner, Vec
from ...core.rationals import Array, from_gmp
from ...core.tails import Tail
from ...ski.fast.days import small_terms
from . import kernel
from .bounds import Cvar, curve_lines

_BITS, _MOST_STEPS = 100, 300
_TINY = Fraction(1, 2**200)


class Risks(NamedTuple):
    """The objective is the worst season's CVaR at `alpha`, which at 0 is its mean. n is above 1."""

    n: int
    tails: tuple[Tail, ...]
    curve: tuple[Tail, ...]
    cvars: tuple[Cvar, ...]
    alpha: Fraction


class RiskGreedy:
    """The kernel bound to an instance and to a kind of number."""

    def __init__(self, risks: Risks, arithmetic: Arithmetic, compiled: bool | None = None) -> None:
        self.risks = risks
        self.rounding = {"down": -1, "up": 1}.get(arithmetic, 0)
        n = risks.n
        lines = curve_lines(risks.curve)
        self.rows = n * (1 + len(risks.tails) + len(risks.cvars) + (n // 8 if lines else 0))
        self.runner = runner = Runner(kernel, arithmetic, 3 * self.rows, compiled)
        self.dtype, self.number, self.unit = runner.dtype, runner.number, 1
        if self.rounding:
            held = [t.delta for t in risks.tails] + [part for line in lines for part in line]
            held += [part for a, rho in risks.cvars for part in (a, (1 - a) * rho)]
            self.unit = math.lcm(*(p.denominator for p in held)) * risks.alpha.denominator << _BITS
        self.one = self.number(self.unit)
        self.tails = self._gammas(risks.tails), self._numbers([t.delta for t in risks.tails])
        parts = [[line[i] for line in lines] for i in (0, 1)]
        rough = (runner.vector(part, float) for part in parts)
        self.curve = self._gammas(risks.curve), *map(self._numbers, parts), *rough
        sums = runner.vector(np.zeros(n + 1 if lines else 0), float)
        self.work = runner.zeros(n + 1), runner.zeros(n + 1, np.int16), sums

    def _numbers(self, values: list[Fraction]) -> Vec:
        return self.runner.vector([self.number(v * self.unit) for v in values])

    def _gammas(self, tails: tuple[Tail, ...]) -> Vec:
        terms = [term for tail in tails for term in small_terms(tail.gamma, self.risks.n)]
        return self.runner.vector(terms, np.int64)

    def mass(self, ratio: Num | None) -> Num:
        """S_n over `one`, with the objective held to this ratio. None leaves that row out."""
        n, alpha = self.risks.n, self.risks.alpha
        rows = [Cvar(alpha, Fraction(n) if ratio is None else from_gmp(ratio)), *self.risks.cvars]
        void = [-(-(n - 1) // (rho - 1)) if rho > 1 else n + 1 for _, rho in rows]
        void[0] = void[0] if alpha or ratio is None else n + 1  # a mean needs no jump
        shares = (
            self._numbers([1 - a for a, _ in rows]),
            self._numbers([(1 - a) * rho for a, rho in rows]),
            self.runner.vector([min(x, n + 1) for x in void], np.int64),
            self.runner.vector([1] * len(rows), np.int64),
            self._numbers([Fraction(0)] * len(rows)),
        )
        self.runner.count(self.rows)
        fixed = self.tails, self.curve, shares, self.work
        reached = self.runner.kernel.forward(n, self.one, self.rounding, *fixed)
        return Fraction(reached, self.unit) if self.rounding else reached

    def totals(self) -> Array:
        """The last pass's S, from day 1."""
        return np.array(self.work[0][1:], dtype=self.dtype)

    def policy(self) -> tuple[Array, Array]:
        """The last pass's f, cut off at the mass 1, and the row that bound on each day."""
        totals = self.totals().clip(None, self.one)
        binding = np.array(self.work[1][1:], dtype=np.int16)
        binding[self.totals() > self.one + (1e-9 if self.dtype is float else 0)] = -1
        totals[-1] = self.one
        return np.diff(totals, prepend=totals[:1] * 0), binding


def is_feasible(risks: Risks, *, exact: bool = False, compiled: bool | None = None) -> bool:
    """Where floats cannot tell, integers do, to 1e-25."""
    mass = RiskGreedy(risks, "float", compiled).mass(None)
    if abs(mass - 1) > 1e-9:
        return bool(mass > 1)
    return bool(RiskGreedy(risks, "exact" if exact else "up").mass(None) >= 1)


def least_ratio(greedy: RiskGreedy) -> float:
    """In floats, for feasible risks. The greedy's last pass is at the answer."""
    n, alpha = greedy.risks.n, greedy.risks.alpha

    noise = 1e-15 + 1e-16 * math.sqrt(n)  # of a float pass

    @cache
    def excess(ratio: Num) -> float:
        return float(greedy.mass(ratio) - 1 + noise)

    def reaches(ratio: Num) -> bool:
        return excess(ratio) >= 0

    near = _near(greedy.risks)
    if near and not reaches(near[0]) and reaches(near[1]):
        low, high = near
    else:
        low, high = _between_jumps(n, reaches)
    answer = high
    if alpha:
        high = float(high) * (1 - noise)
    if not alpha or reaches(high):
        answer = _root(excess, float(low), float(high), noise)
    greedy.mass(answer)
    return float(answer)


def _near(risks: Risks) -> tuple[Num, Num] | None:
    """A likely bracket below every jump, from a coarser instance. The answer moves with 1/n."""
    coarse = risks._replace(n=risks.n // 100)
    if coarse.n < 1000 or not is_feasible(coarse):
        return None
    guess = least_ratio(RiskGreedy(coarse, "float"))
    error = 5 / coarse.n
    return None if risks.alpha and guess + error > 1.999 else (guess - error, guess + error)


def _between_jumps(n: int, reaches: Callable[[Num], bool]) -> tuple[Num, Num]:
    """The jumps are at the ratios (n + x - 1)/x. Find the two between which the answer lies."""
    if reaches(_jump(n, n)):
        return 1, _jump(n, n)
    too_low = bisect_left(range(n), True, 2, key=lambda x: not reaches(_jump(n, x)))
    return _jump(n, too_low), _jump(n, too_low - 1)


def _jump(n: int, x: int) -> Fraction:
    return Fraction(n + x - 1, x)


def _root(excess: Callable[[float], float], low: float, high: float, width: float) -> float:
    """The secant method, which bisects whenever it leaves the bracket or is slow."""
    points = [(low, excess(low)), (high, excess(high))]
    widths = [math.inf] * 5
    while high - low > 2.5 * width * high:
        (a, at_a), (b, at_b) = points[-2:]
        guess = b - at_b * (b - a) / (at_b - at_a) if at_a != at_b else math.nan
        if not low <= guess <= high or 2 * (high - low) > widths[-5]:
            guess = (low + high) / 2
        guess = min(max(guess, low * (1 + width)), high * (1 - width))
        points.append((guess, excess(guess)))
        low, high = (guess, high) if points[-1][1] < 0 else (low, guess)
        widths.append(high - low)
    return high


class ExactRoot(NamedTuple):
    """At every ratio - ε, for small ε > 0, the greedy's S is  totals - ε · falls."""

    ratio: Num
    totals: Array
    falls: Array


def exact_ratio(greedy: RiskGreedy, near: float) -> ExactRoot:
    """Follow the piece below the float answer to the mass 1, or to a jump. The greedy's last pass
    is at the answer."""
    n, number = greedy.risks.n, greedy.number
    low = number(Fraction(near))
    high = number(Fraction(n))
    tiny = number(_TINY)
    back = number(Fraction(1, 2**36))
    while greedy.mass(max(low - back, number(1))) >= 1:
        back *= 64
    low = max(low - back, number(1))
    for _ in range(_MOST_STEPS):
        mass = greedy.mass(low)
        slope = (greedy.mass(low + tiny) - mass) / tiny
        x = min(n, math.ceil((n - 1) / (low - 1)) - 1) if low > 1 else n
        guess = min(high, number(_jump(n, int(x)))) if greedy.risks.alpha else high
        guess = min(guess, low + (1 - mass) / slope) if slope else guess
        if greedy.mass(guess - tiny) >= 1:  # the piece has bent upwards
            high, middle = guess, (low + guess) / 2
            low, high = (middle, high) if greedy.mass(middle) < 1 else (low, middle)
            continue
        nearer = greedy.totals()
        greedy.mass(guess - 2 * tiny)
        falls = (nearer - greedy.totals()) / tiny
        if greedy.mass(guess) >= 1:
            return ExactRoot(guess, nearer + tiny * falls, falls)
        low = guess
    raise SolverError("the search for the least CVaR did not settle; this is a bug")
