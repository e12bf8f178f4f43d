"""LP(λ′) of Appendix E: the most probability that fits under the ratio 1 + λ′.

    maximise Σ_t f_t,  with   Σ_t (α(t, x) - 1) f_t <= λ′   for each season x,
                              the tails' constraints,  f >= 0.

OPT is at most 1 + λ′ exactly when that mass is at least 1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Self

from ..core.document import Document
from ..core.rationals import fraction_text
from ..core.released import ReleasedMassProblem
from ..core.tails import Tail, TailLike
from ..core.words import Data
from ..lp.formulas import maximise
from ..lp.program import Columns, Program
from ..problems.base import Variant
from .instance import Instance
from .min_max import tail_rows
from .ratios import alpha


def mass_program(n: int, tails: Sequence[Tail], lambda_prime: Fraction) -> Program:
    f, α = Columns("f", n), alpha(n)
    return maximise(f, over=[f], ratio=(α - 1) @ f <= lambda_prime, **tail_rows(f, tails))


class MassProblem(ReleasedMassProblem, Variant):
    """An instance, with a guess λ′ of OPT - 1."""

    limits = Instance.limits
    sense = -1

    def __init__(self, instance: Instance, lambda_prime: Fraction) -> None:
        self.instance, self.lambda_prime, self.tails = instance, lambda_prime, instance.tails

    @property
    def _original(self) -> Instance:
        return self.instance

    def program(self, formulation: str) -> Program:
        if formulation == "dense":
            return mass_program(self.instance.n, self.tails, self.lambda_prime)
        parts = self.instance.parts(formulation)
        ratio = replace(parts.ratios, offset=0) <= self.lambda_prime  # the offset is Σ f
        return maximise(parts.columns[0], over=parts.columns, ratio=ratio, **parts.other_rows)

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return type(self)(self.instance.with_tails(tails), self.lambda_prime)

    def statement(self) -> Data:
        return self.instance.statement() | {"lambda_prime": fraction_text(self.lambda_prime)}

    def __str__(self) -> str:
        return f"LP({fraction_text(self.lambda_prime)}) of {self.instance}"

    def describe(self) -> Document:
        return Document([str(self)])
