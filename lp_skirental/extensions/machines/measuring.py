"""An algorithm's record on every input up to a horizon, in exact numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import InputError, LimitError
from ...core.rationals import Array, to_fractions
from ...core.tails import Tail
from ...problems.axis import Axis
from ...problems.play import Outcomes, Play
from .functions import START, Mix, Stepper
from .machine import Draws, Input, Reach, offline_step
from .situations import Situations


class Progress(NamedTuple):
    """Where an input has left the algorithm, and the offline optimum."""

    mix: Mix
    reach: Reach


_FIRST = Progress(START, frozenset([(0, 0)]))


def up_to(
    steps: Stepper,
    horizon: int,
    tails: Sequence[Tail],
    draws: Draws | None,
    prior: Mapping[Input, Fraction] | None,
) -> Play:
    """A function, which may also learn from idle requests. Inputs that leave the same progress
    have the same future, so the shortest of them stands for all."""
    if draws:
        return _record(steps, tails, *zip(*_drawn(steps, draws).items(), strict=True))
    found = _every_input(steps, horizon)
    names = [steps.machine.text(requests) or "(none)" for requests in found.values()]
    play = _record(steps, tails, list(found), Axis("input", len(names), names))
    return replace(play, objective=_under(prior, steps)) if prior else play


def on_every_input(
    steps: Stepper, situations: Situations, tails: Sequence[Tail], axis: Axis
) -> Play:
    """A table, on the scenarios of its problem's program."""
    waiting = dict[Input, Progress]({(): _FIRST})
    ends = {}
    for requests, here in situations.inputs():
        progress = waiting.pop(requests)
        waiting |= {(*requests, r): _advance(steps, progress, (*requests, r)) for r in here.after}
        if situations.counts(requests, here):
            ends[requests] = progress
    odds = list(map(situations.chance, ends)) if situations.draws else axis
    return _record(steps, tails, list(ends.values()), odds)


def _under(prior: Mapping[Input, Fraction], steps: Stepper) -> float:
    mean = 0.0
    for requests, chance in prior.items():
        progress = _FIRST
        for end in range(1, len(requests) + 1):
            progress = _advance(steps, progress, requests[:end])
        one = _over(*_end(steps, progress, ()), steps.machine.text(requests))
        mean += float(chance * (one.probability @ one.ratio))
    return mean


def _record(
    steps: Stepper,
    tails: Sequence[Tail],
    found: Sequence[Progress],
    inputs: Axis | Sequence[Fraction],
) -> Play:
    """`inputs` names where each progress was found or, with draws, gives its chance."""
    ends = [_end(steps, progress, tails) for progress in found]
    if isinstance(inputs, Axis):
        axis = inputs
        outcomes = [_over(*end, inputs.name(x)) for x, end in enumerate(ends)]
    else:  # one scenario, in which an outcome's ratio is its cost over the mean offline optimum
        axis = Axis("input", 1, ["the draws"])
        odds = inputs
        mean = sum(p * best for p, (best, _) in zip(odds, ends, strict=True))
        if not mean:
            raise InputError("the offline optimum is 0 on every draw, so there is no ratio")
        parts = [
            (p * end.probability, end.ratio / mean, end.bad, _ratios(end.ratio, best))
            for p, (best, end) in zip(odds, ends, strict=True)
        ]
        outcomes = [Outcomes(*(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))]
    kind = object if steps.is_exact else float
    ratio = to_fractions(np.array([o.probability @ o.ratio for o in outcomes], dtype=kind))
    risks = to_fractions(np.array([o.bad @ o.probability for o in outcomes], dtype=kind).T)
    floats = [Outcomes(p.astype(float), r.astype(float), bad, own) for p, r, bad, own in outcomes]
    return Play(axis, ratio, risks, floats.__getitem__)


def _advance(steps: Stepper, progress: Progress, requests: Input) -> Progress:
    reach = offline_step(steps.machine, progress.reach, requests[-1], steps.sense)
    later = Progress(steps.after(progress.mix, requests), reach)
    if steps.runs > steps.most_runs:
        raise LimitError(
            f"measuring this algorithm is past the limit of {limits.MAX_RUNS:,} weighted runs; the "
            f"largest horizon that fits is {len(requests) - 1}"
        )
    return later


def _every_input(steps: Stepper, horizon: int) -> dict[Progress, Input]:
    found: dict[Progress, Input] = {_FIRST: ()}
    todo = [_FIRST]
    for progress in todo:  # the list grows as we go
        if len(found[progress]) >= horizon:
            continue
        for r in range(len(steps.machine.requests)):
            requests = (*found[progress], r)
            later = _advance(steps, progress, requests)
            if later not in found:
                found[later] = requests
                todo.append(later)
    return dict(list(found.items())[1:]) or found


def _drawn(steps: Stepper, draws: Draws) -> dict[Progress, Fraction]:
    layer = {_FIRST: Fraction(1)}
    examples = dict[Progress, Input]({_FIRST: ()})
    for step in draws:
        earlier, before = layer, examples.copy()
        layer = defaultdict(Fraction)
        for progress, chance in earlier.items():
            for r, odds in step.items():
                requests = (*before[progress], r)
                later = _advance(steps, progress, requests)
                layer[later] += chance * odds
                examples[later] = requests
    return layer


def _end(steps: Stepper, progress: Progress, tails: Sequence[Tail]) -> tuple[Fraction, Outcomes]:
    """The offline optimum, and the outcomes, with costs in place of ratios."""
    closing = steps.machine.closing
    sense = steps.sense
    chances = defaultdict[Any, Any](int)
    best = steps.number(sense * min(paid + sense * closing[s] for s, paid in progress.reach))
    for (state, _, paid), chance in progress.mix:
        chances[paid + closing[state]] += chance
    costs = np.array(list(map(steps.number, chances)), dtype=object)
    is_beyond = np.greater if sense > 0 else np.less
    bad = np.array([is_beyond(costs, gamma * best) for gamma, _ in tails], dtype=bool)
    return best, Outcomes(
        np.array(list(chances.values()), dtype=object), costs, bad.reshape(len(tails), len(costs))
    )


def _ratios(costs: Array, best: Fraction) -> Array:
    return (costs / best).astype(float) if best else np.where(costs.astype(bool), np.inf, 1.0)


def _over(best: Fraction, end: Outcomes, name: str) -> Outcomes:
    if not best and end.ratio.any():
        raise InputError(f"the algorithm has no finite ratio: it pays on {name!r}, which is free")
    return end._replace(ratio=end.ratio / best if best else end.ratio + 1)
