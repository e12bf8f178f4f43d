"""How good is a given policy?"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from ..core.errors import InputError, LimitError, described
from ..core.rationals import Number, quote
from ..problems.base import Problem
from ..problems.conditions import TOLERANCE
from ..problems.play import Play
from ..problems.policy import Policy
from ..problems.solution import Solution
from ..problems.solver import Solver
from ..problems.solving import optimum_of, solve
from ..problems.subjects import as_problem, is_subject
from .evaluation import Evaluation, Violation, first_worst

PolicyLike: TypeAlias = (
    Policy | Solution | Iterable[Number] | Mapping[int, Number] | Callable[..., Any]
)


def evaluate(
    policy: PolicyLike, instance: Problem, *, levels: Sequence[float] = (0.5, 0.9, 0.95, 0.99)
) -> Evaluation:
    """Measure a given policy in every scenario.

    Args:
        policy: A `Policy`, a `Solution`, or the probabilities of the choices. For a state machine
            it may be a function `rule(state, request, memory)`, which returns lines of
            (probability, move, next memory).
        instance: Any problem.
        levels: Where to take the quantiles and the CVaR of the ratio.

    Returns:
        An `Evaluation`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.evaluate({4: 1}, ski.Instance(4)).worst_ratio
    1.75
    """
    if not is_subject(instance):
        raise InputError(f"{quote(instance)} is not a problem; call evaluate(policy, instance)")
    instance = as_problem(instance, "evaluation")
    wrong = [level for level in levels if not 0 < level < 1]
    if wrong:
        raise InputError(f"the level {quote(wrong[0])} must lie strictly between 0 and 1")
    given: Any = policy
    if isinstance(policy, Solution):
        given = Solver.of(policy.instance).policy_of(optimum_of(policy, "policy"))
    elif is_subject(policy):
        raise InputError(f"{described(policy)} is no policy; pass probabilities, or a solution")
    played = given if isinstance(given, Policy) else instance.policy(given)
    play = instance.play(played)
    sense = instance.sense
    worst = first_worst(sense * play.ratio)
    best = _optimum(instance)
    value = worst_ratio = (
        play.ratio.item(worst)
        if play.ratio.dtype == object
        else sense * (sense * play.ratio).max().item()
    )
    if play.objective is not None:
        value = play.objective
    elif play.has_outcomes and instance.prior is not None:
        value = float(np.array(instance.prior, dtype=float) @ play.ratio[: len(instance.prior)])
    risks = {level: play.risk(1 - level, sense) for level in levels if play.has_outcomes}
    return Evaluation(
        instance=instance,
        policy=played,
        play=play,
        ratio=play.ratio,
        tail_probability=play.tail_probability,
        worst_ratio=worst_ratio,
        worst_day=worst + 1,
        value=value,
        violations=tuple(_violations(instance, play)),
        opt=None if best is None or best.opt is None else float(best.opt),
        optimum=best,
        quantiles={level: risk[0] for level, risk in risks.items()},
        cvar={level: risk[1] for level, risk in risks.items()},
    )


def _optimum(problem: Problem) -> Solution | None:
    with suppress(LimitError):
        if problem.allows("solve to compare"):
            return solve(problem)
    return None


def _violations(problem: Problem, play: Play) -> Iterator[Violation]:
    every = np.arange(1, len(play.ratio) + 1)
    rows = [(every, play.ratio, problem.max_ratio, problem.sense)]
    rows += [
        (every, row, t.delta, 1)
        for row, t in zip(play.tail_probability, problem.tails, strict=True)
    ]
    rows += [(other.scenarios, other.values, other.cap, 1) for other in play.others]
    for c, (scenarios, values, cap, sense) in enumerate(rows):
        if cap is not None:
            excess = (
                sense * (values - cap)
                if values.dtype == object
                else sense * (values - float(cap)) - TOLERANCE
            )
            yield from (
                Violation(c, scenarios.item(i), values.item(i))
                for i in np.flatnonzero(excess > 0).tolist()
            )
