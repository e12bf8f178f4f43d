"""How good is a given policy? Seasons past day n count too, against an offline optimum of n."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from .. import limits
from ..display import Displayable
from ..errors import InputError
from ..model.instance import Instance
from ..model.policy import Policy
from ..model.solution import DUST, Solution
from ..model.tail import Tail
from ..rationals import Array, Number, quote
from ..solving import optimum_of, solve
from .tightness import TOLERANCE

PolicyLike: TypeAlias = Policy | Solution | Iterable[Number] | Mapping[int, Number]

_STANDARD_ERRORS = 5


class Violation(NamedTuple):
    """If the season ends on `day`, tail number `tail` (from 1) is exceeded with `probability`."""

    tail: int
    day: int
    probability: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation(Displayable):
    instance: Instance
    policy: Policy
    ratio: Array
    tail_probability: Array
    worst_ratio: float
    worst_day: int
    violations: tuple[Violation, ...]
    opt: float | None
    """None if the instance is infeasible."""
    quantiles: dict[float, float]
    """For each level q, the q-quantile of the ratio in the season that makes it largest."""
    cvar: dict[float, float]
    """Likewise, the mean of the worst 1 - q of the ratio's distribution."""

    def __repr__(self) -> str:
        return f"<Evaluation: worst_ratio={self.worst_ratio!r}, feasible={self.feasible}>"

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def distance_to_opt(self) -> float | None:
        """Below 0 only for a policy that breaks a tail."""
        return None if self.opt is None else self.worst_ratio - self.opt


def evaluate(
    policy: PolicyLike, instance: Instance, *, levels: Sequence[float] = (0.5, 0.9, 0.95, 0.99)
) -> Evaluation:
    """The ratio and the tail probabilities of a policy, in every season, and its risk measures."""
    if not isinstance(instance, Instance):
        raise InputError(f"{quote(instance)} is not an Instance; call evaluate(policy, instance)")
    if wrong := [level for level in levels if not 0 < level < 1]:
        raise InputError(f"the level {quote(wrong[0])} must lie strictly between 0 and 1")
    policy, n = _to_policy(policy), instance.n
    used = np.trim_zeros(policy.f, "b")
    limits.DAY_BY_DAY.require(max(n, len(used)), len(instance.tails))
    f = np.pad(used, (0, max(0, n - len(used))))

    x = np.arange(1, len(f) + 1)
    bought = np.concatenate(([0], np.cumsum(f)))
    paid = np.concatenate(([0], np.cumsum((n + x - 1) * f)))
    ratio = (paid[1:] + x * (bought[-1] - bought[1:])) / np.minimum(x, n)
    late = np.array([_late_tail(bought, n, tail) for tail in instance.tails])
    late = late.reshape(len(instance.tails), len(f) - n)
    probability = np.hstack([instance.tail_probabilities(f[:n]), late])

    violations = tuple(
        Violation(c, day + 1, row.item(day))
        for c, (tail, row) in enumerate(zip(instance.tails, probability, strict=True), 1)
        for day in np.flatnonzero(row > float(tail.delta) + TOLERANCE).tolist()
    )
    risks = {level: _risk(bought, paid, n, 1 - level) for level in levels}
    return Evaluation(
        instance=instance,
        policy=policy,
        ratio=ratio,
        tail_probability=probability,
        worst_ratio=float(ratio.max()),
        worst_day=int(np.argmax(ratio >= ratio.max() - DUST)) + 1,
        violations=violations,
        opt=solve(instance).opt,
        quantiles={level: risk[0] for level, risk in risks.items()},
        cvar={level: risk[1] for level, risk in risks.items()},
    )


def _to_policy(policy: PolicyLike) -> Policy:
    if isinstance(policy, Solution):
        return Policy(optimum_of(policy, "policy").f.astype(float))
    return policy if isinstance(policy, Policy) else Policy(policy)


def _late_tail(bought: Array, n: int, tail: Tail) -> Array:
    """P[cost > γn] for each season past day n. Still renting is bad too, once x > γn."""
    x = np.arange(n + 1, len(bought))
    affordable = min(math.floor(tail.gamma * n), 2 * len(bought))
    late_buyers = bought[x] - bought[np.minimum(affordable - n + 1, x)]
    return np.where(x > affordable, late_buyers + bought[-1] - bought[x], late_buyers)


def _risk(bought: Array, paid: Array, n: int, share: float) -> tuple[float, float]:
    """The worst quantile and CVaR over all seasons, for the top `share` of the ratio.

    In season x the ratio rises with the purchase day up to x, and is 1 after that. Past day n
    every cost only rises with x, so of those seasons the last is the worst.
    """
    x = np.append(np.arange(1, n + 1), len(bought) - 1)
    offline, below = np.minimum(x, n), bought[x] - share
    day = np.minimum(np.searchsorted(bought, below - DUST), x)  # the quantile's purchase day
    edge = np.where(below > DUST, (n + day - 1) / offline, 1.0)
    day = np.where(below > DUST, day, 0)
    excess = (paid[x] - paid[day]) / offline - edge * (bought[x] - bought[day])
    return float(edge.max()), float((edge + excess / share).max())


class Estimate(NamedTuple):
    """One computed figure, in the season where it is worst, beside its simulated value."""

    name: str
    day: int
    computed: float
    simulated: float
    standard_error: float

    @property
    def agrees(self) -> bool:
        allowed = _STANDARD_ERRORS * self.standard_error + TOLERANCE
        return abs(self.simulated - self.computed) <= allowed


def simulate(
    evaluation: Evaluation, *, runs: int = 100_000, seed: int | None = None
) -> tuple[Estimate, ...]:
    """Play the policy, and count. An estimate agrees if it is within five standard errors."""
    n, f = evaluation.instance.n, evaluation.policy.f
    draws = evaluation.policy.sample(runs, seed=seed)

    def cost(t: Array, x: int) -> Array:
        return np.where(t > x, x, n + t - 1)

    x = evaluation.worst_day
    variance = f @ (cost(np.arange(1, len(f) + 1), x) / min(x, n) - evaluation.worst_ratio) ** 2
    mean, error = float(cost(draws, x).mean() / min(x, n)), math.sqrt(variance / len(draws))
    estimates = [Estimate("expected ratio", x, evaluation.worst_ratio, mean, error)]
    for tail, row in zip(evaluation.instance.tails, evaluation.tail_probability, strict=True):
        x, p = int(row.argmax()) + 1, min(1.0, float(row.max()))
        costs, counts = np.unique(cost(draws, x), return_counts=True)
        bad = [Fraction(paid, min(x, n)) > tail.gamma for paid in costs.tolist()]
        seen, error = int(counts[bad].sum()) / len(draws), math.sqrt(p * (1 - p) / len(draws))
        estimates.append(Estimate(f"P[ratio > {quote(tail.gamma)}]", x, p, seen, error))
    return tuple(estimates)
