"""Seeded instances that reach the corners: small n, δ of 0 or 1, γ around and below 2 - 1/n."""

import random
from collections.abc import Iterator
from fractions import Fraction

from ..core.tails import Tail
from ..ski.instance import Instance


def random_instances(count: int, *, seed: int, max_n: int) -> Iterator[Instance]:
    rng = random.Random(seed)
    for _ in range(count):
        n = rng.randint(1, min(max_n, rng.choice([6, 25, max_n, max_n])))
        yield Instance(n, [_tail(rng, n) for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3, 4]))])


def _tail(rng: random.Random, n: int) -> Tail:
    kind = rng.random()
    if kind < 0.25:  # below the paper's threshold, where only a large δ is feasible
        return Tail(Fraction(rng.randint(100, 199), 100), Fraction(rng.randint(20, 80), 100))
    if kind < 0.35:
        gamma = 2 - Fraction(1, n)
    elif kind < 0.6:
        gamma = Fraction(rng.randint(2, 5))
    else:
        gamma = Fraction(rng.randint(20, 45), rng.choice([7, 10]))
    thousandths = rng.choice([0, 1000]) if rng.random() < 0.2 else rng.randint(1, 400)
    return Tail(gamma, Fraction(thousandths, 1000))
