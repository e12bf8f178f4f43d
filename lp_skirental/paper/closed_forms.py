"""The cases with a formula. None of them calls the solver, so each is a check on it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.errors import InputError
from ..core.rationals import Array, Number, Value, quote, to_whole
from ..core.tails import Tail
from ..ski.baseline import classical, classical_risk
from ..ski.instance import Instance


def classical_opt(n: Number, *, exact: bool = False) -> Value:
    """OPT without tails: 1 / (1 - (1 - 1/n)^n), which rises to e/(e - 1).

    Args:
        n: The price of buying, where renting costs 1 a day.
        exact: Work in fractions, and not in floats.

    Returns:
        That ratio.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.classical_opt(3, exact=True)
    Fraction(27, 19)
    """
    n = to_whole(n, "n")
    if n == 1:
        return Fraction(1) if exact else 1.0
    return 1 / (1 - _growth(n, -n, exact))


def classical_policy(n: Number) -> Array:
    """f_t ∝ (1 + 1/(n-1))^t. The paper prints 1 + 1/n, which does not level the ratios.

    Args:
        n: The price of buying, where renting costs 1 a day.

    Returns:
        The probability of each day.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.classical_policy(2).round(3).tolist()
    [0.333, 0.667]
    """
    n = to_whole(n, "n")
    limits.FLOAT.require(n)
    return classical(n)


def pure_tail_opt(n: Number, gamma: Number, *, exact: bool = False) -> Value:
    """OPT under (γ, 0), where no purchase before day t_1 = ⌈(n-1)/(γ-1)⌉ is allowed:

    1 + 1 / ((1 + t_1/(n-1)) (1 + 1/(n-1))^(n - t_1) - 1)

    When γ - 1 divides n - 1 this is the paper's pure-tail theorem, rearranged.

    Args:
        n: The price of buying, where renting costs 1 a day.
        gamma: The ratio that may never be exceeded, at least 2 - 1/n.
        exact: Work in fractions, and not in floats.

    Returns:
        That ratio.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.pure_tail_opt(4, 2, exact=True)
    Fraction(8, 5)
    """
    n, first = _first_allowed_day(n, gamma)
    if n == 1:
        return classical_opt(1, exact=exact)
    return 1 + 1 / ((1 + Fraction(first, n - 1)) * _growth(n, n - first, exact) - 1)


def pure_tail_policy(n: Number, gamma: Number) -> Array:
    """Nothing before t_1, then (OPT - 1) t_1/(n-1), which is (λ-1)/(γ-1), then an exponential.

    Args:
        n: The price of buying, where renting costs 1 a day.
        gamma: The ratio that may never be exceeded, at least 2 - 1/n.

    Returns:
        The probability of each day, under the tail (γ, 0).

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.pure_tail_policy(4, 2).round(3).tolist()
    [0.0, 0.0, 0.6, 0.4]
    """
    n, first = _first_allowed_day(n, gamma)
    limits.FLOAT.require(n)
    if n == 1:
        return np.ones(1)
    lambda_prime = pure_tail_opt(n, gamma) - 1
    f = np.zeros(n)
    f[first - 1] = lambda_prime * first / (n - 1)
    growth = np.exp(np.arange(n - first) * math.log1p(1 / (n - 1)))
    f[first:] = (lambda_prime + f[first - 1]) / (n - 1) * growth
    return f


def pure_tail_limit(gamma: Number) -> float:
    """OPT under (γ, 0) as n → ∞: 1 + (γ - 1) / (1 + γ (e^(1 - 1/(γ-1)) - 1)), for γ >= 2.

    Args:
        gamma: The ratio that may never be exceeded.

    Returns:
        That ratio.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.pure_tail_limit(2)
    2.0
    """
    g = float(Tail(gamma, 0).gamma)
    if g < 2:
        raise InputError(f"γ is {quote(gamma)}; in the limit, δ = 0 is feasible only for γ >= 2")
    return 1 + (g - 1) / (1 + g * math.expm1(1 - 1 / (g - 1)))


def delta_star(n: Number | None = None, *, gamma: Number = 2) -> float:
    """δ*: the classical policy's worst P[ratio > γ]. From there on, the tail costs nothing.

    Without n it is the limit (e^(1/γ) - 1)/(e - 1), for γ >= 2: 0.3775 at γ = 2.

    Args:
        n: The price of buying, where renting costs 1 a day.
        gamma: The ratio above which a run counts as bad.

    Returns:
        That probability.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> round(ski.closed_forms.delta_star(1000), 4)
    0.3769
    """
    tail = Tail(gamma, 0)
    if n is not None:
        n = to_whole(n, "n")
        limits.FLOAT.require(n)
        return classical_risk(n, tail.gamma)
    if tail.gamma < 2:
        raise InputError(f"γ is {quote(gamma)}; the limit needs γ >= 2, so give n")
    return math.expm1(1 / tail.gamma) / math.expm1(1)


class Interpolation(NamedTuple):
    """What `interpolation` returns: the worst expected `ratio`, the policy `f`, and `delta_star`.

    >>> import lp_skirental as ski
    >>> len(ski.closed_forms.interpolation(10, 2, 0.1).f)
    10
    """

    ratio: float
    f: Array
    delta_star: float


def interpolation(n: Number, gamma: Number, delta: Number) -> Interpolation:
    """The paper's baseline: the classical policy with probability δ/δ*, else buy on day n.

    Args:
        n: The price of buying, where renting costs 1 a day.
        gamma: The ratio above which a run counts as bad.
        delta: The highest chance of a bad run that is allowed.

    Returns:
        Its ratio, its policy and δ*.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> round(ski.closed_forms.interpolation(10, 2, 0).ratio, 6)
    1.9
    """
    n, _ = _first_allowed_day(n, gamma)
    allowed = float(Tail(gamma, delta).delta)
    threshold = delta_star(n, gamma=gamma)
    share = allowed / threshold if allowed < threshold else 1.0
    f = share * classical_policy(n)
    f[-1] += 1 - share
    return Interpolation(share * classical_opt(n) + (1 - share) * (2 - 1 / n), f, threshold)


def _growth(n: int, days: int, exact: bool) -> Value:
    """(1 + 1/(n-1))^days."""
    if exact:
        limits.EXACT.require(n)
        return Fraction(n, n - 1) ** days
    return math.exp(days * math.log1p(1 / (n - 1)))


def _first_allowed_day(n: Number, gamma: Number) -> tuple[int, int]:
    instance = Instance(n, [(gamma, 0)])
    if not instance.meets_paper_assumptions:
        raise InputError(f"γ is {quote(gamma)}; this formula needs γ >= 2 - 1/n, so use solve")
    n = instance.n
    return n, 1 if n == 1 else math.ceil((n - 1) / (instance.tails[0].gamma - 1))
