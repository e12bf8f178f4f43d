"""Requests that are drawn at random at each step, and priors over whole inputs."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ...core.errors import InputError
from ...core.rationals import Number, quote, to_fraction
from ...problems.policy import exactly_normalised
from .machine import Draws, Input, Machine

DrawsLike: TypeAlias = Iterable[Mapping[Any, Number]]
"""For each step, {request: probability}."""


def to_draws(machine: Machine, given: DrawsLike) -> Draws:
    steps = list(given) if isinstance(given, Iterable) else []
    if not steps or not all(isinstance(step, Mapping) for step in steps):
        raise InputError(
            f"the draws are {quote(given)}; give {{request: probability}} for each step"
        )
    draws = []
    for count, step in enumerate(steps, 1):
        try:
            draws.append(_step(machine, step))
        except InputError as error:
            raise InputError(f"step {count} of the draws: {error}") from None
    return tuple(draws)


def _step(machine: Machine, step: Mapping[Any, Number]) -> dict[int, Fraction]:
    chances: dict[int, Fraction] = {}
    for request, probability in step.items():
        r = machine.request(request)
        if r in chances:
            raise InputError(f"the request {quote(request)} appears twice; keep one")
        chances[r] = to_fraction(probability, f"the probability of {quote(request)}")
        if chances[r] < 0:
            raise InputError(f"the probability of {quote(request)} is negative; write 0 or more")
    normalised = zip(chances, exactly_normalised(list(chances.values())), strict=True)
    return {r: chance for r, chance in normalised if chance}


def to_prior(machine: Machine, given: Mapping[Any, Number], horizon: int) -> dict[Input, Fraction]:
    if not isinstance(given, Mapping):
        raise InputError(f"the prior is {quote(given)}; give {{input: probability}}")
    chances: dict[Input, Fraction] = {}
    for requests, probability in given.items():
        one = machine.input(requests)
        if not 0 < len(one) <= horizon:
            raise InputError(
                f"the predicted input {quote(requests)} has {len(one)} requests; it needs from 1 "
                f"to the horizon, {horizon}"
            )
        if one in chances:
            raise InputError(f"the input {quote(requests)} appears twice in the prior; keep one")
        chances[one] = to_fraction(probability, f"the probability of {quote(requests)}")
        if chances[one] < 0:
            raise InputError(f"the probability of {quote(requests)} is negative; write 0 or more")
    normalised = zip(chances, exactly_normalised(list(chances.values())), strict=True)
    return {one: chance for one, chance in sorted(normalised) if chance}
